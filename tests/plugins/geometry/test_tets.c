// Volume meshes: every format and encoding, what is mended, and what is refused.
#include <stdio.h>
#include <string.h>

#include "cli/program.h"
#include "core/context.h"
#include "core/random.h"
#include "fixtures.h"
#include "plugins/geometry/tets/formats.h"
#include "plugins/geometry/tets/split.h"

// Each file holds two tetrahedra, tagged 3 and 7, of volumes 1/6 and 1/3.
// clang-format off
#define POINTS "0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 1 1\n"
#define NODES "1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 1 1 1\n"
#define GMSH(version) "$MeshFormat\n" version " 0 8\n$EndMeshFormat\n"
#define GMSH_2(count, elements)                                                                    \
    GMSH("2.2") "$Nodes\n5\n" NODES "$EndNodes\n$Elements\n" #count "\n" elements "$EndElements\n"
#define VTK "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n"
#define VTK_PAIR VTK "POINTS 5 float\n" POINTS "CELLS 2 10\n4 0 1 2 3\n4 1 2 3 4\nCELL_TYPES 2\n"
#define ARRAY(name, numbers) "<DataArray type='Int32' Name='" name "'>" numbers "</DataArray>"
#define PIECE(points, tag)                                                                         \
    "<Piece NumberOfPoints='4' NumberOfCells='1'><Points>" ARRAY("", points) "</Points><Cells>"    \
    ARRAY("connectivity", "0 1 2 3") ARRAY("offsets", "4") ARRAY("types", "10")                    \
    "</Cells><CellData>" ARRAY("part", tag) "</CellData></Piece>\n"
#define VTU(pieces)                                                                                \
    "<VTKFile type='UnstructuredGrid'><UnstructuredGrid>\n" pieces "</UnstructuredGrid></VTKFile>\n"

static const char *const pairs[] = {
    GMSH_2(4, "1 15 0 1\n2 2 2 9 1 1 2 3\n3 4 2 3 1 1 2 3 4\n4 4 4 7 2 1 1 2 3 4 5\n"),
    GMSH_2(2, "1 4 2 0 3 1 2 3 4\n2 4 2 0 7 2 3 4 5\n") "$Other\n$Nodes 1\n$EndOther\n",
    "$Comments\nby hand\n$EndComments\n" GMSH("4.1")
    "$PhysicalNames\n2\n3 3 \"soft #1\"\n2 7 \"skin\"\n$EndPhysicalNames\n"
    "$Entities\n1 0 0 1\n1 0 0 0 0\n1 0 0 0 1 1 1 2 3 4 1 -1\n$EndEntities\n"
    "$PartitionedEntities\n2\n0\n0 0 0 1\n2 3 1 1 2 0 0 0 1 1 1 1 7 0\n$EndPartitionedEntities\n"
    "$Nodes\n2 5 2 90\n1 1 1 1\n90\n0 0 0 0.5\n3 1 0 4\n2\n30\n4\n5\n1 0 0\n0 1 0\n0 0 1\n1 1 1\n"
    "$EndNodes\n$Elements\n2 2 1 2\n3 1 4 1\n1 90 2 30 4\n3 2 4 1\n2 2 30 4 5\n$EndElements\n",
    "# by hand\nMeshVersionFormatted 2\nDimension\n3\nVertices 5\n0 0 0 1\n1 0 0 1\n0 1 0 1\n"
    "0 0 1 1\n1 1 1 1\nCorners 2\n1 2\nTriangles\n1\n1 2 3 9\nTetrahedra\n2\n1 2 3 4 3\n"
    "2 3 4 5 7\nEnd\n",
    VTK_PAIR "10 10\nPOINT_DATA 5\nNORMALS n float\n" POINTS "CELL_DATA 2\nSCALARS id int\n"
    "LOOKUP_TABLE default\n1 2\nCOLOR_SCALARS c 1\n0.5 1\nFIELD f 1\nMaterial 1 2 int\n3 7\n",
    VTU(PIECE("0 0 0 1 0 0 0 1 0 0 0 1", "3") PIECE("1 0 0 0 1 0 0 0 1 1 1 1", "7"))};
// clang-format on

static const sup_shape *shape_of(const char *name) {
    return fixture_shape(sup_format(test_arena(), "{path: '%s'}", name));
}

static sup_tets tets_of(const sup_shape *shape) {
    cr_assert_str_eq(shape->instance.plugin->name, "tets");
    return shape->vtable->tets(shape->instance.self);
}

static double volume_of(sup_tets tets) {
    double volume = 0;
    for (size_t t = 0; t < tets.count; t++) {
        cr_assert_gt(sup_tet_volume(&tets, t), 0);
        volume += sup_tet_volume(&tets, t);
    }
    return volume;
}

static void expect_pair(const char *name) {
    const sup_shape *shape = shape_of(name);
    sup_tets tets = tets_of(shape);
    cr_assert(tets.vertex_count == 5 && tets.count == 2, "%s", name);
    cr_assert_arr_eq(tets.corners, ((uint32_t[]){0, 1, 2, 3, 1, 2, 3, 4}), 32, "%s", name);
    EXPECT_NEAR(volume_of(tets), 0.5, 1e-15);
    EXPECT_NEAR(fixture_surface_volume(shape), 0.5, 1e-12);
    double tags[3];
    shape->vtable->value(shape->instance.self, 3,
                         (sup_vec3[]){{{0.1, 0.1, 0.1}}, {{0.5, 0.5, 0.5}}, {{2, 2, 2}}}, tags);
    cr_assert_arr_eq(tags, ((double[]){3, 7, 7}), sizeof tags, "%s", name);
}

// What inspect would say of a file.
static const char *report_of(const sup_shape *shape) {
    sup_contents contents = shape->vtable->contents(shape->instance.self, test_arena());
    sup_text text = sup_text_create(test_arena());
    for (int list = 0; list < 2; list++)
        for (const char *const *line = list ? contents.facts : contents.warnings; *line; line++)
            sup_text_print(&text, "%s\n", *line);
    sup_text_add(&text, test_notes());
    return text.data;
}

Test(tets, each_text_format_is_told_by_its_content_however_it_was_saved) {
    for (size_t k = 0; k < SUP_COUNT(pairs); k++) {
        test_file("model", pairs[k]);
        expect_pair("model");
        sup_text windows = sup_text_create(test_arena());
        sup_text_add(&windows, "\xFF\xFE");
        for (const char *c = pairs[k]; *c; c++)
            sup_text_append(&windows, *c == '\n' ? " \0\r\0\n" : (char[]){*c, 0},
                            *c == '\n' ? 6 : 2);
        fixture_file("MODEL.VTU", windows.data, windows.size);
        expect_pair("MODEL.VTU");
    }
    test_file("model", pairs[2]);
    test_contains(report_of(shape_of("model")),
                  "exact volume: 0.5 m^3\ntags: 2, from 'physical'\ntag 3 (soft #1): 1 tetrahedra, "
                  "0.1666667 m^3\ntag 7: 1 tetrahedra, 0.3333333 m^3\n");
    EXPECT_NEAR(tets_of(fixture_shape("{path: model, tags: entity}")).tags[1], 1, 0);
}

Test(tets, tetgen_is_read_by_either_name_from_0_or_1_and_both_files_are_in_the_key) {
    test_file("a.1.node", "# nodes\n5 3 0 0\n" NODES);
    test_file("a.1.ele", "2 4 2\n1 1 2 3 4 0.5 3\n2 2 3 4 5 0.5 7 # last\n");
    test_file("B.NODE",
              "5 3 1 1\n0 0 0 0 .5 1\n1 1 0 0 .5 1\n2 0 1 0 .5 1\n3 0 0 1 .5 1\n4 1 1 1 .5 1\n");
    test_file("B.ELE", "2 4 1\n0 0 1 2 3 3\n1 1 2 3 4 7");
    const char *names[] = {"a.1.node", "a.1.ele", "B.NODE", "B.ELE"};
    for (size_t k = 0; k < SUP_COUNT(names); k++)
        expect_pair(names[k]);
    test_contains(test_notes(), "B.ELE may be cut off");
    sup_hash keys[2] = {0};
    for (int k = 0; k < 2; k++) {
        test_require(sup_node_hash(test_context(), test_config("geometry", "a.1.node"), &keys[k]));
        test_file("a.1.ele", "1 4 0\n1 1 2 3 4\n");
    }
    cr_assert_arr_neq(&keys[0], &keys[1], sizeof *keys);
}

Test(tets, big_endian_gmsh_is_read) {
    sup_text file = sup_text_create(test_arena());
    // In the pattern, a capital after '%' is a 32-bit integer from 0, and a digit is a double.
    for (const char *c =
             "$MeshFormat\n2.2 1 8\n%B\n$EndMeshFormat\n$Nodes\n5\n%B%0%0%0%C%1%0%0%D%0%1"
             "%0%E%0%0%1%F%1%1%1\n$EndNodes\n$Elements\n2\n%E%C%B%B%D%B%C%D%E%C%H%C%D%E%F"
             "\n$EndElements\n";
         *c; c++)
        if (*c != '%')
            sup_text_append(&file, c, 1);
        else if (*++c >= 'A')
            sup_text_append(&file, (char[]){0, 0, 0, (char)(*c - 'A')}, 4);
        else
            sup_text_append(&file, *c == '1' ? "\x3F\xF0\0\0\0\0\0" : "\0\0\0\0\0\0\0", 8);
    fixture_file("model", file.data, file.size);
    expect_pair("model");
}

// Whatever is read must be sound, and whatever is refused must be so by name.
static size_t tets_in(const char *name, sup_bytes bytes) {
    const char *path = test_path(name);
    (void)remove(path); // truncating a file makes some file systems wait for the disk
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes.data, 1, bytes.size, file) == bytes.size && fclose(file) == 0);
    sup_arena *scratch = sup_arena_create(test_arena());
    sup_cells mesh;
    bool read = sup_cells_read(test_context(), scratch, path, &mesh);
    size_t count = read ? sup_cells_split(scratch, &mesh, NULL).tets.count : 0;
    if (!read && (test_context()->status != SUP_BAD_INPUT ||
                  !strstr(test_context()->message, sup_path_stem(scratch, path))))
        cr_assert_fail("%s: %s", name, test_context()->message);
    sup_arena_destroy(scratch);
    return count;
}

static void cut_and_mutate(const char *name, sup_bytes whole, size_t stride) {
    for (size_t size = 0; size < whole.size; size += stride)
        if (tets_in(name, (sup_bytes){whole.data, size}) % 2)
            cr_assert_fail("%s is read in part when cut at %zu", name, size);
    sup_random random = sup_random_create(4, whole.size);
    for (int trial = 0; trial < 40 && whole.size > 0; trial++) {
        char *bytes = sup_copy(test_arena(), whole.data, whole.size, 1);
        uint64_t bits = sup_random_next(&random);
        bytes[bits % whole.size] = (char)(trial % 2 ? bits >> 56U : '0' + (bits >> 56U) % 10);
        cr_assert_leq(tets_in(name, (sup_bytes){bytes, whole.size}), 12);
    }
    cr_assert_eq(tets_in(name, whole), 2);
}

Test(tets, text_that_is_cut_anywhere_or_mutated_is_refused_or_sound) {
    for (size_t k = 0; k < SUP_COUNT(pairs); k++)
        cut_and_mutate("model", (sup_bytes){pairs[k], strlen(pairs[k])}, 1);
}

Test(tets, what_meshio_and_vtk_write_is_read_in_every_encoding_and_never_in_part) {
    char *names = sup_format(test_arena(), "%s", run_peers("write")), *rest = NULL;
    size_t count = 0;
    for (char *name = strtok_r(names, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest)) {
        expect_pair(name);
        sup_bytes whole;
        test_require(sup_file_read(test_context(), test_arena(), test_path(name), &whole));
        cut_and_mutate(name, whole, 47);
        count++;
    }
    cr_assert_eq(count, 32);
}

Test(tets, unsound_elements_are_mended_and_reported) {
    test_file("model",
              GMSH("2.2") "$Nodes\n8\n" NODES
                          "6 -0 0 1\n7 50 0 0\n8 .5 .5 0\n$EndNodes\n$Elements\n4\n"
                          "1 4 1 3 1 2 4 3\n2 11 1 7 2 3 6 5 8 8 8 8 8 8\n3 4 1 9 4 3 2 1\n"
                          "4 4 1 9 1 2 3 8\n$EndElements\n");
    expect_pair("model");
    const char *report = report_of(shape_of("model"));
    const char *parts[] = {"inside out are turned (1)", "count once (1)",
                           "uses are left out (1)",     "straight edges (1)",
                           "joined to it (1)",          "without volume are left out (1)"};
    for (size_t k = 0; k < SUP_COUNT(parts); k++)
        test_contains(report, parts[k]);
}

Test(tets, faces_that_meet_at_a_hanging_node_are_not_surface) {
    test_file("model", GMSH("2.2") "$Nodes\n6\n" NODES "6 .5 .5 0\n$EndNodes\n$Elements\n3\n"
                                   "1 4 0 1 2 3 4\n2 4 0 2 6 4 5\n3 4 0 6 3 4 5\n$EndElements\n");
    EXPECT_NEAR(fixture_distance(shape_of("model"), sup_vec(0.3, 0.3, 0.35)), -0.3, 1e-12);
    test_contains(test_notes(), "'fem' cannot join the two unless it is given a 'cell' (3)");
}

// A cube of 2 x 2 x 2 cells, each a hexahedron, a voxel, two wedges or three pyramids, with its
// nodes numbered at random. Pyramids and wedges take the diagonals that their neighbours have.
Test(tets, other_cells_are_cut_so_that_neighbours_share_faces) {
    static const struct {
        int type;
        const char *cells; // corners, as x + 2 y + 4 z
    } kinds[] = {
        {12, "01324576"}, {11, "01234567"}, {13, "013457 032476"}, {14, "13750 26730 45760"}};
    for (uint64_t seed = 0; seed < 24; seed++) {
        sup_random random = sup_random_create(seed, 0);
        unsigned place[27] = {0}, number[27], size = (unsigned)strcspn(kinds[seed % 4].cells, " ");
        for (unsigned n = 1; n < 27; n++) {
            unsigned other = (unsigned)(sup_random_next(&random) % (n + 1));
            place[n] = place[other];
            place[other] = n;
        }
        sup_text text = sup_text_create(test_arena());
        sup_text_add(&text, VTK "POINTS 27 int\n");
        for (unsigned n = 0; n < 27; n++) {
            sup_text_print(&text, "%u %u %u\n", place[n] % 3, place[n] / 3 % 3, place[n] / 9);
            number[place[n]] = n;
        }
        unsigned each = ((unsigned)strlen(kinds[seed % 4].cells) + 1) / (size + 1);
        sup_text_print(&text, "CELLS %u %u\n", 8 * each, 8 * each * (size + 1));
        for (unsigned c = 0; c < 8 * each * size; c++) {
            unsigned cell = c / (each * size), k = c % (each * size);
            unsigned corner = (unsigned)kinds[seed % 4].cells[k + k / size] - '0', at = 0;
            for (unsigned i = 0, step = 1; i < 3; i++, step *= 3) // mirrored from cell to cell
                at += step * (cell >> i & 1U ? 2 - (corner >> i & 1U) : corner >> i & 1U);
            sup_text_print(&text, "%s %u", k % size ? "" : sup_format(test_arena(), "\n%u", size),
                           number[at]);
        }
        sup_text_print(&text, "\nCELL_TYPES %u\n", 8 * each);
        for (unsigned c = 0; c < 8 * each; c++)
            sup_text_print(&text, "%d\n", kinds[seed % 4].type);
        test_file("model", text.data);
        sup_tets_tree tree = sup_tets_tree_create(test_arena(), tets_of(shape_of("model")));
        EXPECT_NEAR(volume_of(tree.tets), 8, 1e-13);
        size_t buried = 0;
        cr_assert_eq(sup_tets_boundary(test_arena(), &tree, &buried).triangle_count, 48);
        cr_assert_eq(buried, 0);
    }
    test_contains(test_notes(), "are cut into tetrahedra (8)");
}

Test(tets, tags_names_other_values) {
    test_file("model", pairs[4]);
    test_contains(report_of(shape_of("model")), "other values that 'tags' can name: 'id'");
    EXPECT_NEAR(tets_of(fixture_shape("{path: model, tags: id}")).tags[1], 2, 0);
    cr_assert_null(fixture_try("{path: model, tags: part}"));
    test_contains(test_context()->message, "no values named 'part'; use one of 'id', 'Material'");
}

Test(tets, bad_files_are_refused_with_their_name_and_the_cause) {
    static const char *const cases[][3] = {
        {"a.msh", GMSH("4"), ":2: version 4 of Gmsh's format"},
        {"a.msh", "$NOD\n", "'$NOD' where the $MeshFormat"},
        {"a.msh", GMSH("2.2") "$Nodes\n99999999999\n", "the number of nodes is 99999999999"},
        {"a.msh", GMSH_2(1, "1 4 0 1 2 3 6\n"), ":14: a cell uses node 6"},
        {"a.msh", GMSH_2(1, "1 71 0 1\n"), "Gmsh's type 71"},
        {"a.msh", GMSH_2(1, "1 2 0 1 2 3\n"), "no tetrahedra, only 1 points, lines or faces"},
        {"a.msh", GMSH_2(1, "1 4 0 1 2 3 3\n"), "none of its cells has a volume"},
        {"a.msh",
         GMSH_2(5, "1 4 0 1 2 3 4\n2 4 0 1 2 3 5\n3 4 0 1 2 4 5\n4 4 0 1 3 4 5\n5 4 0 2 3 4 5\n"),
         "overlap"},
        {"a.msh", GMSH("2.2") "$Nodes\n1\n1 0 nan 0\n", "must be finite"},
        {"a.msh",
         GMSH("2.2") "$Nodes\n6\n" NODES "2 2 2 2\n$EndNodes\n$Elements\n1\n1 4 0 1 2 3 4\n",
         "two nodes have the number 2"},
        {"a.mesh", "MeshVersionFormatted 1\nDimension 2\n", "2 dimensions"},
        {"a.mesh", "MeshVersionFormatted 1\nTetrahedraP3 0\n", "TetrahedraP3 cannot be read"},
        {"lone.node", "5 3\n" NODES, "put lone.ele beside it"},
        {"a.ele", "1 4\n1 1 2 3 4\n2 2 3 4 5\n", ":3: it has more lines"},
        {"a.ele", "2 4\n1 1 2 3\n2 2 3 4 5\n", ":2: the line ends"},
        {"a.vtk", "# vtk DataFile Version 3.0\nx\nASCII\nDATASET POLYDATA\n",
         "'POLYDATA' where UNSTRUCTURED_GRID"},
        {"a.vtk", VTK_PAIR "10 42\n", "polyhedra of VTK's type 42"},
        {"a.vtk", VTK_PAIR "10 12\n", "a cell with 8 corners lists 4 nodes"},
        {"a.vtk", VTK_PAIR "10 1", "cut off"},
        {"a.vtp", "<VTKFile type='PolyData'/>", "it holds a PolyData"},
        {"a.vtu", "<VTKFile type='UnstructuredGrid' compressor='vtkLZ4DataCompressor'/>", "vtkLZ4"},
        {"a.vtu", VTU(PIECE("0 0 0", "1")), ":2: the array '' does not hold the 12 numbers"},
        {"a.vtu", VTU("<a></b>"), "not sound XML"}};
    test_file("a.node", "5 3\n" NODES);
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        test_file(cases[k][0], cases[k][1]);
        cr_assert_null(fixture_try(cases[k][0]), "%s", cases[k][2]);
        cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[k][0]);
        test_contains(test_context()->message, cases[k][2]);
    }
}

// The figures were measured by other tools.
Test(tets, real_files_have_their_counts_boxes_and_volumes) {
    static const struct {
        const char *name;
        size_t nodes, tets;
        double volume;
        sup_box box;
    } files[] = {
        {"torus_22_ascii.msh",
         200,
         491,
         0.07265445,
         {{{-0.5, -0.5, -0.095106}}, {{0.5, 0.5, 0.095106}}}},
        {"bar-651_41_ascii.msh", 292, 651, 5, {{{0, 0, 0}}, {{10, 0.5, 1}}}},
        {"mat20x20_41_ascii.msh",
         800,
         2166,
         0.013,
         {{{-0.5, -0.0065, -0.5}}, {{0.5, 0.0065, 0.5}}}},
        {"sphere1K_41_ascii.msh",
         1760,
         6851,
         0.518477,
         {{{-0.49882, -0.49928, -0.49899}}, {{0.49958, 0.49774, 0.49809}}}},
        {"torus_41_ascii.msh",
         200,
         491,
         0.07265445,
         {{{-0.5, -0.5, -0.095106}}, {{0.5, 0.5, 0.095106}}}},
        {"bunny_41_ascii.msh",
         4670,
         19379,
         6.010398,
         {{{-1.8905, -0.33792, -1.2357}}, {{1.2194, 2.7415, 1.1802}}}},
        {"box_cavity_22_binary.msh",
         91,
         251,
         1.223664e-05,
         {{{-0.0125, -0.0125, -0.0125}}, {{0.012513, 0.0125, 0.0125}}}},
        {"bar_41_binary.msh", 1088, 3646, 10, {{{0, 0, 0}}, {{10, 1, 1}}}},
        {"sphere_P2_41_binary.msh",
         80,
         30,
         2.862089,
         {{{-0.9956, -0.99728, -1}}, {{1.0011, 0.98946, 1}}}},
        {"multimaterial_22_ascii.msh", 8, 5, 0.8333333, {{{-1.5, 0, -0.5}}, {{1.5, 1, 0.5}}}},
        {"multimaterial_22_binary.msh", 8, 5, 0.8333333, {{{-1.5, 0, -0.5}}, {{1.5, 1, 0.5}}}},
        {"multimaterial_41_ascii.msh", 8, 5, 0.8333333, {{{-1.5, 0, -0.5}}, {{1.5, 1, 0.5}}}},
        {"multimaterial_41_binary.msh", 8, 5, 0.8333333, {{{-1.5, 0, -0.5}}, {{1.5, 1, 0.5}}}},
        {"square_beam.mesh", 739, 2886, 40000, {{{-10, -10, -50}}, {{10, 10, 50}}}},
        {"armadillo_4k.node",
         1180,
         3717,
         1.8596,
         {{{-1.2641, -1.0808, -1.1709}}, {{1.2742, 1.9485, 1.1445}}}},
        {"tire_binary.vtk",
         1430,
         4111,
         0.08264924,
         {{{-0.14433, -0.39042, -0.39063}}, {{0.14433, 0.39051, 0.39063}}}},
        {"letter_A_ascii.vtk",
         413,
         1116,
         14.41556,
         {{{25.03, -0.5, -5.9869}}, {{31.254, 0.49999, -0.16415}}}},
        {"armadillo_ascii.vtu",
         1446,
         4406,
         231.2143,
         {{{-6.337, -5.4025, -5.7619}}, {{6.3317, 9.6925, 5.7606}}}},
        {"tetra_tiny.vtu", 35, 96, 8, {{{0, 0, 0}}, {{2, 2, 2}}}}};
    for (size_t k = 0; k < SUP_COUNT(files); k++) {
        const sup_shape *shape =
            shape_of(test_data(sup_format(test_arena(), "tets/%s", files[k].name)));
        sup_contents contents = shape->vtable->contents(shape->instance.self, test_arena());
        cr_assert(contents.count == files[k].nodes && tets_of(shape).count == files[k].tets, "%s",
                  files[k].name);
        EXPECT_NEAR(volume_of(tets_of(shape)) / files[k].volume, 1, 1e-6);
        EXPECT_NEAR(fixture_surface_volume(shape) / files[k].volume, 1, 1e-6);
        double error = sup_vec_distance(contents.bounds.min, files[k].box.min) +
                       sup_vec_distance(contents.bounds.max, files[k].box.max);
        EXPECT_NEAR(error / sup_box_size(files[k].box), 0, 2e-4);
    }
}
