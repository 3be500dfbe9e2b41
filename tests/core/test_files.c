// Files, paths and encodings.
#include <stdlib.h>
#include <string.h>

#include "support/support.h"

Test(files, a_failure_to_read_is_bad_input_and_names_the_file) {
    sup_context *context = test_context();
    sup_bytes content;
    cr_assert_not(sup_file_read(context, test_arena(), test_path("absent.obj"), &content));
    cr_assert_eq(context->status, SUP_BAD_INPUT);
    test_contains(context->message, "absent.obj: cannot read it");
    cr_assert_not(sup_file_read(context, test_arena(), test_path("."), &content));
    test_contains(context->message, "a folder, not a file");
}

Test(files, a_failed_write_leaves_what_was_there) {
    const char *kept = test_file("folder/kept.txt", "precious");
    cr_assert_not(sup_file_write(test_context(), test_path("folder"), "x", 1));
    test_contains(test_context()->message, "cannot write it");
    cr_assert_not(sup_folder_create(test_context(), test_path("folder/kept.txt/under")));
    test_contains(test_context()->message, "a file has that name");
    cr_assert_str_eq(test_read(kept), "precious");
}

Test(files, paths_come_apart_and_join) {
    sup_arena *arena = test_arena();
    cr_assert_str_eq(sup_path_join(arena, "a/", "b"), "a/b");
    cr_assert_str_eq(sup_path_join(arena, "a", "/b"), "/b");
    cr_assert_str_eq(sup_path_folder(arena, "/b"), "/");
    cr_assert_str_eq(sup_path_folder(arena, "b"), ".");
    cr_assert_str_eq(sup_path_stem(arena, "a.b/c.d.yaml"), "c.d");
    cr_assert_str_eq(sup_path_stem(arena, ".hidden"), ".hidden");
    cr_assert(sup_path_has_extension("BUNNY.OBJ", ".obj"));
    test_file("a/b/c.txt", "");
    cr_assert_str_eq(sup_path_absolute(arena, test_path("a/b/../b/c.txt")),
                     sup_path_absolute(arena, test_path("a/b/c.txt")));
}

Test(files, the_cache_follows_the_environment) {
    sup_arena *arena = test_arena();
    setenv("SUPPLE_CACHE", "/own", 1);
    setenv("XDG_CACHE_HOME", "/shared", 1);
    cr_assert_str_eq(sup_cache_folder(arena), "/own");
    setenv("SUPPLE_CACHE", "", 1);
    cr_assert_str_eq(sup_cache_folder(arena), "/shared/supple");
}

#define BYTES(literal) ((sup_bytes){literal, sizeof(literal) - 1})

Test(files, every_encoding_gives_the_same_text) {
    const sup_bytes forms[] = {
        BYTES("n:\xC3\xA9"),
        BYTES("\xEF\xBB\xBFn:\xC3\xA9"),
        BYTES("n:\xE9"),
        BYTES("\xFF\xFEn\0:\0\xE9\0"),
        BYTES("\xFE\xFF\0n\0:\0\xE9"),
        BYTES("n\0:\0\xE9\0"),
        BYTES("\0n\0:\0\xE9"),
        BYTES("\xFF\xFE\0\0n\0\0\0:\0\0\0\xE9\0\0\0"),
    };
    for (size_t i = 0; i < SUP_COUNT(forms); i++) {
        sup_bytes text = sup_bytes_decode(test_arena(), forms[i]);
        cr_assert_eq(text.size, 4, "form %zu", i);
        cr_assert_str_eq(text.data, "n:\u00E9", "form %zu", i);
    }
}

Test(files, a_folder_is_listed_in_order_and_has_one_name_however_it_is_written) {
    sup_arena *arena = test_arena();
    test_file("scan.1/b", "");
    test_file("scan.1/.hidden", "");
    test_file("scan.1/a/inner", "");
    const char **paths = sup_folder_list(arena, test_path("scan.1/"));
    cr_assert_str_eq(paths[0], test_path("scan.1/a"));
    cr_assert_str_eq(paths[1], test_path("scan.1/b"));
    cr_assert_null(paths[2]);
    cr_assert_null(sup_folder_list(arena, paths[1]));
    static const char *const forms[] = {"scan.1", "scan.1/", "scan.1//", "scan.1/.", "scan.1/a/.."};
    for (size_t i = 0; i < SUP_COUNT(forms); i++) {
        cr_assert_str_eq(sup_path_stem(arena, test_path(forms[i])), "scan.1");
        cr_assert_str_eq(sup_path_absolute(arena, test_path(forms[i])),
                         sup_path_absolute(arena, test_path("scan.1")));
    }
    cr_assert_str_eq(sup_path_stem(arena, "a/head.nii.gz"), "head");
    cr_assert_null(sup_reader_find(test_context(), test_path("scan.1")));
    test_contains(test_context()->message, "no geometry plugin reads this folder");
}
