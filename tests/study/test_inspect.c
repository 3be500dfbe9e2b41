// The report of `supple inspect`.
#include <string.h>

#include "config/yaml.h"
#include "core/json.h"
#include "plugins/geometry/fixtures.h"
#include "sim/scene.h"
#include "study/inspect.h"

static void keep_result(void *user, const char *text) { sup_text_add(user, text); }

static const char *inspect_with(const char *name, const char *content, const char *setting,
                                bool json) {
    sup_text *result = SUP_NEW(test_arena(), sup_text, 1);
    *result = sup_text_create(test_arena());
    sup_context_listen(test_context(),
                       &(sup_listener){sizeof(sup_listener), result, .result = keep_result});
    return sup_inspect(test_context(), test_arena(), test_file(name, content),
                       (const char *[]){setting, NULL}, json)
               ? result->data
               : NULL;
}

static const char *inspect(const char *name, const char *content, bool json) {
    return inspect_with(name, content, NULL, json);
}

static json_t *inspect_json(const char *name, const char *content) {
    const char *text = inspect(name, content, true);
    test_require(text);
    json_t *report = sup_json_own(test_arena(), json_loads(text, 0, NULL));
    cr_assert_not_null(report, "%s", text);
    return report;
}

static const char *cube(sup_vec3 low, double side, unsigned inward) {
    sup_text obj = sup_text_create(test_arena());
    fixture_add_cube(&obj, low, side, inward);
    return obj.data;
}

static void expect_valid(const char *yaml) {
    sup_node *scene =
        sup_yaml_read(test_context(), test_arena(), test_file("elsewhere/a.yaml", yaml));
    scene = scene ? sup_scene_check(test_context(), test_arena(), scene) : NULL;
    test_require(scene && sup_scene_validate(test_context(), scene, NULL));
}

Test(inspect, json_gives_kind_count_bounds_volume_and_no_warning_for_a_sound_mesh) {
    json_t *report = inspect_json("cube.obj", cube(sup_vec(1, 2, 3), 2, 0));
    cr_assert_eq(json_object_size(report), 8);
    cr_assert_str_eq(json_string_value(json_object_get(report, "kind")), "mesh");
    cr_assert_eq(json_integer_value(json_object_get(report, "count")), 8);
    for (size_t i = 0; i < 3; i++) {
        EXPECT_NEAR(json_number_value(json_array_get(json_object_get(report, "min"), i)), 1.0 + i,
                    0);
        EXPECT_NEAR(json_number_value(json_array_get(json_object_get(report, "max"), i)), 3.0 + i,
                    0);
    }
    EXPECT_NEAR(json_number_value(json_object_get(report, "volume")), 8, 1e-9);
    cr_assert_str_eq(sup_json_text(test_arena(), json_object_get(report, "warnings")), "[]\n");
    expect_valid(json_string_value(json_object_get(report, "scene")));
}

Test(inspect, it_warns_of_faces_parts_units_and_position) {
    const char *two =
        sup_format(test_arena(), "v 0 0 0\n%s%s", cube(sup_vec(1e5, 0, 0), 40, ALL_FACES),
                   cube(sup_vec(1e5 + 60, 0, 0), 40, ALL_FACES));
    const char *report = inspect("two.obj", two, false);
    test_contains(report, "# warning: the mesh is inside out");
    test_contains(report, "# warning: no face uses 1 of its vertices");
    test_contains(report, "# warning: it has 2 parts");
    test_contains(report, "# warning: it is 100 m long; if the file is in millimetres");
    test_contains(report, "from the origin");
    test_contains(inspect("one.obj", cube(sup_vec(0, 0, 0), 1, 1), false),
                  "2 of the 12 triangles face inward");
}

Test(inspect, it_warns_of_a_cavity_and_of_a_tiny_size) {
    const char *box = sup_format(test_arena(), "%s%s", cube(sup_vec(0, 0, 0), 58e-5, 0),
                                 cube(sup_vec(1e-4, 1e-4, 1e-4), 4e-4, ALL_FACES));
    const char *report = inspect("box.obj", box, false);
    test_contains(report, "# warning: it is hollow: 33% of"); // (40 / 58)^3
    test_contains(report, "# warning: it is only 0.00058 m long");
}

Test(inspect, the_setting_that_it_advises_ends_the_warning_and_stands_in_the_scene) {
    const char *big = cube(sup_vec(0, 0, 0), 100, 0), *setting = "bodies.big.geometry.scale=0.001";
    test_contains(inspect("big.obj", big, false), setting);
    const char *report = inspect_with("big.obj", big, setting, false);
    cr_assert_null(strstr(report, "warning"));
    test_contains(report, "# volume:  0.001 m^3");
    test_contains(report, "point: [0, -0.025, 0]");
    test_contains(report, "scale: 0.001");
    expect_valid(report);
    cr_assert_null(inspect_with("big.obj", big, "time.stpes=3", false));
    test_contains(test_context()->message, "did you mean 'steps'");
}

Test(inspect, a_sheet_has_its_own_bounds_and_one_warning_whatever_its_name) {
    static const char name[] = "a: \"b\"\n#c.obj", sheet[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    json_t *report = inspect_json(name, sheet), *warnings = json_object_get(report, "warnings");
    EXPECT_NEAR(json_number_value(json_array_get(json_object_get(report, "max"), 2)), 0, 0);
    cr_assert_eq(json_array_size(warnings), 1);
    test_contains(json_string_value(json_array_get(warnings, 0)), "given a thickness of 0.02");
    const char *plain = inspect(name, sheet, false);
    test_contains(plain, "given a thickness of 0.02");
    expect_valid(plain);
}

Test(inspect, a_bad_file_is_bad_input_and_the_listener_is_put_back) {
    cr_assert_null(inspect("cut.obj", "v 0 0 0\nv 1 0", false));
    cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
    test_contains(test_context()->message, "cut.obj:2: the file is cut off");
    cr_assert_null(strstr(test_context()->message, "cut.obj: "), "the file is named twice");
    cr_assert(test_context()->listener.result == keep_result);
}
