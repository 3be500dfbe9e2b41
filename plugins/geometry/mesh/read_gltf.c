// Gathers the triangles of a glTF 2.0 scene, placed by its nodes (Khronos 2021, sections 3.5, 3.7).
#include <ctype.h>
#include <string.h>

#include "gltf.h"

enum { TRIANGLES = 4, TRIANGLE_STRIP = 5, TRIANGLE_FAN = 6, DEEPEST_NODE = 1000 };

typedef struct placement {
    sup_mat3 linear;
    sup_vec3 shift;
} placement;

typedef struct reader {
    sup_gltf gltf;
    sup_polygons *polygons;
    bool *visited; // of each node
} reader;

// A scene or an experiment may be JSON too, so the first key decides.
bool sup_gltf_begins(sup_bytes text) {
    static const char *const keys[] = {
        "\"accessors\"", "\"animations\"", "\"asset\"",     "\"buffer",    "\"cameras\"",
        "\"extensions",  "\"images\"",     "\"materials\"", "\"meshes\"",  "\"nodes\"",
        "\"samplers\"",  "\"scenes\"",     "\"skins\"",     "\"textures\""};
    static const char blanks[] = " \t\r\n";
    const char *c = text.data;
    if (strncmp(c, "glTF", 4) == 0)
        return true;
    c += strspn(c, blanks);
    if (*c++ != '{')
        return false;
    c += strspn(c, blanks);
    for (size_t i = 0; i < SUP_COUNT(keys); i++)
        if (strncmp(c, keys[i], strlen(keys[i])) == 0)
            return true;
    return strncmp(c, "\"scene\"", 7) == 0 && isdigit((unsigned char)c[7 + strspn(c + 7, ": \t")]);
}

// Leaves `numbers` as they are if the key is absent.
static bool read_numbers(const reader *in, const json_t *node, const char *key, size_t count,
                         double *numbers) {
    const json_t *list = json_object_get(node, key);
    for (size_t i = 0; list && i < count; i++) {
        if (json_array_size(list) != count || !json_is_number(json_array_get(list, i)))
            return sup_mesh_fail(in->gltf.file, "a node's '%s' is not %zu numbers", key, count);
        numbers[i] = json_number_value(json_array_get(list, i));
    }
    return true;
}

// Turns the placement of a node's parent into the node's own.
static bool place_node(const reader *in, const json_t *node, placement *place) {
    double m[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1}, q[4] = {0, 0, 0, 1};
    sup_vec3 scale = sup_vec(1, 1, 1), shift = {0};
    if (!read_numbers(in, node, "matrix", 16, m) || !read_numbers(in, node, "rotation", 4, q) ||
        !read_numbers(in, node, "scale", 3, scale.e) ||
        !read_numbers(in, node, "translation", 3, shift.e))
        return false;
    sup_vec3 axis = sup_vec(q[0], q[1], q[2]);
    sup_mat3 K = sup_mat_skew(axis);
    double twice = 2 / sup_max(sup_vec_dot(axis, axis) + q[3] * q[3], 1e-300);
    sup_mat3 linear = sup_mat_mul(
        sup_mat_add(sup_mat_identity(), sup_mat_mix(twice * q[3], K, twice, sup_mat_mul(K, K))),
        sup_mat_diagonal(scale.x, scale.y, scale.z));
    if (json_object_get(node, "matrix")) {
        linear = sup_mat_from_columns(sup_vec(m[0], m[1], m[2]), sup_vec(m[4], m[5], m[6]),
                                      sup_vec(m[8], m[9], m[10]));
        shift = sup_vec(m[12], m[13], m[14]);
    }
    place->shift = sup_vec_add(place->shift, sup_mat_apply(place->linear, shift));
    place->linear = sup_mat_mul(place->linear, linear);
    return true;
}

// `indices` is NULL if the vertices, which begin at `base`, come in order.
static bool add_triangles(const reader *in, int mode, const double *indices, size_t count,
                          size_t base, bool mirrored) {
    size_t vertex_count = in->polygons->vertex_count - base;
    if (mode == TRIANGLES && count % 3 != 0)
        return sup_mesh_fail(in->gltf.file, "a list of triangles has %zu corners", count);
    for (size_t i = 0; i + 2 < count; i += mode == TRIANGLES ? 3 : 1) {
        size_t swap = mirrored != (mode == TRIANGLE_STRIP && i % 2);
        size_t corners[3] = {mode == TRIANGLE_FAN ? 0 : i, i + 1 + swap, i + 2 - swap};
        for (int k = 0; k < 3; k++) {
            double index = indices ? indices[corners[k]] : (double)corners[k];
            if (!(index >= 0 && index < (double)vertex_count))
                return sup_mesh_fail(in->gltf.file,
                                     "a face names vertex %.10g, but its primitive has %zu, from 0",
                                     index, vertex_count);
            sup_polygons_add_corner(in->polygons, base + (size_t)index);
        }
        sup_polygons_end_face(in->polygons);
    }
    return true;
}

static bool add_primitive(const reader *in, const json_t *primitive, placement place) {
    const json_t *given = json_object_get(primitive, "mode");
    double mode = given ? json_number_value(given) : TRIANGLES;
    if (mode < TRIANGLES) // points and lines bound nothing
        return true;
    if (mode > TRIANGLE_FAN)
        return sup_mesh_fail(in->gltf.file, "a primitive has the unknown mode %g", mode);
    size_t count = 0, base = in->polygons->vertex_count;
    const double *xyz = sup_gltf_values(
        &in->gltf, json_object_get(json_object_get(primitive, "attributes"), "POSITION"), 3,
        &count);
    if (!xyz)
        return false;
    for (size_t v = 0; v < count; v++, xyz += 3)
        sup_polygons_add_vertex(
            in->polygons,
            sup_vec_add(sup_mat_apply(place.linear, sup_vec(xyz[0], xyz[1], xyz[2])), place.shift));
    const json_t *accessor = json_object_get(primitive, "indices");
    const double *indices = accessor ? sup_gltf_values(&in->gltf, accessor, 1, &count) : NULL;
    return (indices || !accessor) &&
           add_triangles(in, (int)mode, indices, count, base, sup_mat_det(place.linear) < 0);
}

static bool add_mesh(const reader *in, const json_t *mesh, placement place) {
    const json_t *primitives = json_object_get(mesh, "primitives");
    for (size_t i = 0; i < json_array_size(primitives); i++)
        if (!add_primitive(in, json_array_get(primitives, i), place))
            return false;
    return mesh != NULL;
}

static bool add_nodes(const reader *in, const json_t *indices, placement parent, int depth) {
    for (size_t i = 0; i < json_array_size(indices); i++) {
        const json_t *node = sup_gltf_item(&in->gltf, "nodes", json_array_get(indices, i));
        placement place = parent;
        if (!node || !place_node(in, node, &place))
            return false;
        size_t index = (size_t)json_number_value(json_array_get(indices, i));
        if (in->visited[index] || depth > DEEPEST_NODE)
            return sup_mesh_fail(in->gltf.file,
                                 "node %zu has two parents, or lies more than %d deep", index,
                                 DEEPEST_NODE);
        in->visited[index] = true;
        const json_t *mesh = json_object_get(node, "mesh");
        if ((mesh && !add_mesh(in, sup_gltf_item(&in->gltf, "meshes", mesh), place)) ||
            !add_nodes(in, json_object_get(node, "children"), place, depth + 1))
            return false;
    }
    return true;
}

// Other extensions change only how a mesh looks.
static bool check_extensions(const sup_gltf *gltf) {
    const json_t *required = json_object_get(gltf->root, "extensionsRequired");
    for (size_t i = 0; i < json_array_size(required); i++) {
        const char *name = json_string_value(json_array_get(required, i));
        if (name && (strstr(name, "_compression") || strstr(name, "_instancing")))
            return sup_mesh_fail(gltf->file, "it needs the extension %.60s; export it without",
                                 name);
    }
    return true;
}

bool sup_gltf_read(const sup_mesh_file *file, sup_polygons *polygons) {
    reader in = {.polygons = polygons};
    if (!sup_gltf_open(file, &in.gltf) || !check_extensions(&in.gltf))
        return false;
    const json_t *root = in.gltf.root, *chosen = json_object_get(root, "scene");
    const json_t *scene = chosen ? sup_gltf_item(&in.gltf, "scenes", chosen)
                                 : json_array_get(json_object_get(root, "scenes"), 0);
    placement origin = {sup_mat_identity()};
    in.visited = SUP_NEW(file->arena, bool, json_array_size(json_object_get(root, "nodes")));
    if (scene || chosen)
        return scene && add_nodes(&in, json_object_get(scene, "nodes"), origin, 0);
    // A file without a scene is a library of meshes.
    const json_t *meshes = json_object_get(root, "meshes");
    for (size_t i = 0; i < json_array_size(meshes); i++)
        if (!add_mesh(&in, json_array_get(meshes, i), origin))
            return false;
    return true;
}
