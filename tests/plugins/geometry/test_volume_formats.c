// NIfTI, NRRD and DICOM, through writers that follow the standards, and against real scans.
#include <string.h>
#include <zlib.h>

#include "config/yaml.h"
#include "fixtures.h"
#include "plugins/geometry/volume/image.h"
#include "support/scene.h"

enum { NX = 4, NY = 3, NZ = 5, COUNT = NX * NY * NZ };

// The number stored at voxel n, with x fastest. It is linear in each index.
static int stored(int n) { return 2 * n - 40; }

static void put(sup_text *file, size_t at, sup_binary type, bool big_endian, double number) {
    union {
        uint64_t bits;
        double wide;
        float narrow;
    } word = {(uint64_t)(int64_t)number};
    if (type == SUP_FLOAT32)
        word.narrow = (float)number;
    if (type == SUP_FLOAT64)
        word.wide = number;
    size_t size = sup_binary_size(type);
    while (file->size < at + size)
        sup_text_append(file, "", 1);
    for (size_t i = 0; i < size; i++)
        file->data[at + (big_endian ? size - 1 - i : i)] = (char)(word.bits >> 8 * i);
}

static sup_text voxels(sup_binary type, bool big_endian, int first, int count) {
    sup_text data = sup_text_create(test_arena());
    for (int n = first; n < first + count; n++)
        put(&data, data.size, type, big_endian, stored(n));
    return data;
}

static const char *save(const char *name, sup_text file) {
    const char *path = fixture_file(name, file.data, file.size);
    if (sup_path_has_extension(name, ".gz")) {
        gzFile packed = gzopen(path, "wb");
        cr_assert(gzwrite(packed, file.data, (unsigned)file.size) > 0 && gzclose(packed) == Z_OK);
    }
    return path;
}

static sup_volume *try_read(const char *path) {
    sup_volume *image = SUP_NEW(test_arena(), sup_volume, 1);
    *image = (sup_volume){test_context(), test_arena(), path};
    return sup_volume_read(image) ? image : NULL;
}

typedef struct placing {
    sup_vec3 origin;
    sup_mat3 steps;
    double unit, slope, intercept;
} placing;

static placing plain(double unit) {
    return (placing){{{0}}, sup_mat_diagonal(1, 2, 3), unit, 1, 0};
}

// Every voxel must have its value at its place, and the file must go to this plugin.
static void expect_volume(const char *name, placing p) {
    const sup_plugin *reader = sup_reader_find(test_context(), test_path(name));
    cr_assert(reader && strcmp(reader->name, "volume") == 0, "%s", name);
    const sup_volume *image = try_read(test_path(name));
    test_require(image);
    cr_assert_eq(sup_cells_count(image->raster.nodes), COUNT, "%s", name);
    for (int n = 0; n < COUNT; n++) {
        sup_index3 at = sup_cell_index((sup_index3){{NZ, NY, NX}}, (size_t)n);
        sup_vec3 X =
            sup_vec_add(p.origin, sup_mat_apply(p.steps, sup_vec(at.e[2], at.e[1], at.e[0])));
        EXPECT_NEAR(sup_raster_value(&image->raster, sup_vec_scale(p.unit, X)),
                    p.slope * stored(n) + p.intercept, 2e-3);
    }
}

static void expect_refused(const char *name, const char *cause) {
    cr_assert_null(try_read(test_path(name)), "%s was read, though: %s", name, cause);
    cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
    test_contains(test_context()->message, name);
    test_contains(test_context()->message, cause);
}

typedef struct nifti {
    bool second, big_endian, pair, sform;
    int datatype, units;
    sup_vec3 turn; // a rotation vector of less than half a turn
    double handedness;
} nifti;

static placing nifti_placing(nifti f) {
    return (placing){
        {{10, -20, 30}},
        sup_mat_mul(sup_mat_rotation(f.turn), sup_mat_diagonal(1, 2, 3 * f.handedness)),
        (double[]){1e-3, 1, 1e-3, 1e-6}[f.units],
        0.5,
        -7};
}

static sup_binary nifti_type(nifti f) {
    return f.datatype == 4    ? SUP_INT16
           : f.datatype == 16 ? SUP_FLOAT32
           : f.datatype == 64 ? SUP_FLOAT64
                              : SUP_INT8;
}

// The offsets are those of nifti1.h and nifti2.h.
static sup_text nifti_file(nifti f) {
    sup_text h = sup_text_create(test_arena());
    bool two = f.second, big = f.big_endian;
    sup_binary real = two ? SUP_FLOAT64 : SUP_FLOAT32;
    size_t width = sup_binary_size(real), start = two ? 560 : 368;
    placing p = nifti_placing(f);
    put(&h, 0, SUP_INT32, big, two ? 540 : 348);
    put(&h, start - 1, SUP_UINT8, big, 0);
    memcpy(h.data + (two ? 4 : 344), (char[]){'n', f.pair ? 'i' : '+', two ? '2' : '1', 0}, 4);
    put(&h, two ? 12 : 70, SUP_INT16, big, f.datatype);
    for (size_t i = 0; i < 5; i++) {
        put(&h, two ? 16 + 8 * i : 40 + 2 * i, two ? SUP_INT64 : SUP_INT16, big,
            (int[]){4, NX, NY, NZ, 1}[i]);
        put(&h, (two ? 104 : 76) + i * width, real, big, i ? (double)i : f.handedness);
    }
    put(&h, two ? 168 : 108, two ? SUP_INT64 : real, big, f.pair ? 0 : (double)start);
    put(&h, two ? 176 : 112, real, big, p.slope);
    put(&h, two ? 184 : 116, real, big, p.intercept);
    put(&h, two ? 500 : 123, two ? SUP_INT32 : SUP_UINT8, big, f.units + 8);
    put(&h, two ? 344 : 252, two ? SUP_INT32 : SUP_INT16, big, 1);
    put(&h, two ? 348 : 254, two ? SUP_INT32 : SUP_INT16, big, f.sform);
    sup_vec3 q = sup_vec_scale(sin(sup_vec_norm(f.turn) / 2), sup_vec_unit(f.turn));
    for (size_t i = 0; i < 6 && !f.sform; i++)
        put(&h, (two ? 352 : 256) + i * width, real, big, i < 3 ? q.e[i] : p.origin.e[i - 3]);
    for (size_t i = 0; i < 12 && f.sform; i++)
        put(&h, (two ? 400 : 280) + i * width, real, big,
            i % 4 < 3 ? p.steps.e[i / 4][i % 4] : p.origin.e[i / 4]);
    sup_text data = voxels(nifti_type(f), big, 0, f.pair ? 0 : COUNT);
    sup_text_append(&h, data.data, data.size);
    return h;
}

static const nifti simple = {.datatype = 4, .handedness = 1};

Test(nifti, every_form_keeps_values_and_places) {
    sup_random random = sup_random_create(4, 0);
    for (unsigned k = 0; k < 32; k++) {
        nifti f = {k & 1U,
                   k & 2U,
                   k & 4U,
                   k & 8U,
                   (int[]){4, 16, 64, 256}[sup_random_next(&random) % 4],
                   (int)(sup_random_next(&random) % 4),
                   sup_random_point(&random, (sup_box){{{-1.5, -1.5, -1.5}}, {{1.5, 1.5, 1.5}}}),
                   k % 3 ? 1 : -1};
        const char *packing = k & 16U ? ".gz" : "",
                   *name = sup_format(test_arena(), "%u.%s%s", k,
                                      f.pair  ? "HDR"
                                      : k % 5 ? "nii"
                                              : "dat",
                                      f.pair ? "" : packing),
                   *second = sup_format(test_arena(), "%u.img%s", k, packing);
        save(name, nifti_file(f));
        if (f.pair) {
            save(second, voxels(nifti_type(f), f.big_endian, 0, COUNT));
            expect_volume(second, nifti_placing(f));
        }
        expect_volume(name, nifti_placing(f));
    }
}

Test(nifti, a_half_turn_and_a_file_without_orientation_or_slope_are_read) {
    nifti f = simple;
    f.turn = sup_vec_scale(SUP_PI, sup_vec_unit(sup_vec(1, 2, 3)));
    sup_text file = nifti_file(f);
    save("half.nii", file);
    expect_volume("half.nii", nifti_placing(f));
    put(&file, 252, SUP_INT16, false, 0);
    put(&file, 112, SUP_FLOAT32, false, 0);
    save("bare.nii", file);
    expect_volume("bare.nii", plain(1e-3));
}

Test(nifti, what_is_not_read_is_refused_by_name) {
    static const struct {
        size_t at;
        sup_binary type;
        double number;
        const char *cause;
    } cases[] = {{48, SUP_INT16, 30, "30 volumes"},
                 {70, SUP_INT16, 128, "RGB"},
                 {70, SUP_INT16, 32, "complex"},
                 {42, SUP_INT16, 32000, "cut off"},
                 {44, SUP_INT16, -3, "4 x -3 x 5"},
                 {40, SUP_INT16, 9, "9 dimensions"},
                 {80, SUP_FLOAT32, 0, "no usable shape"},
                 {108, SUP_FLOAT32, -1, "start at byte -1"},
                 {0, SUP_INT32, 7, ""}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_text file = nifti_file(simple);
        put(&file, cases[k].at, cases[k].type, false, cases[k].number);
        save("bad.nii", file);
        expect_refused("bad.nii", cases[k].cause);
    }
    save("alone.hdr", nifti_file((nifti){.pair = true}));
    expect_refused("alone.hdr", ".img file of the same name is missing");
    save("other.img", voxels(SUP_INT16, false, 0, COUNT));
    expect_refused("other.img", ".hdr file of the same name, is missing");
}

#define NRRD                                                                                       \
    "NRRD0004\n# a comment\ntype: short\ndimension: 3\nsizes: 4 3 5\nendian: big\nkey:=a: b\n"
#define SPACED NRRD "spacings: 1 2 3\n"

static sup_text joined(const char *header, sup_text data) {
    sup_text file = sup_text_create(test_arena());
    sup_text_add(&file, header);
    sup_text_append(&file, data.data, data.size);
    return file;
}

static sup_text text_nrrd(void) {
    sup_text file = sup_text_create(test_arena());
    sup_text_add(&file, SPACED "encoding: ASCII\n\n");
    for (int n = 0; n < COUNT; n++)
        sup_text_print(&file, "%d%s", stored(n), n % NX == NX - 1 ? "\n" : ", ");
    return file;
}

Test(nrrd, attached_data_is_read_in_each_encoding_and_placing) {
    sup_text raw = voxels(SUP_INT16, true, 0, COUNT);
    save("text.nrrd", text_nrrd());
    expect_volume("text.nrrd", plain(1e-3));
    save("turned", joined("\xEF\xBB\xBFNRRD0005\r\ntype: int16\r\ndimension: 4\r\nsizes: 1 4 3 5 "
                          "\r\nendian: big\r\n"
                          "encoding: raw\r\nspace: LPS\r\nspace units: \"cm\" \"cm\" "
                          "\"cm\"\r\nspace origin: (1,2,3)\r\n"
                          "space directions: none (0,1,0) (-2, 0, 0) (0,0.5,3)\r\n\r\n",
                          raw));
    expect_volume("turned",
                  (placing){{{1, 2, 3}}, {{{0, -2, 0}, {1, 0, 0.5}, {0, 0, 3}}}, 0.01, 1, 0});
    sup_bytes packed;
    test_require(sup_file_read(test_context(), test_arena(), save("data.gz", raw), &packed));
    save("packed.nrrd", joined(NRRD "encoding: gzip\naxis mins: -0.5 -1 -1.5\naxis maxs: 3.5 5 "
                                    "13.5\nunits: \"m\" \"m\" \"m\"\n\n",
                               (sup_text){NULL, (char *)packed.data, packed.size}));
    expect_volume("packed.nrrd", plain(1));
}

Test(nrrd, detached_data_is_found_by_name_pattern_or_list) {
    sup_text raw = voxels(SUP_INT16, true, 0, COUNT);
    save("a 100%.raw", joined("two\nlines\nxyz", raw));
    save("data.gz", joined("xy", raw));
    for (int z = 0; z < NZ; z++)
        save(sup_format(test_arena(), "s%02d.raw", 10 - 2 * z),
             voxels(SUP_INT16, true, z * NX * NY, NX * NY));
    static const char *const forms[] = {
        "raw\nline skip: 2\nbyte skip: 3\ndata file: a 100%.raw",
        "raw\nbyte skip: -1\ndatafile: ./a 100%.raw\n", "gz\nbyte skip: 2\ndata file: data.gz\n\n",
        "raw\ndata file: s%02d.raw 10 2 -2\n",
        "raw\ndata file: LIST 2\ns10.raw\ns08.raw\ns06.raw\ns04.raw\ns02.raw\n"};
    for (size_t k = 0; k < SUP_COUNT(forms); k++) {
        test_file("a.nhdr", sup_format(test_arena(), SPACED "encoding: %s", forms[k]));
        expect_volume("a.nhdr", plain(1e-3));
    }
    expect_volume("./", plain(1e-3));
}

Test(nrrd, what_is_not_read_is_refused_by_name) {
    static const char *const cases[][2] = {
        {"encoding: bzip2", "'bzip2', is not read"},
        {"type: block", "'block', is not read"},
        {"endian:", "no byte order"},
        {"dimension: 4\nsizes: 3 4 3 5", "4 dimensions"},
        {"sizes: 4 3", "they disagree"},
        {"sizes: 9999 9999 9999", "2^31"},
        {"sizes: 1000 1000 1000", "cut off"},
        {"sizes: 1000 1000 1000\nencoding: text", "cut off"},
        {"spacings: 1 2", "a number for each"},
        {"units: \"ft\"", "are not read"},
        {"space directions: (1,0,0) (2,0,0) (0,0,1)", "no usable shape"},
        {"data file: s%d 1 999999999 1", "names no files"},
        {"data file: s%s%n 1 5 1", "is missing"},
        {"data file: s%d 1 5 0", "names no files"},
        {"data file: LIST", "is empty"},
        {"encoding: text\n\n1 2 x", ":12: found 'x'"},
        {"nonsense", "line 10"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        test_file("bad.nrrd",
                  sup_format(test_arena(), SPACED "encoding: raw\n%s\n\n", cases[k][0]));
        expect_refused("bad.nrrd", cases[k][1]);
    }
}

typedef struct dicom {
    const char *syntax; // after 1.2.840.10008.1.2; NULL for a file with no preamble
    int series;
    bool frames; // all slices are in one file
    placing at;
    sup_text file;
} dicom;

static bool is_big(const dicom *d) { return sup_string_equal(d->syntax, ".2"); }

static void add_tag(dicom *d, uint32_t tag, const char *vr, size_t length) {
    sup_text *file = &d->file;
    bool meta = tag >> 16U == 2, big = is_big(d) && !meta,
         named = vr && (meta || (d->syntax && d->syntax[0])), wide = !named || strstr("SQ OW", vr);
    put(file, file->size, SUP_UINT16, big, tag >> 16U);
    put(file, file->size, SUP_UINT16, big, tag & 0xFFFFU);
    if (named)
        sup_text_append(file, (char[]){vr[0], vr[1], 0, 0}, wide ? 4 : 2);
    put(file, file->size, wide ? SUP_UINT32 : SUP_UINT16, big, (double)length);
}

static void add_text(dicom *d, uint32_t tag, const char *vr, const char *text) {
    size_t length = strlen(text) + strlen(text) % 2;
    add_tag(d, tag, vr, length);
    sup_text_append(&d->file, text, length);
}

static void add_count(dicom *d, uint32_t tag, int count) {
    add_tag(d, tag, "US", 2);
    put(&d->file, d->file.size, SUP_UINT16, is_big(d), count);
}

// A sequence and its first item, or with no tag a further item, all of undefined length.
static void open_item(dicom *d, uint32_t tag) {
    add_tag(d, tag ? tag : 0xFFFEE00D, tag ? "SQ" : NULL, tag ? UINT32_MAX : 0);
    add_tag(d, 0xFFFEE000, NULL, UINT32_MAX);
}

static void close_sequence(dicom *d) {
    add_tag(d, 0xFFFEE00D, NULL, 0);
    add_tag(d, 0xFFFEE0DD, NULL, 0);
}

static const char *decimals(sup_vec3 v) {
    return sup_format(test_arena(), "%.9g\\ %.9g\\%.9g", v.x, v.y, v.z);
}

static void add_position(dicom *d, int z) {
    add_text(d, 0x00200032, "DS",
             decimals(sup_vec_step(d->at.origin, z, sup_mat_column(d->at.steps, 2))));
}

static sup_text dicom_file(dicom d, int z) {
    sup_arena *arena = test_arena();
    d.file = sup_text_create(arena);
    if (d.syntax) {
        sup_text_print(&d.file, "%128sDICM", "");
        add_text(&d, 0x00020002, "UI", "1.2.840.10008.5.1.4.1.1.2");
        add_text(&d, 0x00020010, "UI", sup_format(arena, "1.2.840.10008.1.2%s", d.syntax));
    }
    add_text(&d, 0x00080018, "UI", sup_format(arena, "1.%d.%d", d.series, z));
    add_text(&d, 0x00080060, "CS", "CT");
    add_text(&d, 0x0020000E, "UI", sup_format(arena, "1.%d", d.series));
    add_text(&d, 0x00200011, "IS", sup_format(arena, "%d", d.series));
    if (!d.frames)
        add_position(&d, z);
    add_text(&d, 0x00200037, "DS",
             sup_format(arena, "%s\\%s", decimals(sup_vec_unit(sup_mat_column(d.at.steps, 0))),
                        decimals(sup_vec_unit(sup_mat_column(d.at.steps, 1)))));
    add_text(&d, 0x00280008, "IS", d.frames ? "5" : "1");
    add_count(&d, 0x00280010, NY);
    add_count(&d, 0x00280011, NX);
    add_text(&d, 0x00280030, "DS", "2\\1");
    for (uint32_t k = 0; k < 4; k++) // signed, in 12 bits of 16
        add_count(&d, 0x00280100 + k, (int[]){16, 12, 11, 1}[k]);
    add_text(&d, 0x00281052, "DS", sup_number_text(d.at.intercept).text);
    add_text(&d, 0x00281053, "DS", sup_number_text(d.at.slope).text);
    open_item(&d, 0x00880200); // an icon, whose size is not the slice's
    add_count(&d, 0x00280010, 64);
    close_sequence(&d);
    for (int k = 0; k < NZ && d.frames; k++) {
        open_item(&d, k ? 0 : 0x52009230);
        open_item(&d, 0x00209113);
        add_position(&d, k);
        close_sequence(&d);
    }
    if (d.frames)
        close_sequence(&d);
    int count = d.frames ? COUNT : NX * NY;
    add_tag(&d, 0x7FE00010, "OW", 2 * (size_t)count);
    for (int n = 0; n < count; n++)
        put(&d.file, d.file.size, SUP_UINT16, is_big(&d),
            ((unsigned)stored(z * count + n) & 0xFFFU) | 0x5000U);
    return d.file;
}

// The names are not in the order of the slices. Bit z of `omitted` leaves that slice out.
static void save_series(const char *folder, dicom d, unsigned omitted) {
    test_file(sup_format(test_arena(), "%s/notes.txt", folder), "no slice");
    for (int z = 0; z < (d.frames ? 1 : NZ); z++)
        if (!(omitted >> (unsigned)z & 1U))
            save(sup_format(test_arena(), "%s/%d-%d", folder, d.series, z * 3 % NZ),
                 dicom_file(d, z));
}

Test(dicom, every_syntax_keeps_values_and_places_also_when_tilted_or_in_one_file) {
    sup_random random = sup_random_create(5, 0);
    for (int k = 0; k < 16; k++) {
        sup_mat3 turn = sup_mat_rotation(sup_mat_column(test_random_matrix(&random, 2), 0)),
                 shape = {{{1, 0, 0}, {0, 2, k % 3}, {0, 0, k % 5 ? 3 : -3}}};
        dicom d = {(const char *[]){NULL, "", ".1", ".2"}[k % 4],
                   7,
                   k >= 12,
                   {{{5, -6, 700}}, sup_mat_mul(turn, shape), 1e-3, 2, -1024}};
        save_series(sup_format(test_arena(), "%d/study/series", k), d, 0);
        expect_volume(sup_format(test_arena(), k % 2 ? "%d/study/series/" : "%d", k), d.at);
        expect_volume(sup_format(test_arena(), "%d/study/series/7-0", k), d.at);
    }
}

Test(dicom, a_missing_slice_is_interpolated_and_a_copy_is_left_out) {
    dicom d = {".1", 1, false, plain(1e-3)};
    save_series("scan", d, 1U << 2U);
    save("scan/copy", dicom_file(d, 1));
    expect_volume("scan", d.at);
    test_contains(test_notes(), "from 3 to 6 mm apart, so some may be missing");
}

Test(dicom, among_several_series_the_longest_is_read_unless_another_is_named) {
    dicom d = {".1", 2, false, plain(1e-3)};
    save_series("scan", (dicom){".4.70", 1, false, d.at}, 3);
    save_series("scan", d, 0);
    save_series("scan", (dicom){"", 3, false, d.at}, 7);
    sup_text cut = dicom_file((dicom){"", 4, false, d.at}, 0);
    fixture_file("scan/cut", cut.data, cut.size - 1);
    const sup_shape *shape = fixture_shape("scan/");
    cr_assert_eq(sup_node_number(shape->instance.setup.config, "series"), 2);
    test_contains(test_notes(), "1 (CT, 3 slices), 2 (CT, 5 slices), 3 (CT, 2 slices)");
    static const char *const third[] = {"{path: scan, series: 3, threshold: -99}",
                                        "{path: scan/3-2, threshold: -99}"};
    for (size_t k = 0; k < SUP_COUNT(third); k++)
        EXPECT_NEAR(fixture_shape(third[k])->bounds.min.z, 0.0075, 1e-12);
    static const char *const cases[][2] = {{"1", "compressed with lossless JPEG"},
                                           {"4", "cut: the file is cut off"},
                                           {"9", "not of series 9"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_null(
            fixture_try(sup_format(test_arena(), "{path: scan, series: %s}", cases[k][0])));
        test_contains(test_context()->message, cases[k][1]);
    }
}

Test(dicom, slices_that_make_no_volume_are_refused_by_name) {
    static const char *const syntaxes[][2] = {
        {".4.90", "JPEG 2000"}, {".4.80", "JPEG-LS"}, {".5", "RLE"}, {".1.99", "deflate"}};
    dicom d = {".1", 1, false, plain(1e-3)};
    for (size_t k = 0; k < SUP_COUNT(syntaxes); k++) {
        save_series("packed", (dicom){syntaxes[k][0], 1, false, d.at}, 0);
        expect_refused("packed", syntaxes[k][1]);
    }
    save_series("one", d, 30);
    expect_refused("one", "one slice, of no thickness");
    save_series("scan", d, 0);
    d.at.origin.z = -3;
    save("scan/again", dicom_file(d, 2));
    expect_refused("scan", "at the same place");
    d.at.origin = sup_vec(2, 0, 1);
    save("scan/again", dicom_file(d, 2));
    expect_refused("scan", "again is out of line");
}

static const char *key_of(const char *yaml) {
    sup_hash hash = {0};
    test_require(sup_node_hash(test_context(), test_config("geometry", yaml), &hash));
    return sup_hash_text(test_arena(), hash);
}

Test(volume_files, every_file_that_is_drawn_on_is_in_the_cache_key) {
    dicom d = {".1", 1, false, plain(1e-3)};
    save_series("scan", d, 0);
    save_series("same", d, 0);
    cr_assert_str_eq(key_of("scan"), key_of("same/"));
    save("pair.hdr", nifti_file((nifti){.pair = true}));
    test_file("pair.img", "");
    test_file("folder/a.nhdr", SPACED "data file: a.raw");
    test_file("folder/a.raw", "");
    static const char *const cases[][2] = {
        {"scan", "scan/1-3"},
        {"same/1-0", "same/1-3"},
        {"pair.hdr", "pair.img"},
        {"folder", "folder/a.raw"},
        {"{path: pair.hdr, label_map: folder/a.nhdr}", "folder/a.raw"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        const char *before = key_of(cases[k][0]);
        save(cases[k][1], dicom_file(d, 9 + (int)k));
        cr_assert_str_neq(key_of(cases[k][0]), before, "%s", cases[k][0]);
    }
}

Test(volume_files, a_file_cut_at_any_length_is_refused_and_a_damaged_one_does_no_harm) {
    sup_bytes packed;
    test_require(
        sup_file_read(test_context(), test_arena(), save("a.gz", nifti_file(simple)), &packed));
    const sup_text files[] = {nifti_file(simple),
                              {NULL, (char *)packed.data, packed.size},
                              joined(SPACED "encoding: raw\n\n", voxels(SUP_INT16, true, 0, COUNT)),
                              dicom_file((dicom){".1", 1, true, plain(1)}, 0)};
    sup_random random = sup_random_create(6, 0);
    for (size_t k = 0; k < SUP_COUNT(files); k++) {
        for (size_t size = 0; size < files[k].size; size++) {
            fixture_file("cut", files[k].data, size);
            expect_refused("cut", "");
        }
        for (int trial = 0; trial < 300; trial++) {
            char *bytes = sup_copy(test_arena(), files[k].data, files[k].size, 1);
            for (int n = 0; n <= trial % 3; n++)
                bytes[(size_t)(sup_random_uniform(&random) * (double)files[k].size)] =
                    (char)sup_random_next(&random);
            fixture_file("cut", bytes, files[k].size);
            const sup_shape *shape = fixture_try("{type: volume, path: cut}");
            cr_assert(shape ? sup_box_size(shape->bounds) > 0
                            : test_context()->status == SUP_BAD_INPUT);
        }
    }
}

// The figures are those of nibabel, pydicom and NumPy.
Test(volume_files, real_scans_have_the_sizes_and_values_that_other_tools_read) {
    static const char *const cases[][4] = {
        {"volumes/ct_abdomen_3mm.nii.gz", "122 x 101 x 30\nspacing: 3 x 3 x 3 mm\naxes: RAS",
         "-1100 to 1207, mean -354.1"},
        {"volumes/ct_abdomen_3mm_labels.nii.gz", "122 x 101 x 30", "labels: 0 to 117, mean 7.3979"},
        {"volumes/mr_abdomen.nii.gz", "117 x 91 x 20\nspacing: 3 x 3 x 3 mm\naxes: LPS",
         "-47 to 833, mean 193.66"},
        {"volumes/prostate_phantom.nrrd", "82 x 67 x 13\nspacing: 0.5 x 0.5 x 3 mm",
         "values: 0 to 2017, mean 389.4"},
        {"volumes/breast_mr.nrrd", "45 x 120 x 21\nspacing: 0.66406 x 0.66406 x 2.1",
         "values: 6 to 248, mean 63.38"},
        {"volumes/headsq", "64 x 64 x 93\nspacing: 3.2 x 3.2 x 1.5",
         "values: 0 to 3926, mean 507.69"},
        {"volumes/dicom_ct_phantom", "512 x 512 x 8\nspacing: 0.45117 x 0.45117 x 5",
         "-1024 to 782, mean -799.2"},
        {"volumes/dicom_ct_tiny/2693", "16 x 16 x 5\nspacing: 0.48828 x 0.48828 x 2.5",
         "-888 to 85, mean -138.53"},
        {"volumes/dicom_mr_forearm", "512 x 512 x 3\nspacing: 0.97656 x 0.97656 x 12",
         "values: 0 to 346, mean 4.3738"},
        {"nerf/chair_density_64.npy", "64 x 64 x 64", "values: 0 to 4619"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        const sup_shape *shape =
            fixture_shape(sup_format(test_arena(), "{path: '%s'}", test_data(cases[k][0])));
        sup_text facts = sup_text_create(test_arena());
        for (const char *const *fact =
                 shape->vtable->contents(shape->instance.self, test_arena()).facts;
             *fact; fact++)
            sup_text_print(&facts, "%s\n", *fact);
        test_contains(facts.data, cases[k][1]);
        test_contains(facts.data, cases[k][2]);
    }
}
