// The examples of the manual, and the scenes and experiments that come with the project.
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "cli/program.h"
#include "config/layers.h"
#include "config/yaml.h"

// Saves the first example in a language from a page, and returns its path.
static const char *save_example(const char *page, const char *language, const char *name) {
    const char *fence = sup_format(test_arena(), "```%s\n", language);
    const char *start =
        strstr(test_read(sup_format(test_arena(), SOURCE_FOLDER "/%s", page)), fence);
    cr_assert_not_null(start);
    start += strlen(fence);
    return test_file(name, sup_format(test_arena(), "%.*s", (int)strcspn(start, "`"), start));
}

Test(manual, the_example_experiment_is_valid) {
    test_contains(
        SUPPLE(0, "validate", save_example("docs/experiments.md", "yaml", "example.yaml")).out,
        "random_points-modes_8");
}

Test(manual, the_example_scenes_run) {
    SUPPLE(0, "validate", save_example("README.md", "yaml", "readme.yaml"));
    SUPPLE(0, "validate", save_example("docs/expression.md", "yaml", "yeoh.yaml"));
    SUPPLE(0, "validate", save_example("docs/elastogen.md", "yaml", "voxels.yaml"));
    SUPPLE(0, "validate", save_example("docs/sdf.md", "yaml", "bracket.yaml"));
    SUPPLE(0, "validate", save_example("docs/xpbi.md", "yaml", "meshless.yaml"));
    SUPPLE(0, "validate", save_example("docs/contact.md", "yaml", "contact.yaml"));
    SUPPLE(0, "validate", save_example("docs/modal.md", "yaml", "modal.yaml"));
    SUPPLE(0, "run", save_example("docs/materials.md", "yaml", "lump.yaml"), "--set",
           "time.steps=2", "--set", "bodies.lump.basis=affine");
    SUPPLE(0, "run", save_example("docs/scenes.md", "yaml", "scene.yaml"), "--out", "out", "--set",
           "bodies.beam.basis={modes: 2, nodes: 50}", "--set", "bodies.beam.quadrature.points=300");
    cr_assert(sup_file_exists(test_path("out/beam/frame_0006.obj")));
}

Test(manual, the_example_of_pictures_draws_them) {
    SUPPLE(0, "run", save_example("docs/pictures.md", "yaml", "ball.yaml"), "--set",
           "time.steps=0");
    cr_assert(sup_file_exists(test_path("out/ball/pictures/frame_0000.png")));
}

Test(manual, the_reference_page_is_what_describe_prints) {
    bool same =
        strcmp(SUPPLE(0, "describe").out, test_read(SOURCE_FOLDER "/docs/reference.md")) == 0;
    cr_assert(same, "the page is out of date; run: build/supple describe > docs/reference.md");
}

// A script of the same name makes a file's data, beside itself. That is done to copies of the two.
static const char *with_its_data(const char *path) {
    const char *script = sup_format(test_arena(), "%.*s.py", (int)strlen(path) - 5, path);
    if (!sup_file_exists(script))
        return path;
    test_file("make.py", test_read(script));
    run_shell(0, "/usr/bin/python3 make.py");
    return test_file("made.yaml", test_read(path));
}

static const char BASES[] = SOURCE_FOLDER "/experiments/bases.yaml";

static bool needs_test_data(const char *path) {
    const sup_node *root = sup_yaml_read(test_context(), test_arena(), path),
                   *base = sup_node_get(root, "scene") ? sup_node_get(root, "scene") : root;
    base = sup_node_get(base, "extends") ? sup_node_get(base, "extends") : base;
    return strstr(test_read(path), "${SUPPLE_DATA}") != NULL ||
           (base->kind == SUP_NODE_SCALAR &&
            needs_test_data(sup_config_path(test_context(), base)));
}

static void validate_all(bool with_test_data) {
    glob_t found = {0};
    cr_assert_eq(glob(SOURCE_FOLDER
                      "/{configs,configs/mpm,configs/vr_gs,experiments,experiments/*}/*.yaml",
                      GLOB_BRACE, NULL, &found),
                 0);
    for (size_t k = 0; k < found.gl_pathc; k++)
        if (strcmp(found.gl_pathv[k], BASES) != 0 &&
            needs_test_data(found.gl_pathv[k]) == with_test_data)
            test_contains(SUPPLE(0, "validate", with_its_data(found.gl_pathv[k])).out, "geometry");
    globfree(&found);
}

Test(manual, every_scene_and_experiment_of_the_project_is_valid) {
    test_skip_if_sanitized();
    validate_all(false);
}

Test(manual, those_that_read_the_test_data_are_valid_too) {
    test_skip_if_sanitized();
    setenv("SUPPLE_DATA", sup_path_folder(test_arena(), test_data("splats")), 1);
    validate_all(true);
}

// Filling its meshes for each of 63 runs takes a minute, so those cases are left out.
Test(manual, the_table_of_bases_is_valid) {
    test_skip_if_sanitized();
    sup_node *root = sup_yaml_read(test_context(), test_arena(), BASES);
    test_require(root != NULL);
    sup_node *cases = sup_node_get(root, "cases");
    for (size_t k = cases->count; k-- > 0;)
        if (sup_node_get(sup_node_get(cases->items[k], "bodies.body.geometry"), "path"))
            sup_node_remove(cases, cases->items[k]->key);
    const char *path = test_file("bases.yaml", sup_yaml_text(test_arena(), root));
    test_contains(SUPPLE(0, "validate", path).out, "layered_ball-modal_fitted");
}
