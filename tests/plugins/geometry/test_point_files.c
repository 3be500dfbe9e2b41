// Files of points, in every form that they come in, and cut off or damaged.
#include <lzf.h>
#include <string.h>

#include "core/npy.h"
#include "core/random.h"
#include "fixtures.h"
#include "plugins/geometry/points/formats.h"

enum { ROWS = 6, WIDTH = 9 };

// x, y, z; a normal; a colour.
static const double rows[ROWS][WIDTH] = {{665171.375, 5648340.499, 233.5, 0, -1, 0, 255, 0, 51},
                                         {1.5, -2, 3, 0.6, 0, -0.8, 0, 102, 255},
                                         {-1, 2.25, 0, -1, 0, 0, 10, 20, 30},
                                         {4, 5, -6.5, 0, 0, 1, 200, 100, 0},
                                         {7, 8, 9, 0, 0.8, 0.6, 1, 2, 3},
                                         {0, 0, 0.125, 1, 0, 0, 128, 128, 128}};

static bool try_read(const char *path, sup_point_file *file) {
    *file = (sup_point_file){test_context(), test_arena(), test_arena(), path};
    return sup_point_file_read(file);
}

static void expect_rows(const char *path, bool normals, bool colours) {
    const sup_plugin *reader = sup_reader_find(test_context(), path);
    test_require(reader);
    cr_assert_str_eq(reader->name, "points");
    sup_point_file file;
    test_require(try_read(path, &file));
    cr_assert(file.count == ROWS && !file.normals == !normals && !file.colours == !colours, "%s",
              test_read(path));
    for (size_t k = 0; k < (size_t)3 * ROWS; k++) {
        EXPECT_NEAR(file.points[k / 3].e[k % 3], rows[k / 3][k % 3], 0);
        if (normals)
            EXPECT_NEAR(file.normals[k / 3].e[k % 3], rows[k / 3][3 + k % 3], 1e-7);
        if (colours)
            EXPECT_NEAR(file.colours[k], rows[k / 3][6 + k % 3] / 255, 1e-7);
    }
}

// A digit of `form` stands for that column of `rows`, and '#' for the row's number.
static char *text_of(const char *head, const char *form) {
    sup_text text = sup_text_create(test_arena());
    sup_text_add(&text, head);
    for (size_t r = 0; r < ROWS; r++)
        for (const char *c = form; *c; c++) {
            if (*c == '#' || (*c >= '0' && *c <= '8'))
                sup_text_print(&text, "%.12g", *c == '#' ? (double)r : rows[r][*c - '0']);
            else
                sup_text_append(&text, c, 1);
        }
    return text.data;
}

Test(point_files, columns_of_text_are_found_by_name_or_by_their_look) {
    static const char *const cases[][3] = {
        {"a.xyz", "", "0 1 2\n"},
        {"a.XYZ", "\xEF\xBB\xBF# a scan\r\n\r\n", "  0\t1\t2 6 7 8 \r\n"},
        {"a.dat", "", "0 1 2 3 4 5\r"},
        {"a.txt", "", "0, 1, 2, 6, 7, 8, 3, 4, 5\n"},
        {"a.asc", "//X Y Z Nx Ny Nz R G B\n", "0 1 2 3 4 5 6 7 8\n"},
        {"a.pts", "6\n", "0 1 2 -# 6 7 8\n"},
        {"a.xyz", "", "0 1 2 6 7 8 99\n"},
        {"a.csv", "Survey, 3 May\n,\"z\",\"X (m)\",y,note\n", "#,2,\"0\",1,post\n,,,,\n"},
        {"a.csv", "x;y;z;red;green;blue\n", "0;1;2;6;7;8;\n"},
        {"a.ply",
         "ply\r\nformat ascii 1.0\r\nelement vertex 6\r\nproperty uchar red\r\nproperty uchar "
         "green\r\n"
         "property uchar blue\r\nproperty double x\r\nproperty double y\r\nproperty double z\r\n"
         "element face 0\r\nproperty list uchar int vertex_indices\r\nend_header\r\n",
         "6 7 8 0 1 2\r\n"},
        {"a.txt",
         "VERSION .7\nFIELDS x y z h normal_x normal_y normal_z\nCOUNT 1 1 1 2 1 1 1\nWIDTH "
         "1\nHEIGHT 7\n"
         "DATA ascii\nnan nan nan 0 0 0 0 0\n",
         "0 1 2 # # 3 4 5\n"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++)
        expect_rows(test_file(cases[k][0], text_of(cases[k][1], cases[k][2])),
                    strchr(cases[k][2], '3'), strchr(cases[k][2], '6'));
    for (const char *const *form = (const char *const[]){"0;1;2\n", "0\t1\t2\n", NULL}; *form;
         form++) {
        char *text = text_of("", *form);
        for (char *point = strchr(text, '.'); point; point = strchr(point, '.'))
            *point = ',';
        expect_rows(test_file("commas.csv", text), false, false);
    }
    test_require(sup_npy_write(test_context(), test_path("a.npy"),
                               &(sup_array){2, {ROWS, WIDTH}, (double *)rows}));
    expect_rows(test_path("a.npy"), true, true);
}

static sup_text binary_pcd(bool compressed) {
    sup_text file = sup_text_create(test_arena()), data = sup_text_create(test_arena());
    sup_text_print(&file,
                   "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z _ rgb\nSIZE 8 8 8 1 4\nTYPE F F F U F\n"
                   "COUNT 1 1 1 4 1\nWIDTH 6\nHEIGHT 1\nPOINTS 6\nDATA binary%s\n",
                   compressed ? "_compressed" : "");
    for (size_t k = 0; k < (size_t)5 * ROWS; k++) {
        const double *row = rows[compressed ? k % ROWS : k / 5];
        size_t field = compressed ? k / ROWS : k % 5;
        uint32_t colour = field == 4 ? (uint32_t)(65536 * row[6] + 256 * row[7] + row[8]) : 0;
        sup_text_append(&data, field < 3 ? (const void *)&row[field] : &colour, field < 3 ? 8 : 4);
    }
    char packed[512];
    uint32_t sizes[] = {lzf_compress(data.data, (unsigned)data.size, packed, sizeof packed),
                        (uint32_t)data.size};
    sup_text_append(&file, sizes, compressed ? sizeof sizes : 0);
    sup_text_append(&file, compressed ? packed : data.data, compressed ? sizes[0] : data.size);
    return file;
}

Test(point_files, binary_pcd_is_read_whole_refused_when_cut_and_survives_damage) {
    sup_random random = sup_random_create(1, 0);
    for (int compressed = 0; compressed < 2; compressed++) {
        sup_text whole = binary_pcd(compressed);
        expect_rows(fixture_file("a.pcd", whole.data, whole.size), false, true);
        sup_point_file file;
        for (size_t size = 0; size < whole.size; size++) {
            cr_assert(!try_read(fixture_file("a.pcd", whole.data, size), &file), "%zu", size);
            test_contains(test_context()->message, "a.pcd");
        }
        for (int trial = 0; trial < 120 && whole.size > 0; trial++) {
            char *damaged = sup_copy(test_arena(), whole.data, whole.size, 1);
            damaged[sup_random_next(&random) % whole.size] =
                "0129 \n\xFF"[sup_random_next(&random) % 8];
            if (try_read(fixture_file("a.pcd", damaged, whole.size), &file))
                cr_assert(file.count >= 1 && file.count <= ROWS);
            else
                test_contains(test_context()->message, "a.pcd");
        }
    }
}

Test(point_files, a_colour_of_pcd_text_is_a_whole_number_or_the_float_of_its_bits) {
    sup_point_file file;
    test_require(try_read(
        test_file(
            "a.pcd",
            "FIELDS x y z rgb\nPOINTS 2\nDATA ascii\n0 0 0 4294901811\n0 0 1 2.3418123e-38\n"),
        &file));
    for (size_t k = 0; k < 6; k++)
        EXPECT_NEAR(file.colours[k], rows[0][6 + k % 3] / 255, 1e-7);
}

static void expect_refusal(const char *name, const char *cause) {
    cr_assert(!fixture_try(name), "%s", cause);
    cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
    test_contains(test_context()->message, name);
    test_contains(test_context()->message, cause);
}

Test(point_files, what_cannot_be_read_is_refused_by_name) {
    static const char *const cases[][3] = {
        {"a.xyz", "0 0 0\n1 0 0\n0 1", "a.xyz:3: the file is cut off"},
        {"a.xyz", "0 0 0\n1 0 0 4\n0 1 0\n", "a.xyz:2: this line has 4 columns"},
        {"a.xyz", "0 0 0\n1 O 0\n0 1 0\n", "a.xyz:2: found 'O'"},
        {"a.csv", "x,y,z\n0,0,0\n1,,0\n", "a.csv:3: this line has no y"},
        {"a.csv", "x,y,z,w\n0,0,0,0\n\"1,000.5\",2,3,4\n", "a.csv:3: found '1,000.5'"},
        {"a.csv", "x,y\n0,0\n1,0\n", "no line of it begins with x, y and z"},
        {"a.xyz", "3\nwater\nO 0 0 0\nH 1 0 0\nH 0 1 0\n", "no line of it begins with x, y and z"},
        {"a.xyz", "1 2 3\n1 2 3\n1 2 3\n1 2 3\n", "only 1 distinct point;"},
        {"a.xyz", "nan 0 0\n", "none of its 1 points is finite"},
        {"a.xyz", "1e40 0 0\n", "must be below 1e+30"},
        {"a.pts", "9\n0 0 0\n1 0 0\n", "it has 2 of its 9 points"},
        {"a.las", "LASF....", "LAS, LAZ and E57 files are not read"},
        {"a.pcd", "FIELDS x y z\nPOINTS 900000000000\nDATA binary\n",
         "too short for its 900000000000"},
        {"a.pcd", "FIELDS x y z\nPOINTS 1\nDATA ascii\n0 0 0\n1 1 1\n", "more points than the 1"},
        {"a.pcd", "FIELDS x y z\nSIZE 4 4 2\nPOINTS 1\nDATA ascii\n0 0 0\n",
         "field 3 has TYPE F, SIZE 2"},
        {"a.pcd", "FIELDS u v\nPOINTS 1\nDATA ascii\n0 0\n", "no numbers called 'x', 'y' and 'z'"},
        {"a.pcd", "FIELDS x y z\nPOINTS 0\nDATA ascii\n", "it holds no points"},
        {"a.pcd", "FIELDS x y z\nPOINTS 1\nDATA zstd\n", "found 'zstd'"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        test_file(cases[k][0], cases[k][1]);
        expect_refusal(cases[k][0], cases[k][2]);
    }
    test_require(sup_npy_write(test_context(), test_path("a.npy"),
                               &(sup_array){2, {3, 18}, (double *)rows}));
    expect_refusal("a.npy", "as its transpose is");
}
