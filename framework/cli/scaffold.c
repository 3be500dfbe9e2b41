// Fills in a kind's template, and writes it where it overwrites nothing.
#include "cli/scaffold.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/files.h"
#include "study/escape.h"

static const char *template_text(const char *name) {
    const sup_template *each = sup_templates;
    while (each->name && strcmp(each->name, name) != 0)
        each++;
    return each->text;
}

static const char *replace(sup_arena *arena, const char *text, const char *old, const char *with) {
    sup_text result = sup_text_create(arena);
    for (const char *found; (found = strstr(text, old)); text = found + strlen(old)) {
        sup_text_append(&result, text, (size_t)(found - text));
        sup_text_add(&result, with);
    }
    sup_text_add(&result, text);
    return result.data;
}

static bool check_name(sup_context *context, const sup_kind *kind, const char *name) {
    if (!sup_plugin_name_is_valid(name))
        return sup_fail(context, SUP_BAD_INPUT, "supple: '%s' cannot be a plugin's name; use %s",
                        name, sup_plugin_name_rule);
    return !sup_registry_find(context, kind->name, name) ||
           sup_fail(context, SUP_BAD_INPUT,
                    "supple: there is already a %s '%s'; choose another name, as my_%s", kind->name,
                    name, name);
}

// An installed program has its headers beside it, wherever the two have been moved.
static const char *header_folder(sup_arena *arena, const char *program) {
    const char *folder =
        sup_path_join(arena, sup_path_folder(arena, sup_path_folder(arena, program)), "include");
    for (const char *const *next = sup_header_folders;
         *next && !sup_file_exists(sup_path_join(arena, folder, "supple/plugin.h")); next++)
        folder = *next;
    return folder;
}

static const char *project_text(sup_arena *arena, const char *name, const char *program) {
    const char *headers =
        replace(arena, replace(arena, header_folder(arena, program), "\\", "\\\\"), "'", "\\'");
    // Either of the name and the path may hold the other's placeholder.
    const char *text = replace(arena, template_text("project"), "my_headers", "\1");
    return replace(arena, replace(arena, text, "my_plugin", name), "\1", headers);
}

static bool check_absent(sup_context *context, const char *path) {
    struct stat status;
    return lstat(path, &status) != 0 ||
           sup_fail(context, SUP_BAD_INPUT,
                    "%s: it exists, and is kept; choose another name, or another folder with --out",
                    path);
}

// The program as the user can call it from another folder.
static const char *command_of(sup_arena *arena, const char *program) {
    return sup_escape_shell(arena, strchr(program_invocation_name, '/') ? program
                                                                        : program_invocation_name);
}

const char *sup_scaffold(sup_context *context, sup_arena *arena, const sup_kind *kind,
                         const char *name, const char *folder) {
    folder = folder ? folder : name;
    const char *source_path = sup_path_join(arena, folder, sup_format(arena, "%s.c", name)),
               *project_path = sup_path_join(arena, folder, "meson.build");
    if (!check_name(context, kind, name) || !check_absent(context, source_path) ||
        !check_absent(context, project_path) || !sup_folder_create(context, folder))
        return NULL;
    char found[PATH_MAX];
    const char *program = realpath("/proc/self/exe", found) ? found : program_invocation_name;
    const char *source = replace(arena, template_text(kind->name), "my_plugin", name),
               *project = project_text(arena, name, program);
    if (!sup_file_write(context, source_path, source, strlen(source)) ||
        !sup_file_write(context, project_path, project, strlen(project)))
        return NULL;
    return sup_format(
        arena,
        "Wrote %s and %s. Next:\n\n"
        "    cd %s\n"
        "    meson setup build && ninja -C build\n"
        "    %s check %s %s --plugin build/lib%s.so\n\n"
        "To use it, name it in a scene or an experiment, and give `supple run` the same "
        "--plugin.\n",
        sup_escape_terminal(arena, source_path), sup_escape_terminal(arena, project_path),
        sup_escape_shell(arena, folder[0] == '-' ? sup_format(arena, "./%s", folder) : folder),
        command_of(arena, program), kind->name, name, name);
}
