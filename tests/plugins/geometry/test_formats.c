// OBJ, PLY, STL and OFF files: whole, as editors save them, and damaged.
#include <string.h>

#include "core/random.h"
#include "fixtures.h"
#include "plugins/geometry/mesh/formats.h"

// Each file holds this tetrahedron, of volume 4.
static const float corners[4][3] = {{0, 0, 0}, {2, 0, 0}, {0, 3, 0}, {0, 0, 4}};
static const int32_t faces[4][3] = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
#define VERTEX_LINES "0 0 0\n2 0 0\n0 3 0\n0 0 4\n"
#define FACE_LINES "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n"
#define OBJ_VERTICES "v 0 0 0\nv 2 0 0\nv 0 3 0\nv 0 0 4\n"
#define PLY_ELEMENTS                                                                               \
    "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n"                     \
    "element face 4\nproperty list uchar int vertex_indices\nend_header\n"
#define PLY_HEADER "ply\nformat ascii 1.0\n" PLY_ELEMENTS

enum { OBJ, OFF, PLY, STL, TEXT_FORMATS, PLY_LITTLE = TEXT_FORMATS, PLY_BIG, STL_BINARY, FORMATS };

static void add_words(sup_text *file, const void *words, size_t count, bool swapped) {
    for (size_t i = 0; i < 4 * count; i++)
        sup_text_append(file, (const char *)words + (swapped ? i ^ 3U : i), 1);
}

static void add_binary_ply(sup_text *file, bool big) {
    sup_text_print(file, "ply\nformat binary_%s_endian 1.0\n" PLY_ELEMENTS, big ? "big" : "little");
    add_words(file, corners, 12, big);
    for (int f = 0; f < 4; f++) {
        sup_text_add(file, "\3");
        add_words(file, faces[f], 3, big);
    }
}

static void add_binary_stl(sup_text *file) {
    sup_text_print(file, "%-80s", "solid but binary");
    add_words(file, &(uint32_t){4}, 1, false);
    for (int f = 0; f < 4; f++) {
        add_words(file, corners[0], 3, false);
        for (int k = 0; k < 3; k++)
            add_words(file, corners[faces[f][k]], 3, false);
        sup_text_append(file, "\0", 2);
    }
}

static void add_text_stl(sup_text *file) {
    sup_text_add(file, "solid a name\n");
    for (int f = 0; f < 4; f++) {
        sup_text_add(file, "facet normal nan nan nan\n outer loop\n");
        for (int k = 0; k < 3; k++) {
            const float *p = corners[faces[f][k]];
            sup_text_print(file, "  vertex %e %e %e\n", p[0], p[1], p[2]);
        }
        sup_text_add(file, " endloop\nendfacet\n");
    }
    sup_text_add(file, "endsolid\n");
}

static sup_text sample(int format) {
    static const char *const texts[] = {[OBJ] = "mtllib absent.mtl\n" OBJ_VERTICES
                                                "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n",
                                        [OFF] = "OFF\n4 4 6\n" VERTEX_LINES FACE_LINES,
                                        [PLY] = PLY_HEADER VERTEX_LINES FACE_LINES};
    sup_text file = sup_text_create(test_arena());
    if (format < STL)
        sup_text_add(&file, texts[format]);
    else if (format == STL)
        add_text_stl(&file);
    else if (format == STL_BINARY)
        add_binary_stl(&file);
    else
        add_binary_ply(&file, format == PLY_BIG);
    return file;
}

static void expect_tetrahedron(const char *name, const void *data, size_t size) {
    fixture_file(name, data, size);
    const sup_shape *shape = fixture_shape(sup_format(test_arena(), "{path: %s}", name));
    EXPECT_NEAR(fixture_surface_volume(shape), 4, 1e-12);
    EXPECT_NEAR(sup_vec_distance(shape->bounds.max, sup_vec(2, 3, 4)), 0, 0);
    cr_assert_eq(shape->vtable->contents(shape->instance.self, test_arena()).count, 4);
    cr_assert_str_empty(test_notes());
}

static void expect_text(const char *text) { expect_tetrahedron("model", text, strlen(text)); }

Test(formats, each_is_known_by_its_content_whatever_the_file_is_called) {
    static const char *const names[] = {"model", "MODEL.OBJ", "model.stl", "model.ply",
                                        "model.txt"};
    for (int format = 0; format < FORMATS; format++)
        for (size_t n = 0; n < SUP_COUNT(names); n++)
            expect_tetrahedron(names[n], sample(format).data, sample(format).size);
}

Test(formats, text_reads_the_same_however_an_editor_saved_it) {
    static const struct {
        const char *mark, *ending;
        int width, place; // of each character's bytes, and of the one that is not zero
    } ways[] = {{"\xEF\xBB\xBF", "\n", 1}, {"", "\r\n", 1},         {"", "\r", 1},
                {"", " \t\n\n", 1},        {"\xFF\xFE", "\r\n", 2}, {"\xFE\xFF", "\n", 2, 1}};
    for (int format = 0; format < TEXT_FORMATS; format++) {
        sup_text clean = sample(format);
        expect_tetrahedron("model", clean.data, clean.size - 1);
        for (size_t w = 0; w < SUP_COUNT(ways); w++) {
            sup_text saved = sup_text_create(test_arena());
            sup_text_add(&saved, ways[w].mark);
            for (const char *c = clean.data; *c; c++)
                for (const char *d = *c == '\n' ? ways[w].ending : (char[]){*c, 0}; *d; d++)
                    for (int b = 0; b < ways[w].width; b++)
                        sup_text_append(&saved, b == ways[w].place ? d : "", 1);
            expect_tetrahedron("model", saved.data, saved.size);
        }
    }
}

Test(formats, obj_may_have_slashes_colours_comments_continued_lines_and_late_vertices) {
    expect_text(
        "# caf\xE9\no thing\nv 0 0 0 1 0 0\nv +2 0 0 # red\nv 0 3. 0\nvt 0 0\nvn 0 0 1\ng a b\n"
        "usemtl x\ns off\nf 1/1 3/1 2/1\nf -3//1 -2//1 \\\n 4//1\nv 0 0 .4e1\nl 1 2\n"
        "f 1/1/1 4/1/1 3/1/1\nf\t2 3 4\n");
}

Test(formats, off_may_have_colours_comments_and_its_counts_on_the_first_line) {
    expect_text("# a comment\nCOFF\n\n4 5 0\n0 0 0 9 9 9 9\n2 0 0 9 9 9 9\n0 3 0 9 9 9 9\n"
                "0 0 4 9 9 9 9\n2 0 1\n3 0 2 1 0.5 0.5 0.5\n3 0 1 3\n3 0 3 2\n3 1 2 3\n");
    expect_text("OFF4 4 0\n" VERTEX_LINES FACE_LINES);
}

Test(formats, ply_is_read_by_name_past_other_properties_and_elements) {
    expect_text(
        "ply\nformat ascii 1.0\ncomment end_header\nelement camera 1\nproperty int a\n"
        "element vertex 4\nproperty float64 z\nproperty list uint8 float w\nproperty int x\n"
        "property short y\nelement face 4\nproperty list int uint vertex_index\nend_header\n"
        "7\n0 0 0 0\n0 2 nan 1 2 0\n0 0 0 3 99\n4 1 1 0 0\n" FACE_LINES);
}

Test(formats, what_is_no_mesh_is_left_to_other_readers) {
    static const char *const texts[] = {
        "ply\r\nformat ascii 1.0\r\nelement vertex 1\r\nproperty float x\r\nend_header\r\n0\r\n",
        "version: 1\nbodies: {v: {geometry: box}}\n",
        "{\"bodies\": {\"asset\": {}}}",
        "{\"scene\": \"beam.yaml\"}",
        "offset: 1\n",
        "# only a comment\n",
        ""};
    for (size_t i = 0; i < SUP_COUNT(texts); i++) {
        sup_bytes head = {texts[i], strlen(texts[i])};
        cr_assert_not(sup_mesh_recognises("file", head, head.size), "%s", texts[i]);
    }
}

Test(formats, a_bad_file_is_refused_with_its_name_and_the_cause) {
    static const char *const cases[][3] = {
        {"a.obj", "", "the file is empty"},
        {"a.txt", "Dear reader,\n", "it is not a mesh"},
        {"a.obj", "<html>\n", ":1: found '<html>' where an OBJ statement"},
        {"a.obj", OBJ_VERTICES, "4 vertices and no faces"},
        {"a.obj", OBJ_VERTICES "f 1 2 5\nf 1 2 3\n",
         ":5: a face names vertex 5, but the file has 4"},
        {"a.obj", OBJ_VERTICES "f 0 1 2\n", ":5: a face names vertex 0"},
        {"a.obj", OBJ_VERTICES "f -5 1 2\n", ":5: a face names vertex -5"},
        {"a.obj", OBJ_VERTICES "f 1 2 4294967299\n", "names vertex 4294967299"},
        {"a.obj", OBJ_VERTICES "f 1 2\n", ":5: the line ends where a face's third corner"},
        {"a.obj", OBJ_VERTICES "f 1 2 3.5\n", "found '3.5'"},
        {"a.obj", OBJ_VERTICES "f 1/1/1 2/2/2 3/", "cut off within a face"},
        {"a.obj", OBJ_VERTICES "f 1 2 3", "the file is cut off"},
        {"a.obj", OBJ_VERTICES "f 1 1 2\n", "none of its faces has an area"},
        {"a.obj", OBJ_VERTICES "surf 0 1 0 1 1 2 3 4\n", "free-form"},
        {"a.obj", "v 0 0 0\r\nv 0 nan 0\r\n", ":2: found 'nan' where a finite coordinate"},
        {"a.obj", "v 0,5 0 0\n", "found '0,5'"},
        {"a.obj", "v 1e200 0 0\n", "must be finite and below"},
        {"a.off", "OFF\n4 1 0\n" VERTEX_LINES "3 0 1 4\n", ":7: a face names vertex 4"},
        {"a.off", "OFF\n4 3 0\n" VERTEX_LINES FACE_LINES, "its counts are wrong"},
        {"a.off", "OFF\n-4 4 0\n", "found '-4' where the number of vertices"},
        {"a.ply", PLY_HEADER VERTEX_LINES "3 0 1 -1\n" FACE_LINES, "its counts are wrong"},
        {"a.ply", PLY_HEADER VERTEX_LINES "3 0 1 2\n3 0 1 2\n3 0 1 2\n3 0 1 4\n", "names vertex 4"},
        {"a.ply", PLY_HEADER "0 0 0\n0 inf 0\n1 0 0\n0 0 1\n" FACE_LINES,
         "vertex 2 of 4 is (0, inf"},
        {"a.ply", "ply\nformat ascii 1.0\nelement vertex 9e15\nproperty float x\nend_header\n",
         "cut off"},
        {"a.ply", "ply\nformat ascii 1.0\nelement vertex 1\nproperty real x\n", ":4: found 'real'"},
        {"a.ply", "ply\n" PLY_ELEMENTS, "no 'format' line"},
        {"a.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nendloop\n",
         ":5: found 'endloop'"},
    };
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        test_file(cases[i][0], cases[i][1]);
        fixture_refused(cases[i][0], cases[i][2]);
    }
}

Test(formats, a_file_cut_off_anywhere_is_refused_or_for_obj_noted) {
    for (int format = 0; format < FORMATS; format++) {
        sup_text whole = sample(format);
        for (size_t size = 0; size < whole.size - (format < TEXT_FORMATS); size++) {
            const char *name = sup_format(test_arena(), "cut-%zu", size);
            fixture_file(name, whole.data, size);
            // An OBJ file states no counts, so one cut between faces is a sound, open mesh.
            if (format == OBJ && fixture_try(sup_format(test_arena(), "{path: %s}", name)))
                test_contains(test_notes(), sup_format(test_arena(), "%s ", name));
            else
                fixture_refused(name, "");
        }
    }
}

Test(formats, only_a_file_without_counts_is_suspected_of_lacking_faces) {
    fixture_mesh("OFF\n4 1 0\n" VERTEX_LINES "3 0 1 2");
    cr_assert_null(strstr(test_notes(), "cut off"));
    fixture_mesh(OBJ_VERTICES "f 1 2 3\n");
    test_contains(test_notes(), "model may be cut off");
}

Test(formats, damaged_bytes_give_bad_input_or_a_sound_mesh) {
    sup_random random = sup_random_create(1, 0);
    for (int trial = 0; trial < 1400; trial++) {
        sup_text file = sample(trial % FORMATS);
        uint64_t bits = sup_random_next(&random);
        file.data[(bits >> 8U) % file.size] = (char)(trial % 2 ? bits : '0' + bits % 10);
        fixture_file("model", file.data, file.size);
        const sup_shape *shape = fixture_try("{type: mesh, path: model}");
        if (shape)
            cr_assert(isfinite(fixture_distance(shape, sup_vec(0.3, 0.4, 0.5))), "trial %d", trial);
        else
            cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
    }
}
