// Every output plugin under the suite of `supple check`, and what each format must hold.
#include <stdlib.h>
#include <string.h>

#include "cli/program.h"
#include "plugins/geometry/mesh/base64.h"
#include "plugins/geometry/mesh/formats.h"
#include "plugins/geometry/ply.h"
#include "supple/output.h"
#include "support/checks.h"
#include "support/scene.h"

static const sup_vec3 rest[] = {{{1e7, 0, 0}}, {{1e7 + 1, 0, 0}}, {{1e7, 1, 0}}, {{1e7, 0, 1}}};
static const sup_vec3 displacement[] = {{{0.125, 0, 0}}, {{0, 0.25, 0}}, {{0, 0, -2}}, {{1, 2, 3}}};
static const sup_vec3 velocity[] = {{{1, 0, 0}}, {{0, -4, 0}}, {{0, 0, 0.5}}, {{7, 8, 9}}};
static const uint32_t triangles[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};

static sup_frame frame_in(const char *folder, size_t index) {
    test_require(sup_folder_create(test_context(), test_path(folder)));
    return (sup_frame){test_path(folder),       "a <b> & c",  index,   0.25 * (double)index,
                       {4, 4, rest, triangles}, displacement, velocity};
}

static bool write_frame(sup_instance output, sup_frame frame) {
    const sup_output_vtable *vtable = output.plugin->vtable;
    return vtable->write(output.self, test_context(), test_arena(), &frame);
}

static void write_run(const char *format, const char *folder, size_t frames) {
    sup_instance output = test_instance("output", format, NULL);
    for (size_t index = 0; index < frames; index++)
        test_require(write_frame(output, frame_in(folder, index)));
}

Test(output, every_format_conforms) { test_all_conform("output"); }

Test(output, a_vertex_that_is_not_finite_is_named) {
    sup_frame frame = frame_in("body", 0);
    frame.displacement = (const sup_vec3[4]){[2] = {{0, NAN, 0}}};
    cr_assert_not(write_frame(test_instance("output", "vtu", NULL), frame));
    test_contains(test_context()->message, "vertex 2 is not finite");
}

static void expect_deformed(const sup_vec3 *positions) {
    for (int v = 0; v < 4; v++)
        EXPECT_NEAR(sup_vec_distance(positions[v], sup_vec_add(rest[v], displacement[v])), 0, 0);
}

Test(output, ply_and_obj_read_back_as_the_deformed_mesh) {
    static const char *const formats[] = {"ply", "obj"};
    for (size_t i = 0; i < SUP_COUNT(formats); i++) {
        write_run(formats[i], "body", 2);
        sup_polygons mesh;
        const char *path = test_path(sup_format(test_arena(), "body/frame_0001.%s", formats[i]));
        test_require(sup_mesh_read(test_context(), test_arena(), path, &mesh));
        cr_assert(mesh.vertex_count == 4 && mesh.face_count == 4);
        expect_deformed(mesh.vertices);
        cr_assert_arr_eq(mesh.corners, triangles, sizeof triangles);
    }
}

// The data of an array of a VTU file, which must have `size` bytes.
static const void *vtu_array(const char *xml, const char *name, uint64_t size) {
    const char *tag = sup_format(test_arena(), "Name=\"%s\"", name);
    test_contains(xml, tag);
    const char *start = strchr(strstr(xml, tag), '>') + 1;
    int length = (int)strcspn(start, "<");
    sup_bytes block;
    cr_assert(
        sup_base64_decode(test_arena(), sup_format(test_arena(), "%.*s", length, start), &block));
    cr_assert(length % 4 == 0 && block.size == sizeof size + size, "%s", name);
    cr_assert_eq(*(const uint64_t *)block.data, size);
    return (const uint64_t *)block.data + 1;
}

Test(output, vtu_holds_positions_displacement_velocity_and_triangles) {
    write_run("vtu", "body", 1);
    const char *xml = test_read(test_path("body/frame_0000.vtu"));
    test_contains(xml, "NumberOfPoints=\"4\" NumberOfCells=\"4\"");
    expect_deformed(vtu_array(xml, "position", sizeof rest));
    const float *u = vtu_array(xml, "displacement", 48), *v = vtu_array(xml, "velocity", 48);
    for (int i = 0; i < 12; i++) {
        EXPECT_NEAR(u[i], displacement[i / 3].e[i % 3], 0);
        EXPECT_NEAR(v[i], velocity[i / 3].e[i % 3], 0);
    }
    cr_assert_arr_eq(vtu_array(xml, "connectivity", 48), triangles, 48);
    cr_assert_arr_eq(vtu_array(xml, "offsets", 16), ((int32_t[]){3, 6, 9, 12}), 16);
    cr_assert_arr_eq(vtu_array(xml, "types", 4), "\5\5\5\5", 4);
}

Test(output, the_pvd_is_whole_and_lists_each_frame_with_its_time) {
    write_run("vtu", "body", 2);
    test_contains(
        test_read(test_path("body/a <b> & c.pvd")),
        "<Collection>\n<DataSet timestep=\"0\" file=\"frame_0000.vtu\"/>\n"
        "<DataSet timestep=\"0.25\" file=\"frame_0001.vtu\"/>\n</Collection>\n</VTKFile>");
}

Test(output, a_point_cloud_is_written_as_points) {
    sup_frame frame = frame_in("body", 0);
    frame.rest = (sup_surface){4, 0, rest, NULL};
    test_require(write_frame(test_instance("output", "vtu", NULL), frame));
    const char *xml = test_read(test_path("body/frame_0000.vtu"));
    cr_assert_arr_eq(vtu_array(xml, "connectivity", 16), ((int32_t[]){0, 1, 2, 3}), 16);
    cr_assert_arr_eq(vtu_array(xml, "types", 4), "\1\1\1\1", 4);

    test_require(write_frame(test_instance("output", "ply", NULL), frame));
    sup_bytes content;
    sup_ply ply = {0};
    test_require(
        sup_file_read(test_context(), test_arena(), test_path("body/frame_0000.ply"), &content) &&
        sup_ply_parse(test_context(), test_arena(), "cloud", content, &ply));
    cr_assert_eq(ply.element_count, 1);
    EXPECT_NEAR(sup_ply_property_find(sup_ply_element_find(&ply, "vertex"), "z")->values[3], 4, 0);
}

// The line of peers.py that begins "reader file array:" holds just these numbers.
static void expect_read(const char *printed, const char *reader, const char *array, size_t count,
                        const void *expected, double tolerance) {
    const char *head = sup_format(test_arena(), "%s %s:", reader, array);
    test_contains(printed, head);
    char *at = strstr(printed, head) + strlen(head);
    for (size_t k = 0; k < count; k++) {
        double wanted = ((const double *)expected)[k], found = strtod(at, &at);
        cr_assert(fabs(found - wanted) <= tolerance, "%s number %zu is %.17g, not %.17g", head, k,
                  found, wanted);
    }
    cr_assert_eq(*at, '\n', "%s has more numbers", head);
}
#define EXPECT_READ(printed, reader, array, tolerance, ...)                                        \
    expect_read(printed, reader, array, SUP_COUNT(((double[]){__VA_ARGS__})),                      \
                (double[]){__VA_ARGS__}, tolerance)

// VTK reads PLY in single precision, which these positions fit.
static const sup_vec3 corner[] = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
#define MOVED 0.125, 0, 0, 1, 0.25, 0, 0, 1, -2, 1, 2, 4
#define COLOURS 255, 0, 0, 0, 51, 0, 0, 0, 102, 255, 0, 204

static void write_coloured(const char *folder, size_t triangle_count) {
    static const float colours[] = {1, 0, 0, 0, 0.2F, 0, 0, 0, 0.4F, 1.5F, -1, 0.8F};
    static const char *const formats[] = {"vtu", "ply", "obj"};
    sup_frame frame = frame_in(folder, 0);
    frame.rest = (sup_surface){4, triangle_count, corner, triangles, colours};
    for (size_t k = 0; k < SUP_COUNT(formats); k++)
        test_require(write_frame(test_instance("output", formats[k], NULL), frame));
}

Test(output, meshio_vtk_and_plyfile_read_surfaces_and_clouds_with_their_colours) {
    test_skip_if_sanitized();
    write_coloured("mesh", 4);
    write_coloured("cloud", 0);
    write_run("vtu", "far", 1);
    write_run("ply", "far", 1);
    const char *out = run_peers("read mesh/frame* cloud/frame* far/frame*");
    static const char *const sources[] = {"meshio %s/frame_0000.vtu", "vtk %s/frame_0000.vtu",
                                          "meshio %s/frame_0000.ply", "vtk %s/frame_0000.ply",
                                          "vtk %s/frame_0000.obj"};
    for (size_t k = 0; k < 2 * SUP_COUNT(sources); k++) {
        const char *source = sup_format(test_arena(), sources[k / 2], k % 2 ? "cloud" : "mesh");
        EXPECT_READ(out, source, "points", 0, MOVED);
        if (k % 2 == 0)
            EXPECT_READ(out, source, "triangle", 0, 0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3);
        if (!strstr(source, ".vtu"))
            continue;
        expect_read(out, source, "displacement", 12, displacement, 0);
        expect_read(out, source, "velocity", 12, velocity, 0);
        EXPECT_READ(out, source, "colour", 0, COLOURS);
        if (k % 2)
            EXPECT_READ(out, source, "vertex", 0, 0, 1, 2, 3);
    }
    EXPECT_READ(out, "vtk mesh/frame_0000.ply", "RGB", 0, COLOURS);
    EXPECT_READ(out, "plyfile cloud/frame_0000.ply", "blue", 0, 0, 0, 102, 204);
    EXPECT_READ(out, "plyfile mesh/frame_0000.ply", "vertex_indices", 0, 0, 2, 1, 0, 1, 3, 0, 3, 2,
                1, 2, 3);
    EXPECT_READ(out, "plyfile far/frame_0000.ply", "x", 0, 1e7 + 0.125, 1e7 + 1, 1e7, 1e7 + 1);
    EXPECT_READ(out, "vtk far/frame_0000.vtu", "points", 0, 1e7 + 0.125, 0, 0, 1e7 + 1, 0.25, 0,
                1e7, 1, -2, 1e7 + 1, 2, 4);
    // meshio takes all of a line for the point.
    EXPECT_READ(out, "meshio mesh/frame_0000.obj", "points", 0, 0.125, 0, 0, 1, 0, 0, 1, 0.25, 0, 0,
                0.2, 0, 0, 1, -2, 0, 0, 0.4, 1, 2, 4, 1, 0, 0.8);
}

// Without gravity a body keeps its velocity, whatever its basis.
Test(output, the_frames_of_a_run_hold_its_tetrahedra_and_tags_and_can_be_read_again) {
    test_file("a.node", "5 3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 1 1 1\n");
    test_file("a.ele", "2 4 1\n1 1 2 3 4 3\n2 2 3 4 5 7\n");
    test_require(test_run("out", "bodies: {a: {geometry: {path: a.node, scale: 2}, basis: fem, "
                                 "velocity: [4, 0, 0]}}\ngravity: [0, 0, 0]\ntime: {step: 0.25, "
                                 "steps: 2}\noutput: {every: 1, formats: [vtu]}") == SUP_OK);
    test_contains(SUPPLE(0, "inspect", "out/a/frame_0002.vtu").out,
                  "tag 7: 1 tetrahedra, 2.666667");
    test_skip_if_sanitized();
    const char *out = run_peers("read out/a/a.pvd out/a/frame_0002.vtu");
    EXPECT_READ(out, "series out/a/a.pvd", "times", 0, 0, 0.25, 0.5);
    EXPECT_READ(out, "series out/a/a.pvd", "first", 1e-9, 0, 0, 0, 1, 0, 0, 2, 0, 0);
    for (int k = 0; k < 2; k++) {
        const char *source = k ? "vtk out/a/frame_0002.vtu" : "meshio out/a/frame_0002.vtu";
        EXPECT_READ(out, source, "points", 1e-9, 2, 0, 0, 4, 0, 0, 2, 2, 0, 2, 0, 2, 4, 2, 2);
        EXPECT_READ(out, source, "velocity", 1e-6, 4, 0, 0, 4, 0, 0, 4, 0, 0, 4, 0, 0, 4, 0, 0);
        EXPECT_READ(out, source, "tetra", 0, 0, 1, 2, 3, 1, 2, 3, 4);
        EXPECT_READ(out, source, "tag", 0, 3, 7);
    }
}

// Eight round splats at the corners of a cube, doubled in size and moved 1 m along x.
Test(output, plyfile_meshio_and_vtk_read_the_splats_of_a_run) {
    test_skip_if_sanitized();
    static const char *const names[] = {"x",        "y",        "z",        "scale_0",  "scale_1",
                                        "scale_2",  "opacity",  "f_dc_0",   "f_dc_1",   "f_dc_2",
                                        "f_rest_0", "f_rest_1", "f_rest_2", "f_rest_3", "f_rest_4",
                                        "f_rest_5", "f_rest_6", "f_rest_7", "f_rest_8", "rot_0",
                                        "rot_1",    "rot_2",    "rot_3"};
    enum { KEPT = 19, FIELDS = SUP_COUNT(names) };
    sup_text ply = sup_text_create(test_arena());
    sup_text_add(&ply, "ply\nformat ascii 1.0\nelement vertex 8\n");
    for (size_t f = 0; f < FIELDS; f++)
        sup_text_print(&ply, "property float %s\n", names[f]);
    sup_text_add(&ply, "end_header\n");
    double moved[FIELDS][8], centers[8][3];
    for (size_t k = 0; k < (size_t)8 * FIELDS; k++) {
        size_t s = k / FIELDS, f = k % FIELDS;
        double given = f < 3      ? (double)(s >> f & 1U)
                       : f < 6    ? -1
                       : f < KEPT ? 2 + (double)k / 64
                                  : f == KEPT;
        sup_text_print(&ply, "%.9g%c", given, f + 1 < FIELDS ? ' ' : '\n');
        moved[f][s] = f < 3 ? (centers[s][f] = 2 * given + (f == 0)) : given + (f < 6) * log(2);
    }
    test_file("cube.ply", ply.data);
    test_require(test_run("out",
                          "bodies: {a: {geometry: {path: cube.ply, scale: 2}, basis: affine, "
                          "velocity: [4, 0, 0]}}\ngravity: [0, 0, 0]\ntime: {step: 0.25, "
                          "steps: 1}\noutput: {every: 1, formats: [splats]}") == SUP_OK);
    const char *out = run_peers("read out/a/frame_0001.splats.ply");
    for (size_t f = 0; f < KEPT; f++) {
        expect_read(out, "plyfile out/a/frame_0001.splats.ply", names[f], 8, moved[f], 1e-4);
        if (f >= 3)
            expect_read(out, "meshio out/a/frame_0001.splats.ply", names[f], 8, moved[f], 1e-4);
    }
    expect_read(out, "vtk out/a/frame_0001.splats.ply", "points", 24, centers, 1e-5);
}
