// Keeps finished runs in the cache, and copies them without touching files that are not theirs.
#include "study/archive.h"

#include <fts.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/yaml.h"
#include "core/context.h"
#include "core/files.h"
#include "core/json.h"
#include "sim/scene.h"

// {"format": 1, "files": {PATH: SIZE}}
static const char MANIFEST[] = ".files.json";
enum { FORMAT = 1 };

static const char *entry_of(sup_arena *arena, const char *key) {
    return sup_format(arena, "%s/runs/%s", sup_cache_folder(arena), key);
}

// NULL if the folder has no manifest, or one that names a file outside it.
static json_t *listed_files(sup_arena *arena, const char *folder) {
    json_t *manifest = sup_json_read(arena, sup_path_join(arena, folder, MANIFEST));
    json_t *files = json_object_get(manifest, "files"), *size = NULL;
    const char *name = NULL;
    json_object_foreach(files, name, size) {
        if (name[0] == '/' || strstr(sup_format(arena, "/%s/", name), "/../"))
            return NULL;
    }
    return json_integer_value(json_object_get(manifest, "format")) == FORMAT ? files : NULL;
}

static bool write_manifest(sup_context *context, sup_arena *arena, const char *folder,
                           json_t *files) {
    json_t *manifest = sup_json_own(arena, json_pack("{si sO}", "format", FORMAT, "files", files));
    const char *text = sup_json_text(arena, manifest);
    return sup_file_write(context, sup_path_join(arena, folder, MANIFEST), text, strlen(text));
}

bool sup_archive_is_run(sup_arena *arena, const char *folder) {
    return listed_files(arena, folder) != NULL;
}

static int by_name(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

bool sup_archive_seal(sup_context *context, sup_arena *arena, const char *folder) {
    json_t *files = sup_json_own(arena, json_object());
    if (!sup_folder_create(context, folder))
        return false;
    char *const roots[] = {(char *)folder, NULL};
    FTS *walk = fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR, by_name);
    if (!walk)
        return sup_fail(context, SUP_FAILED, "%s: cannot list the folder", folder);
    for (const FTSENT *entry = fts_read(walk); entry; entry = fts_read(walk))
        if (entry->fts_info == FTS_F)
            json_object_set_new(files, entry->fts_path + strlen(folder) + 1,
                                json_integer(entry->fts_statp->st_size));
    fts_close(walk);
    return write_manifest(context, arena, folder, files);
}

static bool copy_file(sup_context *context, sup_arena *arena, const char *from, const char *to) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_bytes content;
    bool copied = sup_file_read(context, scratch, from, &content) &&
                  sup_folder_create(context, sup_path_folder(scratch, to)) &&
                  sup_file_write(context, to, content.data, content.size);
    sup_arena_destroy(scratch);
    return copied;
}

bool sup_archive_copy(sup_context *context, sup_arena *arena, const char *from, const char *to) {
    json_t *old = listed_files(arena, to), *files = listed_files(arena, from), *size = NULL;
    const char *name = NULL;
    if (!files)
        return sup_fail(context, SUP_FAILED, "%s: the run's list of files has gone", from);
    json_object_foreach(old, name, size) {
        const char *path = sup_path_join(arena, to, name);
        (void)unlink(path);
        if (strchr(name, '/'))
            (void)rmdir(sup_path_folder(arena, path)); // only if that left it empty
    }
    // The list goes first, so that the files of an interrupted copy are known to be ours.
    if (!sup_folder_create(context, to) || !write_manifest(context, arena, to, files))
        return false;
    json_object_foreach(files, name, size) {
        if (!copy_file(context, arena, sup_path_join(arena, from, name),
                       sup_path_join(arena, to, name)))
            return false;
    }
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)remove(path);
    return 0;
}

void sup_archive_discard(const char *folder) {
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static bool is_whole(sup_arena *arena, const char *folder) {
    json_t *files = listed_files(arena, folder), *size = NULL;
    const char *name = NULL;
    json_object_foreach(files, name, size) {
        struct stat status;
        if (stat(sup_path_join(arena, folder, name), &status) != 0 ||
            status.st_size != json_integer_value(size))
            return false;
    }
    return files != NULL;
}

void sup_archive_keep(sup_context *context, sup_arena *arena, const char *folder, const char *key) {
    const char *entry = entry_of(arena, key);
    const char *partial = sup_format(arena, "%s.%ld.part", entry, (long)getpid());
    bool copied = sup_archive_copy(context, arena, folder, partial);
    if (copied && !is_whole(arena, entry))
        sup_archive_discard(entry);
    // The rename also fails when another process has just kept the same run, which is as good.
    if (!copied || (rename(partial, entry) != 0 && !is_whole(arena, entry)))
        sup_note(context,
                 "cannot write to the cache %s, so runs will not be found again; set SUPPLE_CACHE "
                 "to a folder with room",
                 sup_cache_folder(arena));
    sup_archive_discard(partial);
}

// A key stands for the content of files, which may have moved since the run was made.
static void adopt_paths(sup_node *saved, const sup_node *scene) {
    if (scene->type == SUP_PATH && saved->kind == SUP_NODE_SCALAR)
        saved->text = scene->text;
    for (size_t i = 0; saved->kind == scene->kind && i < scene->count; i++) {
        sup_node *item = scene->kind == SUP_NODE_MAP ? sup_node_get(saved, scene->items[i]->key)
                         : i < saved->count          ? saved->items[i]
                                                     : NULL;
        if (item)
            adopt_paths(item, scene->items[i]);
    }
}

sup_node *sup_archive_find(sup_context *context, const char *key, const sup_node *scene) {
    sup_arena *arena = scene->arena;
    const char *entry = entry_of(arena, key);
    sup_node *saved =
        is_whole(arena, entry)
            ? sup_yaml_read(context, arena, sup_path_join(arena, entry, "config.yaml"))
            : NULL;
    if (!saved)
        return NULL;
    adopt_paths(saved, scene);
    return sup_scene_check(context, arena, saved);
}

bool sup_archive_fetch(sup_context *context, sup_arena *arena, const char *key,
                       const sup_node *config, const char *to) {
    const char *text = sup_yaml_text(arena, config);
    return sup_archive_copy(context, arena, entry_of(arena, key), to) &&
           sup_file_write(context, sup_path_join(arena, to, "config.yaml"), text, strlen(text));
}
