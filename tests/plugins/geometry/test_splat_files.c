// The formats of splats: files written here from their specifications, damaged ones, and real ones.
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include "core/random.h"
#include "fixtures.h"
#include "math/neighbours.h"
#include "math/splats.h"
#include "plugins/geometry/splats/formats.h"
#include "plugins/geometry/splats/solid.h"

enum { MOST = 300 };

// Centres are within 1 of the origin, the logarithms of scales from -4 to -2, and colours in gamut.
static const sup_splat *random_splats(void) {
    sup_splat *splats = SUP_NEW(test_arena(), sup_splat, MOST);
    sup_random random = sup_random_create(1, 0);
    for (sup_splat *s = splats; s < splats + MOST; s++) {
        s->center = sup_random_point(&random, (sup_box){{{-1, -1, -1}}, {{1, 1, 1}}});
        float q[4];
        sup_matrix_quaternion(sup_mat_rotation(sup_vec_scale(1.5, s->center)), q);
        for (int i = 0; i < 4; i++)
            s->rotation[i] = q[0] < 0 ? -q[i] : q[i];
        for (int i = 0; i < 3; i++)
            s->scale.e[i] = exp(-2 - 2 * sup_random_uniform(&random));
        s->opacity = sup_random_uniform(&random);
        for (int k = 0; k < 48; k++)
            s->harmonics[k / 3][k % 3] = (float)(1.8 * sup_random_uniform(&random) - 0.9);
    }
    return splats;
}

static void add_bytes(sup_text *text, size_t size, uint64_t number) {
    for (size_t i = 0; i < size; i++)
        sup_text_append(text, &(uint8_t){(uint8_t)(number >> 8 * i)}, 1);
}

static uint32_t bits_of(double number) {
    uint32_t bits = 0;
    memcpy(&bits, &(float){(float)number}, sizeof bits);
    return bits;
}

static uint64_t whole(double number) { return (uint64_t)lround(number); }
static double colour_of(const sup_splat *s, size_t i) {
    return 0.5 + 0.28209479 * s->harmonics[0][i];
}
static size_t higher_of(int degree) { return sup_harmonics_count(degree) - 1; }

static size_t largest_of(const double *q) {
    size_t largest = 0;
    for (size_t i = 1; i < 4; i++)
        largest = fabs(q[i]) > fabs(q[largest]) ? i : largest;
    return largest;
}

// The fields are in a scrambled order, and quaternions are three long.
static sup_text plain_ply(const sup_splat *splats, size_t count, int degree, const char *encoding) {
    static const char *const names[] = {"x",       "y",      "z",      "scale_0", "scale_1",
                                        "scale_2", "f_dc_0", "f_dc_1", "f_dc_2",  "rot_0",
                                        "rot_1",   "rot_2",  "rot_3",  "opacity"};
    size_t higher = higher_of(degree), fields = 14 + 3 * higher;
    sup_text text = sup_text_create(test_arena());
    sup_text_print(&text, "ply\r\nformat %s 1.0\r\nelement vertex %zu\r\n", encoding, count);
    for (size_t f = 0, k = 0; f < fields; f++, k = (k + 11) % fields)
        sup_text_print(&text, "property float %s\r\n",
                       k < 14 ? names[k] : sup_format(test_arena(), "f_rest_%zu", k - 14));
    sup_text_add(&text, "end_header\r\n");
    for (const sup_splat *s = splats; s < splats + count; s++) {
        double row[14 + 45] = {[13] = log(s->opacity / (1 - s->opacity))};
        for (size_t i = 0; i < 4; i++)
            row[9 + i] = 3 * s->rotation[i];
        for (size_t i = 0; i < 3; i++) {
            row[i] = s->center.e[i];
            row[3 + i] = log(s->scale.e[i]);
            for (size_t m = 0; m <= higher; m++)
                row[m ? 13 + i * higher + m : 6 + i] = s->harmonics[m][i];
        }
        for (size_t f = 0, k = 0; f < fields; f++, k = (k + 11) % fields)
            if (strcmp(encoding, "ascii") == 0)
                sup_text_print(&text, "%.9g %s", row[k], f + 1 < fields ? "" : "\r\n");
            else
                add_bytes(&text, 4,
                          strstr(encoding, "big") ? __builtin_bswap32(bits_of(row[k]))
                                                  : bits_of(row[k]));
    }
    return text;
}

static uint64_t pack_three(sup_vec3 share) {
    return whole(2047 * share.x) << 21U | whole(1023 * share.y) << 11U | whole(2047 * share.z);
}

// Each chunk has wider ranges than the one before.
static void add_packed(sup_text *text, const sup_splat *s, double wide, bool coloured) {
    sup_vec3 place, size;
    uint64_t colour = 0, largest = largest_of(s->rotation), rotation = largest;
    for (size_t i = 0; i < 3; i++) {
        place.e[i] = 0.5 + s->center.e[i] / (2 * wide);
        size.e[i] = 0.5 + (log(s->scale.e[i]) + 3) / (2 * wide);
        colour = (colour | whole(255 * colour_of(s, i) / (coloured ? 0.8 * wide : 1))) << 8U;
        double part = s->rotation[i + (i >= largest)] * copysign(1, s->rotation[largest]);
        rotation = rotation << 10U | whole(1023 * (0.5 + part / sqrt(2)));
    }
    add_bytes(text, 8, pack_three(place) | rotation << 32U);
    add_bytes(text, 8, pack_three(size) | (colour | whole(255 * s->opacity)) << 32U);
}

static sup_text compressed_ply(const sup_splat *splats, size_t count, int degree, size_t limits) {
    size_t chunks = (count + 255) / 256, higher = higher_of(degree);
    sup_text text = sup_text_create(test_arena());
    sup_text_print(&text, "ply\nformat binary_little_endian 1.0\nelement chunk %zu\n", chunks);
    for (size_t k = 0; k < limits; k++)
        sup_text_print(&text, "property float %s_%s%c\n", k % 6 < 3 ? "min" : "max",
                       k / 6 == 1 ? "scale_" : "", (k < 12 ? "xyz" : "rgb")[k % 3]);
    sup_text_print(&text,
                   "element vertex %zu\nproperty uint packed_position\nproperty uint "
                   "packed_rotation\nproperty uint packed_scale\nproperty uint packed_color\n",
                   count);
    if (degree > 0)
        sup_text_print(&text, "element sh %zu\n", count);
    for (size_t k = 0; k < 3 * higher; k++)
        sup_text_print(&text, "property uchar f_rest_%zu\n", k);
    sup_text_add(&text, "end_header\n");
    for (size_t c = 0; c < chunks; c++) {
        double wide = 1 + (double)c, ends[] = {-wide, wide, -3 - wide, wide - 3, 0, 0.8 * wide};
        for (size_t k = 0; k < limits; k++)
            add_bytes(&text, 4, bits_of(ends[k / 3]));
    }
    for (size_t s = 0; s < count; s++)
        add_packed(&text, &splats[s], s < 256 ? 1 : 2, limits == 18);
    for (size_t s = 0; s < count; s++)
        for (size_t k = 0; k < 3 * higher; k++)
            add_bytes(&text, 1,
                      (uint64_t)(128 + 32 * splats[s].harmonics[1 + k % higher][k / higher]));
    return text;
}

static sup_text dot_splat(const sup_splat *splats, size_t count) {
    sup_text text = sup_text_create(test_arena());
    for (const sup_splat *s = splats; s < splats + count; s++) {
        for (size_t i = 0; i < 6; i++)
            add_bytes(&text, 4, bits_of(i < 3 ? s->center.e[i] : s->scale.e[i - 3]));
        for (size_t i = 0; i < 4; i++)
            add_bytes(&text, 1, whole(255 * (i < 3 ? colour_of(s, i) : s->opacity)));
        for (size_t i = 0; i < 4; i++)
            add_bytes(&text, 1, whole(sup_min(128 + 128 * s->rotation[i], 255)));
    }
    return text;
}

static void add_spz_splat(sup_text *arrays, const sup_splat *s, int degree, unsigned version) {
    double q[] = {s->rotation[1], s->rotation[2], s->rotation[3], s->rotation[0]};
    uint64_t largest = largest_of(q), rotation = largest;
    add_bytes(&arrays[1], 1, whole(255 * s->opacity));
    for (size_t i = 0; i < 3; i++) {
        add_bytes(&arrays[0], 3, whole(4096 * s->center.e[i]));
        add_bytes(&arrays[2], 1, whole(255 * (0.5 + 0.15 * s->harmonics[0][i])));
        add_bytes(&arrays[3], 1, whole(16 * (10 + log(s->scale.e[i]))));
        add_bytes(&arrays[4], version == 2, whole(127.5 * (1 + q[i])));
        double part = q[i + (i >= largest)] * copysign(1, q[largest]);
        rotation = rotation << 10U | (part < 0 ? 512U : 0) | whole(511 * sqrt(2) * fabs(part));
    }
    add_bytes(&arrays[4], version == 2 ? 0 : 4, rotation);
    for (size_t k = 0; k < 3 * higher_of(degree); k++)
        add_bytes(&arrays[5], 1, k < 45 ? whole(128 + 128 * s->harmonics[1 + k / 3][k % 3]) : 0);
}

static sup_text gzipped(sup_text plain) {
    sup_text packed = {test_arena(), SUP_NEW(test_arena(), char, plain.size + 200)};
    z_stream z = {(const Bytef *)plain.data, (uInt)plain.size, 0, (Bytef *)packed.data,
                  (uInt)plain.size + 200};
    cr_assert(deflateInit2(&z, 1, Z_DEFLATED, 31, 8, 0) == Z_OK &&
              deflate(&z, Z_FINISH) == Z_STREAM_END && deflateEnd(&z) == Z_OK);
    packed.size = z.total_out;
    return packed;
}

// Its header claims `stated` splats.
static sup_text spz(const sup_splat *splats, size_t count, size_t stated, int degree,
                    unsigned version) {
    sup_text text = sup_text_create(test_arena()), streams = sup_text_create(test_arena()),
             arrays[6];
    size_t used = degree ? 6 : 5;
    for (size_t a = 0; a < 6; a++)
        arrays[a] = sup_text_create(test_arena());
    for (size_t s = 0; s < count; s++)
        add_spz_splat(arrays, &splats[s], degree, version);
    sup_text_add(&text, "NGSP");
    add_bytes(&text, 8, version | stated << 32U);
    add_bytes(&text, 4, (size_t)degree | 12U << 8U | (version == 4 ? used : 0) << 24U);
    if (version != 4) {
        for (size_t a = 0; a < used; a++)
            sup_text_append(&text, arrays[a].data, arrays[a].size);
        return gzipped(text);
    }
    add_bytes(&text, 8, 32);
    add_bytes(&text, 8, 0);
    for (size_t a = 0; a < used; a++) {
        char packed[MOST * 80];
        size_t size = ZSTD_compress(packed, sizeof packed, arrays[a].data, arrays[a].size, 1);
        sup_text_append(&streams, packed, size);
        add_bytes(&text, 8, size);
        add_bytes(&text, 8, arrays[a].size);
    }
    sup_text_append(&text, streams.data, streams.size);
    return text;
}

// The count is 0 after a failure, which must be bad input that names the file.
static sup_splats parse(sup_arena *arena, const char *path, const void *data, size_t size) {
    sup_text copy = sup_text_create(arena);
    sup_text_append(&copy, data, size);
    sup_splat_file f = {test_context(), arena, arena, path, {copy.data, size}};
    if (sup_splat_file_parse(&f))
        return sup_splat_file_splats(&f);
    cr_assert(test_context()->status == SUP_BAD_INPUT && strstr(test_context()->message, path));
    return (sup_splats){0};
}

static sup_splats read_as(const char *name, sup_text text) {
    return parse(test_arena(), name, text.data, text.size);
}

// The name says nothing of the format. `step` is half a step of its coarsest field, and `turn`
// bounds 1 less the product of the quaternions.
static void expect_read(sup_text text, const sup_splat *splats, int degree, double step,
                        double turn) {
    sup_splats read = read_as("capture.dat", text);
    cr_assert_eq(read.count, MOST, "%s", test_context()->message);
    cr_assert_eq(read.degree, degree);
    cr_assert_str_eq(
        sup_reader_find(test_context(), fixture_file("capture.dat", text.data, text.size))->name,
        "splats");
    double worst = 0, worst_turn = 0;
    for (size_t s = 0, width = 3 * sup_harmonics_count(degree); s < MOST; s++) {
        worst = sup_max(worst, 10 * sup_vec_distance(read.centers[s], splats[s].center));
        worst = sup_max(worst, 10 * fabs(read.opacities[s] - splats[s].opacity));
        for (size_t i = 0; i < 3; i++)
            worst = sup_max(worst, fabs(log(read.scales[3 * s + i] / splats[s].scale.e[i])));
        for (size_t k = 0; k < width; k++)
            worst = sup_max(
                worst, fabsf(read.harmonics[width * s + k] - splats[s].harmonics[k / 3][k % 3]));
        double along = 0;
        for (size_t i = 0; i < 4; i++)
            along += read.rotations[4 * s + i] * splats[s].rotation[i];
        worst_turn = sup_max(worst_turn, fabs(1 - fabs(along)));
    }
    EXPECT_NEAR(worst, 0, step);
    EXPECT_NEAR(worst_turn, 0, turn);
}

Test(splat_files, every_format_and_degree_reads_back_within_its_precision) {
    static const char *const encodings[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    const sup_splat *splats = random_splats();
    for (int degree = 0; degree <= 3; degree++) {
        for (size_t e = 0; e < 3; e++)
            expect_read(plain_ply(splats, MOST, degree, encodings[e]), splats, degree, 1e-6, 1e-6);
        expect_read(compressed_ply(splats, MOST, degree, degree % 2 ? 12 : 18), splats, degree,
                    0.025, 1e-5);
        for (unsigned version = 2; version <= 4; version++)
            expect_read(spz(splats, MOST, MOST, degree, version), splats, degree, 0.032,
                        version == 2 ? 1e-2 : 1e-5);
    }
    expect_read(spz(splats, MOST, MOST, 4, 4), splats, 3, 0.032, 1e-5);
    expect_read(dot_splat(splats, MOST), splats, 0, 0.02, 1e-4);
}

Test(splat_files, cut_off_files_are_refused_and_changed_ones_never_give_what_is_not_finite) {
    const sup_splat *splats = random_splats();
    sup_text files[] = {plain_ply(splats, 2, 0, "binary_little_endian"),
                        compressed_ply(splats, 2, 1, 12), spz(splats, 2, 2, 1, 2),
                        spz(splats, 2, 2, 1, 4), dot_splat(splats, 2)};
    sup_random random = sup_random_create(2, 0);
    for (size_t f = 0; f < SUP_COUNT(files); f++)
        for (size_t size = 0; size < files[f].size; size++) {
            const char *name = f < 2 ? "cut.ply" : f < 4 ? "cut.spz" : "cut.splat";
            sup_arena *arena = sup_arena_create(test_arena());
            // A .splat file states no count.
            cr_assert_eq(parse(arena, name, files[f].data, size).count, f == 4 && size == 32);
            char *changed = sup_copy(arena, files[f].data, files[f].size, 1);
            changed[size] = (char)sup_random_next(&random);
            sup_splats read = parse(arena, name, changed, files[f].size);
            for (size_t s = 0; s < read.count; s++)
                cr_assert(isfinite(sup_vec_norm(read.centers[s]) +
                                   sup_mat_det(sup_splat_axes(&read, s))));
            sup_arena_destroy(arena);
        }
}

static void expect_refused(const char *name, sup_text text, const char *cause) {
    cr_assert_eq(read_as(name, text).count, 0, "%s", cause);
    test_contains(test_context()->message, cause);
}

// The words are equally long, and in the header.
static sup_text edited(sup_text text, const char *from, const char *to) {
    text.data = sup_copy(test_arena(), text.data, text.size, 1);
    char *at = strstr(text.data, from);
    while (*to)
        *at++ = *to++;
    return text;
}

Test(splat_files, what_is_wrong_with_a_file_is_named) {
    const sup_splat *splats = random_splats();
    sup_text plain = plain_ply(splats, 2, 1, "binary_little_endian"),
             packed = compressed_ply(splats, 2, 1, 18);
    expect_refused("a.ply", edited(plain, "rot_2", "rot_7"), "no number 'rot_2'");
    expect_refused("a.ply", edited(plain, "f_rest_3", "g_rest_3"), "8 'f_rest' fields");
    expect_refused("a.ply", edited(plain, "f_rest_3", "f_rest_9"), "no number 'f_rest_3'");
    expect_refused("a.ply", plain_ply(splats, 0, 0, "ascii"), "holds no splats");
    expect_refused("a.ply", edited(packed, "chunk", "clump"), "no element 'chunk'");
    expect_refused("a.ply", edited(packed, "uint packed_scale", "int  packed_scale"), "'uint'");
    expect_refused("a.spz", spz(splats, 2, 2, 0, 1), "SPZ version 1");
    expect_refused("a.spz", spz(splats, 2, 2, 5, 3), "degree 5");
    expect_refused("a.spz", spz(splats, 2, 4000000000, 3, 3), "within the 4000000000 splats");
    expect_refused("a.spz", spz(splats, 2, 4000000000, 3, 4), "not hold the 4000000000 splats");
    expect_refused("a.ksplat", edited(plain, "ply", "abc"), ".ksplat and .sog files are not read");
    plain.size = 64;
    expect_refused("a.splat", edited(plain, "ply", "abc"), "it is no .splat file");
}

Test(splat_files, splats_that_are_not_finite_are_left_out_and_flat_or_unturned_ones_are_kept) {
    sup_splat *splats = sup_copy(test_arena(), random_splats(), MOST, sizeof *splats);
    splats[0].center.y = splats[1].opacity = splats[2].rotation[3] = splats[3].harmonics[2][1] =
        NAN;
    splats[4].scale.x = INFINITY;
    splats[5] = (sup_splat){.center = {{0.5, 0, 0}}, .opacity = 1};
    sup_text text = plain_ply(splats, 20, 1, "binary_little_endian");
    sup_splats read = read_as("a.ply", text);
    cr_assert(read.count == 15 && read.centers[0].x == 0.5 && read.rotations[0] == 1 &&
              read.opacities[0] == 1 && read.scales[0] == 0);
    fixture_file("a.ply", text.data, text.size);
    fixture_shape("a.ply");
    test_contains(test_notes(), "not finite are left out: 5 of 20");
    read = read_as("discs.ply", edited(text, "scale_2", "unused_"));
    cr_assert(read.scales && read.scales[4] > 0 && read.scales[5] == 0);
    expect_refused("a.ply", plain_ply(splats, 5, 1, "ascii"), "none of its 5 splats is finite");
}

Test(splat_files, a_ply_with_faces_or_bare_points_is_left_to_others) {
    static const char *const headers[] = {
        "ply\nelement vertex 3\nproperty float x\ncomment no rot_0\nend_header\n",
        "ply\nelement vertex 3\nproperty float rot_0\nelement face 1\nend_header\n"};
    for (size_t k = 0; k < 2; k++)
        cr_assert_not(
            sup_splats_recognises("a.splat", (sup_bytes){headers[k], strlen(headers[k])}, 640));
}

static sup_splats read_shared(const char *name) {
    sup_bytes content;
    test_require(sup_file_read(test_context(), test_arena(),
                               test_data(sup_format(test_arena(), "splats/%s", name)), &content));
    return parse(test_arena(), name, content.data, content.size);
}

// The figures were taken with NumPy.
Test(splat_files, published_files_have_their_counts_boxes_opacities_and_scales) {
    static const struct {
        const char *name;
        size_t count;
        double box[6], opacity, scale;
    } files[] = {
        {"donut.ply",
         45624,
         {-0.10317, -0.097627, -0.0090672, 0.10533, 0.10954, 0.086202},
         0.585,
         0.002565},
        {"leica-sofort-sh3.ply",
         8192,
         {-15.02, -10.418, 1.4546, 16.256, 16.553, 24.487},
         0.877,
         0.0324},
        {"leica-sofort.spz",
         8192,
         {-0.24805, -0.24927, -0.2417, 0.2417, 0.088379, 0.146},
         0.997,
         0.0005888},
        {"yashica-t4-sh3.ply",
         8192,
         {-10.821, -5.2123, 0.32781, 15.034, 15.342, 18.444},
         0.864,
         0.01615},
        {"yashica-t4.spz",
         8192,
         {-0.21362, -0.24976, -0.25, 0.23877, 0.06543, 0.12891},
         0.923,
         0.0005888},
        {"train-1000-sh3.ply",
         1000,
         {-13.021, -3.922, -3.8217, 10.293, 1.9683, 13.822},
         0.247,
         0.02139},
        {"plant.splat", 113648, {-0.25861, -0.5, -0.30488, 0.25861, 0.5, 0.30488}, 0.245, 0.005001},
        {"spot_10k.splat",
         10000,
         {-0.2728, -0.49089, -0.49968, 0.2704, 0.49174, 0.49999},
         1,
         0.01252},
        {"biker.compressed.ply",
         152746,
         {-0.62126, -3.1801, -0.53226, 0.4144, -7.1526e-07, 0.61328},
         0.297,
         0.0132},
        {"biker-v4.spz", 152746, {-0.62134, 0, -0.61328, 0.41431, 3.1802, 0.53223}, 0.297, 0.0134},
        {"supersplat-64-sh3.compressed.ply",
         64,
         {-1.3947, -0.89565, 0.29708, -1.0929, -0.66714, 0.54884},
         0.720,
         0.05927}};
    for (size_t f = 0; f < SUP_COUNT(files); f++) {
        sup_splats read = read_shared(files[f].name);
        cr_assert_eq(read.count, files[f].count, "%s", files[f].name);
        sup_box box = sup_box_empty();
        double opacity = 0;
        size_t smaller = 0, larger = 0;
        for (size_t s = 0; s < read.count; s++) {
            box = sup_box_include(box, read.centers[s]);
            opacity += read.opacities[s];
            smaller += sup_splat_sizes(&read, s).z < 0.996 * files[f].scale;
            larger += sup_splat_sizes(&read, s).z > 1.004 * files[f].scale;
        }
        for (int i = 0; i < 6; i++)
            EXPECT_NEAR((i < 3 ? box.min : box.max).e[i % 3], files[f].box[i],
                        5e-5 * fabs(files[f].box[i]));
        EXPECT_NEAR(opacity / (double)read.count, files[f].opacity, 5e-4);
        cr_assert(2 * smaller <= read.count && 2 * larger <= read.count, "%s", files[f].name);
    }
}

Test(splat_files, one_capture_as_compressed_ply_and_as_spz_differs_by_a_half_turn) {
    test_skip_if_sanitized();
    sup_splats ply = read_shared("biker.compressed.ply"), other = read_shared("biker-v4.spz");
    cr_assert(ply.harmonics && other.harmonics);
    sup_tree tree = sup_tree_create(test_arena(), other.count, other.centers);
    sup_mat3 R = sup_mat_diagonal(1, -1, -1);
    size_t tried = 0, alike = 0;
    for (size_t s = 0; s < ply.count; s += 50, tried++) {
        uint32_t t = 0;
        double apart = 0, colour = 0;
        sup_tree_nearest(&tree, sup_mat_apply(R, ply.centers[s]), 1, &t, &apart);
        sup_mat3 a = sup_mat_mul(R, sup_splat_axes(&ply, s)), b = sup_splat_axes(&other, t),
                 A = sup_mat_mul(a, sup_mat_transpose(a)),
                 miss = sup_mat_sub(A, sup_mat_mul(b, sup_mat_transpose(b)));
        for (size_t i = 0; i < 3; i++)
            colour = sup_max(colour,
                             fabsf(ply.harmonics[3 * s + i] - other.harmonics[3 * (size_t)t + i]));
        // SPZ has scales to 3%, so covariances to 7%.
        alike += apart < 3e-4 && sup_mat_dot(miss, miss) < 0.005 * sup_mat_dot(A, A) &&
                 colour < 0.02 && fabsf(ply.opacities[s] - other.opacities[t]) < 0.005;
    }
    EXPECT_NEAR((double)alike / (double)tried, 1, 0.01);
}
