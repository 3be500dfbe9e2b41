// glTF and GLB files: their buffers, accessors and nodes.
#include <string.h>

#include "fixtures.h"
#include "plugins/geometry/mesh/formats.h"

// A tetrahedron of volume 4, its vertices padded to 16 bytes.
static const struct {
    float vertices[4][4];
    uint16_t indices[12];
} buffer = {{{0, 0, 0, 9}, {2, 0, 0, 9}, {0, 3, 0, 9}, {0, 0, 4, 9}},
            {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3}};

// The same bytes, from Python's base64 module.
#define BUFFER_BASE64                                                                              \
    "AAAAAAAAAAAAAAAAAAAQQQAAAEAAAAAAAAAAAAAAEEEAAAAAAABAQAAAAAAAABBBAAAAAAAAAAAAAIBAAAAQQQAAAgAB" \
    "AAAAAQADAAAAAwACAAEAAgADAA=="

// With ' for ", which `document` puts back.
static const char outline[] =
    "{'asset': {'version': '2.0'}, 'scene': 0, 'scenes': [{'nodes': [0]}], 'nodes': [{'mesh': 0}],"
    "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'indices': 1}]}],"
    "'accessors': [{'bufferView': 0, 'componentType': 5126, 'count': 4, 'type': 'VEC3'},"
    "{'bufferView': 1, 'componentType': 5123, 'count': 12, 'type': 'SCALAR'}],"
    "'bufferViews': [{'buffer': 0, 'byteLength': 64, 'byteStride': 16},"
    "{'buffer': 0, 'byteOffset': 64, 'byteLength': 24}],"
    "'buffers': [{'uri': 'the%20data.bin', 'byteLength': 88}]}";

// The outline, with `fresh` in place of `old`.
static const char *document(const char *old, const char *fresh) {
    test_contains(outline, old);
    const char *at = strstr(outline, old);
    char *json =
        sup_format(test_arena(), "%.*s%s%s", (int)(at - outline), outline, fresh, at + strlen(old));
    for (char *c = strchr(json, '\''); c; c = strchr(c, '\''))
        *c = '"';
    fixture_file("the data.bin", &buffer, sizeof buffer);
    return json;
}

static void expect_bounds(const sup_shape *shape, sup_vec3 min, sup_vec3 max) {
    EXPECT_NEAR(sup_vec_distance(shape->bounds.min, min), 0, 1e-12);
    EXPECT_NEAR(sup_vec_distance(shape->bounds.max, max), 0, 1e-12);
}

static sup_text glb(void) {
    sup_text file = sup_text_create(test_arena());
    const char *json = sup_format(test_arena(), "%-600s", document("'uri': 'the%20data.bin',", ""));
    sup_text_add(&file, "glTF");
    sup_text_append(&file, (uint32_t[]){2, 28 + 600 + sizeof buffer, 600}, 12);
    sup_text_print(&file, "JSON%s", json);
    sup_text_append(&file, &(uint32_t){sizeof buffer}, 4);
    sup_text_append(&file, "BIN", 4);
    sup_text_append(&file, &buffer, sizeof buffer);
    return file;
}

Test(gltf, a_buffer_may_be_a_file_a_data_uri_or_a_chunk) {
    EXPECT_NEAR(fixture_surface_volume(fixture_mesh(document("", ""))), 4, 1e-12);
    const char *embedded =
        document("the%20data.bin", "data:application/gltf-buffer;base64," BUFFER_BASE64);
    EXPECT_NEAR(fixture_surface_volume(fixture_mesh(embedded)), 4, 1e-12);
    fixture_file("model", glb().data, glb().size);
    EXPECT_NEAR(fixture_surface_volume(fixture_shape("{path: model}")), 4, 1e-12);
}

Test(gltf, nodes_scale_then_turn_then_move_and_parents_act_last) {
    const sup_shape *shape = fixture_mesh(document(
        "{'mesh': 0}", "{'children': [1], 'matrix': [2,0,0,0, 0,2,0,0, 0,0,2,0, 0,0,1000000.25,1]},"
                       "{'mesh': 0, 'scale': [3, 1, 1], 'translation': [10, 0, 0],"
                       "'rotation': [0, 0, 0.70710678, 0.70710678]}"));
    expect_bounds(shape, sup_vec(14, 0, 1000000.25), sup_vec(20, 12, 1000008.25));
}

Test(gltf, a_mesh_appears_once_for_each_node_and_a_mirror_does_not_turn_it_inside_out) {
    const sup_shape *shape = fixture_mesh(document(
        "{'mesh': 0}", "{'mesh': 0, 'children': [1]},"
                       "{'mesh': 0, 'scale': [-1, 1, 1], 'translation': [-1, 0, 0]}, {'mesh': 0}"));
    EXPECT_NEAR(fixture_surface_volume(shape), 8, 1e-12);
    cr_assert_null(shape->vtable->contents(shape->instance.self, test_arena()).warnings[0]);
}

Test(gltf, strips_and_fans_become_triangles_that_wind_alike) {
    static const uint32_t expected[2][6] = {{0, 1, 2, 1, 3, 2}, {0, 1, 2, 0, 2, 3}};
    for (int fan = 0; fan < 2; fan++) {
        const char *path =
            test_file("model", document("'indices': 1", fan ? "'mode': 6" : "'mode': 5"));
        sup_polygons mesh;
        test_require(sup_mesh_read(test_context(), test_arena(), path, &mesh));
        cr_assert_eq(mesh.face_count, 2);
        cr_assert_arr_eq(mesh.corners, expected[fan], sizeof expected[fan]);
    }
}

Test(gltf, a_sparse_accessor_replaces_rows) {
    // Row 1 becomes the floats that begin at the third vertex's y: (3, 0, 9).
    const sup_shape *shape = fixture_mesh(
        document("'count': 4,",
                 "'count': 4, 'sparse': {'count': 1, 'values': {'bufferView': 0, 'byteOffset': 36},"
                 "'indices': {'bufferView': 1, 'byteOffset': 4, 'componentType': 5123}},"));
    expect_bounds(shape, sup_vec(0, 0, 0), sup_vec(3, 3, 9));
}

Test(gltf, normalised_integers_run_from_zero_to_one) {
    // The indices, read as four vertices, each of whose coordinates is at most 3.
    const sup_shape *shape =
        fixture_mesh(document("'bufferView': 0, 'componentType': 5126",
                              "'bufferView': 1, 'componentType': 5123, 'normalized': true"));
    expect_bounds(shape, sup_vec(0, 1.0 / 65535, 1.0 / 65535),
                  sup_vec(1.0 / 65535, 3.0 / 65535, 3.0 / 65535));
}

Test(gltf, a_bad_document_is_refused_with_its_name_and_the_cause) {
    static const char *const cases[][3] = {
        {"'2.0'", "'1.0'", "export glTF 2.0"},
        {"'scene': 0", "'scene': 1", "item 1 of 'scenes', which has 1"},
        {"'scene': 0", "'extensionsRequired': ['KHR_draco_mesh_compression']", "KHR_draco"},
        {"'mesh': 0", "'children': [0]", "node 0 has two parents"},
        {"'mesh': 0", "'mesh': -1", "item -1 of 'meshes'"},
        {"'mesh': 0", "'mesh': 0, 'scale': [1, 1]", "'scale' is not 3 numbers"},
        {"'POSITION'", "'NORMAL'", "an index into 'accessors' is missing"},
        {"'count': 4", "'count': 3", "a face names vertex 3, but its primitive has 3"},
        {"'count': 4", "'count': 5", "past the end of its buffer"},
        {"'count': 4", "'count': 1e18", "past the end of its buffer"},
        {"'count': 12", "'count': 11", "11 corners"},
        {"'byteOffset': 64", "'byteOffset': -8", "past the end of its buffer"},
        {"5126", "1", "'componentType'"},
        {"'VEC3'", "'VEC2'", "should have the type VEC3"},
        {"'byteLength': 88", "'byteLength': 100",
         "the data.bin is cut off: it has 88 bytes of 100"},
        {"the%20data.bin", "absent.bin", "absent.bin: cannot read it"},
        {"the%20data.bin", "data:;base64,a!b", "not valid base64"},
        {"88}]}", "8", "its JSON is cut off"},
    };
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        test_file("a.gltf", document(cases[i][0], cases[i][1]));
        fixture_refused("a.gltf", cases[i][2]);
    }
}

Test(gltf, a_glb_file_cut_off_anywhere_is_refused) {
    sup_text whole = glb();
    for (size_t size = 4; size < whole.size; size++) {
        fixture_file("a.glb", whole.data, size);
        fixture_refused("a.glb", "cut off");
    }
}

static const char *cache_key(void) {
    sup_hash hash = {0};
    test_require(sup_node_hash(test_context(), test_config("geometry", "{path: a.gltf}"), &hash));
    return sup_hash_text(test_arena(), hash);
}

Test(gltf, the_cache_key_follows_an_external_buffer) {
    test_file("a.gltf", document("", ""));
    const char *before = cache_key();
    cr_assert_str_eq(cache_key(), before);
    fixture_file("the data.bin", (char[sizeof buffer]){1}, sizeof buffer);
    cr_assert_str_neq(cache_key(), before);
}
