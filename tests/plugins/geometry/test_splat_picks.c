// Objects picked out of a larger capture, by region and by label.
#include "core/npy.h"
#include "sim/backdrop.h"
#include "splat_sketch.h"

enum { EACH = 27, ALL = 3 * EACH };

// Three cubes of splats about x = 0, 1 and 2, taking turns, with the labels 0, 7 and 14 under each
// of the `names`. The first splat of all is not finite.
static void write_capture(const char *names) {
    sup_text text = sup_text_create(test_arena());
    sup_text_print(&text, "ply\nformat ascii 1.0\nelement vertex %d\n", ALL);
    const char *all = sup_format(
        test_arena(),
        "x y z opacity scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3 f_dc_0 f_dc_1 f_dc_2 %s",
        names);
    int columns = 0;
    for (const char *at = all; *at; at += strcspn(at, " "), at += *at == ' ', columns++)
        sup_text_print(&text, "property float %.*s\n", (int)strcspn(at, " "), at);
    sup_text_add(&text, "end_header\n");
    for (int s = 0; s < ALL; s++) {
        int layer = s / 27;
        sup_text_print(&text, "%g %g %g 3 -2.6 -2.6 -2.6 1 0 0 0 0 0 0",
                       s ? s % 3 + 0.1 * (s / 3 % 3 - 1) : NAN, 0.1 * (s / 9 % 3), 0.1 * layer);
        for (int c = 14; c < columns; c++)
            sup_text_print(&text, " %d", 7 * (s % 3));
        sup_text_add(&text, "\n");
    }
    test_file("a.ply", text.data);
}

static const sup_shape *picked(const char *keys) {
    return sup_shape_create(
        test_context(), test_arena(),
        test_config("geometry",
                    sup_format(test_arena(), "{type: splats, path: a.ply, cell: 0.05, %s}", keys)));
}

static void expect_cube(const char *keys, double x) {
    const sup_shape *shape = picked(keys);
    test_require(shape);
    sup_splats splats = splats_of(shape);
    cr_assert(splats.moving == EACH && splats.count == ALL - 1, "%s", keys);
    for (size_t s = 0; s < splats.count; s++)
        cr_assert((fabs(splats.centers[s].x - x) < 0.2) == (s < EACH), "%s", keys);
    for (int k = 0; k < 3; k++)
        cr_assert(sup_shape_holds(shape, sup_vec(k, 0.1, 0.1)) == (k == x), "%s", keys);
}

static void expect_refusal(const char *keys, const char *part) {
    cr_assert(!picked(keys), "%s", keys);
    test_contains(sup_context_error(test_context()), part);
}

static void write_labels(const char *head, const char *format, const char *tail) {
    sup_text text = sup_text_create(test_arena());
    sup_text_add(&text, head);
    for (int s = 0; s < ALL; s++)
        sup_text_print(&text, "%d%s", s % 3, format);
    sup_text_add(&text, tail);
    test_file("labels.txt", text.data);
}

Test(splat_picks, a_region_picks_the_splats_centred_in_it_and_cuts_the_solid) {
    write_capture("");
    expect_cube("region: {type: sphere, center: [1, 0.1, 0.1], radius: 0.4}", 1);
    const sup_shape *half =
        picked("region: {type: halfspace, point: [2.05, 0, 0], normal: [-1, 0, 0]}");
    cr_assert(splats_of(half).moving == 9 && !sup_shape_holds(half, sup_vec(2.04, 0.1, 0.1)));
    expect_refusal("region: {type: sphere, center: [9, 9, 9]}", "is within the region");
}

Test(splat_picks, labels_come_from_a_property_of_a_usual_or_a_given_name) {
    write_capture("object_id part");
    expect_cube("labels: [14]", 2);
    expect_cube("labels: [7], label_property: part", 1);
    const sup_shape *shape = picked("fill: true");
    test_contains(shape->vtable->contents(shape->instance.self, test_arena()).facts[4],
                  "labels: 0 (26 splats), 7 (27), 14 (27), in 'object_id'");
    expect_refusal("labels: [7, 8]", "has the label 8; it has 0 (26 splats), 7");
    expect_refusal("labels: [7], label_property: parts", "did you mean 'part'");
    expect_refusal("labels: [7], label_property: x", "give whole numbers");
    expect_refusal("label_property: part", "no label is chosen");
    expect_refusal("labels: [7], region: {type: sphere, radius: 0.4}",
                   "no splat with these labels");
    write_capture("label class");
    expect_refusal("labels: [7]", "has both 'label' and 'class'");
    write_capture("");
    expect_refusal("labels: [7]", "holds no labels");
}

Test(splat_picks, labels_come_from_a_file_beside_the_capture) {
    write_capture("");
    const char *keys = "labels: [2], label_file: labels.txt", *const forms[][3] = {
                                                                  {"", "\n", ""},
                                                                  {"\xEF\xBB\xBF"
                                                                   "label\r\n",
                                                                   "\r\n", "\r\n"},
                                                                  {"# saved\n", ".000e+00 # one\n",
                                                                   ""},
                                                                  {"[", ", ", "]"}};
    for (size_t k = 0; k < SUP_COUNT(forms); k++) {
        write_labels(forms[k][0], forms[k][1], forms[k][2]);
        expect_cube(keys, 2);
    }
    write_labels("", "\r\n", "1.5\n");
    expect_refusal(keys, "labels.txt:82: '1.5' is no label");
    write_labels("", "\n", "1\n");
    expect_refusal(keys, "it has 82 numbers, and a.ply has 81 splats");
    double numbers[ALL];
    for (int s = 0; s < ALL; s++)
        numbers[s] = -(s % 3);
    test_require(
        sup_npy_write(test_context(), test_path("labels.npy"), &(sup_array){2, {ALL, 1}, numbers}));
    expect_cube("labels: [-1], label_file: labels.npy", 1);
}

Test(splat_picks, a_file_of_labels_joins_the_cache_key) {
    write_capture("");
    sup_hash hashes[2];
    for (int k = 0; k < 2; k++) {
        write_labels("", k ? "0\n" : "\n", "");
        hashes[k] = (sup_hash){0};
        test_require(sup_node_hash(
            test_context(),
            test_config("geometry", "{path: a.ply, labels: [0], label_file: labels.txt}"),
            &hashes[k]));
    }
    cr_assert(memcmp(&hashes[0], &hashes[1], sizeof *hashes) != 0);
}

Test(splat_picks, two_bodies_from_one_capture_show_each_splat_once) {
    write_capture("label");
    for (int hidden = 0; hidden < 3; hidden++) {
        const sup_model *model =
            test_model("{bodies: {a: {geometry: {path: a.ply, cell: 0.05, labels: [7], background: "
                       "%s}, basis: affine}, "
                       "b: {geometry: {path: ./a.ply, cell: 0.05, labels: [14], background: %s}, "
                       "basis: affine, contact_points: 20}}}",
                       hidden > 0 ? "false" : "true", hidden > 1 ? "false" : "true");
        int shown[3] = {0};
        for (int b = 0; b < 2; b++) {
            sup_splats splats = sup_object_splats(model, &model->objects[b], test_arena());
            cr_assert(splats.count == EACH + (b == hidden ? EACH - 1 : 0));
            for (size_t s = 0; s < splats.count; s++)
                shown[lround(splats.centers[s].x)]++;
        }
        cr_assert(shown[0] == (hidden < 2 ? EACH - 1 : 0) && shown[1] == EACH && shown[2] == EACH);
    }
}
