// `supple import`, as a user runs it.
#include <stdlib.h>

#include "cli/program.h"
#include "import/rod.h"

#define IMPORT(status, ...) SUPPLE(status, "import", "physgaussian", __VA_ARGS__)

Test(import_command, a_saved_scene_runs_from_anywhere_and_is_never_overwritten) {
    test_skip_if_sanitized();
    rod_save("a rod: #1.splat");
    test_file("c.json",
              "\xEF\xBB\xBF{\r\n\t\"frame_num\":1,\r\n\t\"frame_dt\":2e-4,\r\n\t\"xi\":1\r\n}\r\n");
    outcome printed = IMPORT(0, "c.json", "a rod: #1.splat", "--out", "x/y/scene.yaml");
    cr_assert_str_empty(printed.out);
    test_contains(printed.err, "c.json:4:7: 'xi' has no effect");
    const char *scene = test_read(test_path("x/y/scene.yaml"));
    test_contains(scene, "path: \"../../a rod: #1.splat\"");
    test_contains(scene, "# - line 4: 'xi' has no effect");
    test_contains(IMPORT(2, "c.json", "a rod: #1.splat", "--out", "x/y/scene.yaml").err,
                  "exists already");
    run_shell(0, "cd x && supple run y/scene.yaml --out out");
    cr_assert(sup_file_exists(test_path("x/out/object/frame_0001.splats.ply")));
    cr_assert(sup_file_exists(test_path("x/out/pictures/frame_0001.png")));
}

Test(import_command, a_printed_scene_has_a_path_that_holds_wherever_it_is_saved) {
    rod_save("rod.splat");
    test_file("c.json", "{}");
    outcome printed = IMPORT(0, "c.json", "rod.splat", "--quiet");
    cr_assert_str_empty(printed.err);
    cr_assert_eq(*rod_find(test_yaml(printed.out), "~.geometry.path")->text, '/');
}

Test(import_command, wrong_words_and_broken_files_are_named) {
    rod_save("rod.splat");
    test_file("c.json", "{}");
    test_file("cut.json", "{\n\"g\": [0, 0,");
    test_file("list.json", "[]");
    test_contains(SUPPLE(0, "--help").out, "import physgaussian CONFIG.json SPLATS.ply");
    test_contains(IMPORT(2, "c.json").err, "needs a format and two files");
    test_contains(SUPPLE(2, "import", "taichi", "c.json", "rod.splat").err, "format 'taichi'");
    test_contains(IMPORT(2, "rod.splat", "c.json").err, "name the config first");
    test_contains(IMPORT(2, "c.json", "none.ply").err, "none.ply");
    test_contains(IMPORT(2, "cut.json", "rod.splat").err, "cut.json:3:1: not valid YAML");
    test_contains(IMPORT(2, "cut.json", "rod.splat").err, "cut off");
    test_contains(IMPORT(2, "list.json", "rod.splat").err, "list.json:1:1: ");
    test_contains(IMPORT(2, "c.json", "rod.splat", "--out", ".").err, "this is a folder");
}

Test(import_command, the_example_imports_and_keeps_a_variable_in_its_path) {
    test_skip_if_sanitized();
    setenv("SPLATS", sup_path_folder(test_arena(), test_data("splats/plant.splat")), 1);
    const char *config = SOURCE_FOLDER "/configs/physgaussian/plant.json";
    test_contains(IMPORT(0, config, "${SPLATS}/plant.splat").out,
                  "path: \"${SPLATS}/plant.splat\"");
}
