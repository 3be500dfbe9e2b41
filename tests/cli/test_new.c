// `supple new`, its templates, and the installed program.
#include <string.h>

#include "cli/program.h"
#include "support/checks.h"

// Meson builds each template with the project's own warnings.
static const char *template_library(const char *kind) {
    return sup_format(test_arena(), BUILD_FOLDER "/tests/cli/libtemplate_%s.so", kind);
}

Test(new, every_kind_has_a_template_that_passes_its_checks) {
    test_skip_if_sanitized();
    for (const sup_kind *kind = sup_kinds; kind->name; kind++) {
        SUPPLE(0, "new", kind->name, "my_plugin", "--out", kind->name);
        cr_assert_str_eq(
            test_read(test_path(sup_format(test_arena(), "%s/my_plugin.c", kind->name))),
            test_read(
                sup_format(test_arena(), SOURCE_FOLDER "/plugins/templates/%s.c", kind->name)));
        test_require(sup_context_load(test_context(), template_library(kind->name)) == SUP_OK);
        test_conforms(sup_registry_find(test_context(), kind->name, "my_plugin"), NULL);
    }
}

Test(new, a_material_and_a_return_map_are_under_30_lines) {
    run_shell(0, "for kind in material plasticity; do\n"
                 "supple new $kind my_$kind; test $(wc -l < my_$kind/my_$kind.c) -lt 30; done");
}

Test(new, the_templates_work_together_in_an_experiment) {
    test_skip_if_sanitized();
    test_file("all.yaml",
              "scene:\n"
              "  bodies:\n"
              "    ring: {geometry: my_plugin, basis: my_plugin, quadrature: my_plugin,\n"
              "           material: my_plugin, plasticity: my_plugin}\n"
              "  obstacles: {floor: {geometry: {type: halfspace, point: [0, -0.16, 0]}}}\n"
              "  contact: my_plugin\n"
              "  integrator: my_plugin\n"
              "  time: {step: 0.02, steps: 20}\n"
              "  output: {formats: [my_plugin]}\n"
              "variants: {mine: {}}\n"
              "reference: {bodies.ring.basis: affine}\n"
              "table: {metrics: [my_plugin]}\n");
    const char *words[32] = {"supple", "run", "all.yaml"};
    size_t count = 3;
    for (const sup_kind *kind = sup_kinds; kind->name; kind++)
        words[count++] = sup_format(test_arena(), "--plugin=%s", template_library(kind->name));
    test_contains(run_program(0, words).out, "my_plugin");
    test_contains(test_read(test_path("out/all/runs/mine/ring/my_plugin.csv")), "\n0.4,0,");
    double *distance = NULL;
    size_t rows = test_history("out/all/runs/mine", "min_distance", &distance);
    EXPECT_NEAR(distance[rows - 1], -0.005, 0.005); // it rests on the floor
}

// The lines that are set in from the margin.
static const char *commands_in(const char *printed) {
    const char *start = strstr(printed, "\n    ");
    cr_assert_not_null(start);
    return sup_format(test_arena(), "%.*s", (int)(strstr(start, "\n\n") - start), start);
}

// Meson keeps the name `test` for a target of its own.
Test(new, the_printed_commands_build_and_check_it_with_the_installed_headers) {
    const char *printed =
        run_shell(
            0, "meson install -C \"$0\" --no-rebuild --quiet --destdir \"$PWD/Jo's \\\"root\\\"\"\n"
               "Jo*" INSTALL_PREFIX "/bin/supple new metric test --out \"-it's a \\$dir\"")
            .out;
    test_contains(test_read(test_path("-it's a $dir/meson.build")),
                  "Jo\\'s \"root\"" INSTALL_PREFIX);
    outcome built = run_shell(0, commands_in(printed));
    test_contains(built.out, " 0 failed");
    cr_assert(!strcasestr(built.out, "warning") && !built.err[0], "%s%s", built.out, built.err);

    // With those headers gone, as on another machine, pkg-config finds others.
    run_shell(0, "mv Jo* moved\n"
                 "export PKG_CONFIG_SYSROOT_DIR=$PWD/moved\n"
                 "export PKG_CONFIG_PATH=$(dirname \"$(find \"$PWD/moved\" -name supple.pc)\")\n"
                 "cd ./-it* && meson setup again && ninja -C again");
}

Test(new, bad_input_is_refused_and_the_users_files_are_kept) {
    const char *source = test_file("mine/mine.c", "work"),
               *project = test_file("other/meson.build", "work");
    const char *const cases[][3] = {{"materials", "mine", "did you mean 'material'?"},
                                    {"basis", "rkpm", "there is already a basis 'rkpm'"},
                                    {"basis", "my basis", "cannot be a plugin's name"},
                                    {"basis", "../up", "cannot be a plugin's name"},
                                    {"basis", "3d", "cannot be a plugin's name"},
                                    {"basis", "null", "cannot be a plugin's name"},
                                    {"basis", "", "cannot be a plugin's name"},
                                    {"basis", "mine", "mine/mine.c: it exists"},
                                    {"basis", "other", "other/meson.build: it exists"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++)
        test_contains(SUPPLE(2, "new", cases[i][0], cases[i][1]).err, cases[i][2]);
    test_contains(SUPPLE(2, "new", "basis", "a", "--out", source).err, "a file has that name");
    cr_assert_str_eq(test_read(source), test_read(project));
    cr_assert_str_eq(run_shell(0, "ls -d */*").out, "mine/mine.c\nother/meson.build\n");
}
