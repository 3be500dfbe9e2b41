// Follows docs/write-a-material.md: saves its files, makes its edits and runs its commands.
#include <string.h>

#include "cli/program.h"
#include "support/scene.h"

static const char *page(void) { return test_read(SOURCE_FOLDER "/docs/write-a-material.md"); }

// The next fenced block from `*at`, without its first line, which is the language. NULL at the end.
static const char *next_block(const char **at, bool *is_shell) {
    const char *fence = strstr(*at, "\n```");
    if (!fence)
        return NULL;
    const char *start = strchr(fence + 1, '\n') + 1, *end = strstr(start, "\n```");
    *is_shell = strncmp(fence, "\n```sh", 6) == 0;
    *at = end + 4;
    return sup_format(test_arena(), "%.*s\n", (int)(end - start), start);
}

// A block's first line is a comment with the name of its file.
static const char *block_named(const char *name) {
    const char *start = strstr(page(), sup_format(test_arena(), " %s\n", name));
    cr_assert_not_null(start);
    start = strchr(start, '\n');
    return sup_format(test_arena(), "%.*s", (int)(strstr(start, "```") - start), start);
}

// Puts `with` in the place of all from `first` up to `next`.
static void edit(const char *file, const char *first, const char *next, const char *with) {
    const char *text = test_read(test_path(file)), *start = strstr(text, first);
    cr_assert(start && strstr(start, next), "%s lacks '%s' or '%s'", file, first, next);
    test_file(file, sup_format(test_arena(), "%.*s%s%s", (int)(start - text), text, with,
                               strstr(start, next)));
}

// Runs commands where the last ones ended.
static const char *type(const char *commands) {
    outcome done =
        run_shell(0, sup_format(test_arena(), "top=$PWD\ncd \"$(cat here)\"\n%spwd > \"$top/here\"",
                                commands));
    cr_assert(!strcasestr(done.out, "warning"), "%s", done.out);
    return done.out;
}

static double last_force(const char *run) {
    double *force = NULL;
    size_t rows = test_history(sup_format(test_arena(), "yeoh/out/pull/runs/%s", run),
                               "bar.grip.force_x", &force);
    return force[rows - 1];
}

Test(tutorial, its_commands_build_check_and_sweep_a_material_and_a_return_map) {
    test_skip_if_sanitized();
    test_file("here", ".");
    bool is_shell = false;
    sup_text printed = sup_text_create(test_arena());
    for (const char *at = page(), *block; (block = next_block(&at, &is_shell));)
        if (is_shell)
            sup_text_add(&printed, type(block));
        else if (strstr(block, " yeoh.c\n"))
            test_file("yeoh/yeoh.c", block);
        else if (strstr(block, " pull.yaml\n"))
            test_file("yeoh/pull.yaml", block);
        else if (strstr(block, " metal.c\n"))
            edit("metal/metal.c", "SUP_KERNEL", "static const sup_param", block);
    test_contains(printed.data, "0 failed, 0 noted, 7 skipped; see out/check/yeoh/");
    test_contains(printed.data, "0 failed, 0 noted, 0 skipped; see out/check/metal/");
    // Yeoh's shear stress at a shear of 1, where x is 1, is mu (1 + 2 c2 + 3 c3).
    const char *row = "Simple shear,yeoh,1,",
               *found = strstr(test_read(test_path("yeoh/out/check/yeoh/curves.csv")), row);
    cr_assert_not_null(found);
    EXPECT_NEAR(strtod(found + strlen(row), NULL), 0.95 / 2.8, 1e-9);
    // Twice as long, x is 2: Yeoh's rubber has stiffened by a fifth, and Ogden's has softened.
    cr_assert_gt(last_force("yeoh"), 1.2 * last_force("ogden"));
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
    // It calls glibc's logarithm of four numbers, and was linked with the library that has it.
    test_contains(run_shell(0, "nm -D yeoh/build/libyeoh.so").out, "_ZGVdN4v_log@GLIBC");
#endif
}

// The definition leaves out the copies for other processors, which take long to compile.
static outcome build_and_check(int status, const char *name) {
    return run_shell(
        status, sup_format(test_arena(),
                           "n=%s\ncc -O1 -D__SANITIZE_ADDRESS__ -shared -fPIC -I '" SOURCE_FOLDER
                           "/framework/include' $n/$n.c -lm -o $n.so\n"
                           "supple check material $n --plugin $n.so",
                           name));
}

static void start_from_template(const char *name) {
    SUPPLE(0, "new", "material", name);
    edit(sup_format(test_arena(), "%s/%s.c", name, name), "SUP_KERNEL", "static const sup_plugin",
         block_named(sup_format(test_arena(), "%s.c", name)));
}

Test(tutorial, its_energies_of_stretches_and_of_a_fibre_pass) {
    test_skip_if_sanitized();
    start_from_template("stretches");
    test_contains(build_and_check(0, "stretches").out, "ok    it is symmetric in the stretches");
    start_from_template("fibre");
    edit("fibre/fibre.c", ".create", ".create", ".params = params, ");
    test_contains(build_and_check(0, "fibre").out, "across the fibre");
}

Test(tutorial, its_hand_written_stress_passes_until_a_sign_is_wrong) {
    test_skip_if_sanitized();
    start_from_template("by_hand");
    build_and_check(0, "by_hand");
    edit("by_hand/by_hand.c", "return sup_mat_mul(F, hooke(m, ", "strain(F)",
         "return sup_mat_mul(F, hooke((sup_lame){m.mu, -m.lambda}, ");
    outcome checked = build_and_check(1, "by_hand");
    test_contains(checked.out, "FAIL  the stress is the energy's derivative");
    test_contains(checked.out, "a sign or a factor in the stress is wrong");
}
