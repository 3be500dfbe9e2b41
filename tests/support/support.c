// The context, folder and assertions that tests share.
#include "support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/yaml.h"
#include "study/archive.h"

static sup_context *context;
static const char *folder;
static sup_text notes;

static void clean_up(void) {
    sup_archive_discard(folder);
    sup_context_destroy(context);
}

static void keep_note(void *user, const char *text) { sup_text_print(&notes, "%s\n", text); }

sup_context *test_context(void) {
    if (context)
        return context;
    context = sup_context_create();
    cr_assert_not_null(context);
    notes = sup_text_create(context->arena);
    sup_context_listen(context, &(sup_listener){sizeof(sup_listener), .note = keep_note});
    const char *temporary = getenv("TMPDIR");
    folder = mkdtemp(
        sup_format(context->arena, "%s/supple-test-XXXXXX", temporary ? temporary : "/tmp"));
    cr_assert_not_null(folder);
    setenv("SUPPLE_CACHE", sup_path_join(context->arena, folder, "cache"), 1);
    cr_assert_eq(atexit(clean_up), 0);
    return context;
}

sup_arena *test_arena(void) { return test_context()->arena; }

const char *test_notes(void) {
    test_context();
    return notes.data;
}

const char *test_path(const char *name) {
    sup_arena *arena = test_arena();
    return sup_path_join(arena, folder, name);
}

const char *test_file(const char *name, const char *text) {
    const char *path = test_path(name);
    test_require(sup_folder_create(context, sup_path_folder(test_arena(), path)) &&
                 sup_file_write(context, path, text, strlen(text)));
    return path;
}

const char *test_read(const char *path) {
    sup_bytes content = {0};
    test_require(sup_file_read(test_context(), test_arena(), path, &content));
    return content.data;
}

const char *test_data(const char *name) {
    const char *data = getenv("SUPPLE_DATA");
    const char *path =
        sup_path_join(test_arena(), data ? data : SOURCE_FOLDER "/../shared/data", name);
    if (!sup_file_exists(path)) {
        // Criterion shows the reason for a skip only when verbose, and a warning fails the run.
        (void)fprintf(stderr,
                      "skipping %s: %s is absent; set SUPPLE_DATA to the folder of test data\n",
                      criterion_current_test->name, name);
        cr_skip_test();
    }
    return sup_path_absolute(test_arena(), path);
}

void test_skip_if_sanitized(void) {
#ifdef __SANITIZE_ADDRESS__
    cr_skip_test("it is too slow under the sanitizers");
#endif
}

sup_node *test_yaml(const char *text) {
    sup_position origin = {"test.yaml", test_path("."), 1, 1};
    sup_node *node = sup_yaml_parse(context, test_arena(), (sup_bytes){text, strlen(text)}, origin);
    test_require(node);
    return node;
}

sup_node *test_config(const char *kind, const char *yaml) {
    sup_node *checked = sup_check_plugin(test_context(), test_arena(), test_yaml(yaml), kind);
    test_require(checked);
    return checked;
}

sup_instance test_instance(const char *kind, const char *yaml, const sup_body *body) {
    sup_instance instance;
    test_require(sup_instance_create(
        &instance, (sup_setup){test_context(), test_arena(), test_config(kind, yaml), 0, body}));
    return instance;
}

void test_require(bool ok) { cr_assert(ok, "%s", test_context()->message); }

void test_contains(const char *text, const char *part) {
    cr_assert(text && strstr(text, part), "'%s' is not in: %s", part, text ? text : "(null)");
}

void test_near(double actual, double expected, double tolerance, const char *what, const char *file,
               int line) {
    cr_assert(fabs(actual - expected) <= tolerance, "%s:%d: %s is %.12g, not %.12g within %.3g",
              file, line, what, actual, expected, tolerance);
}

bool test_has_ffmpeg(void) { return sup_file_exists("/usr/bin/ffmpeg"); }
