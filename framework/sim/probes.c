// The rest points of a body whose motion is recorded.
#include "core/context.h"
#include "core/npy.h"
#include "math/golden.h"
#include "math/neighbours.h"
#include "sim/model.h"

enum { DEFAULT_PROBES = 500 };

// Farthest-point sampling favours the boundary, so it picks only among a few even samples.
static sup_points spread_evenly(const sup_solid *solid, sup_arena *arena) {
    size_t count = sup_size_min(solid->count, (size_t)3 * DEFAULT_PROBES);
    sup_vec3 *candidates = SUP_NEW(arena, sup_vec3, count);
    for (size_t k = 0; k < count; k++) {
        double jitter = sup_golden(k);
        candidates[k] =
            solid->points[(size_t)(((double)k + jitter) * (double)solid->count / (double)count)];
    }
    uint32_t picked[DEFAULT_PROBES];
    sup_points probes = {sup_farthest_points(arena, count, candidates, 0, DEFAULT_PROBES, picked),
                         SUP_NEW(arena, sup_vec3, DEFAULT_PROBES)};
    for (size_t k = 0; k < probes.count; k++)
        probes.points[k] = candidates[picked[k]];
    return probes;
}

static bool read_file(const sup_model *model, const sup_node *node, sup_points *probes) {
    sup_array array;
    if (!sup_npy_read(model->context, model->arena, node->text, &array))
        return sup_fail_at(model->context, node->position, "%s", model->context->message);
    if (array.rank != 2 || array.shape[1] != 3)
        return sup_fail_at(model->context, node->position,
                           "%s: the array is not a list of points; give one of shape (points, 3)",
                           node->text);
    *probes = (sup_points){array.shape[0], (sup_vec3 *)array.data};
    return true;
}

// A basis says nothing of points far from the material.
static bool check_inside(const sup_model *model, const sup_object *object, const sup_node *node) {
    const sup_solid *solid = object->solid;
    if (object->probes.count == 0)
        return sup_fail_at(model->context, node->position,
                           "there are no probes in the body; give some, or remove the key");
    for (size_t p = 0; p < object->probes.count; p++) {
        sup_vec3 point = object->probes.points[p];
        double reach = 3 * solid->spacing + 0.02 * solid->size;
        if (!isfinite(sup_vec_norm(point)) || sup_box_distance(solid->bounds, point) > reach ||
            sup_vec_distance(sup_section_point(solid, point),
                             solid->points[sup_solid_locate(solid, point)]) > reach)
            return sup_fail_at(model->context,
                               (node->kind == SUP_NODE_LIST ? node->items[p] : node)->position,
                               "probe %zu, [%g, %g, %g], is outside the body; give rest points in "
                               "the scene's coordinates",
                               p, point.x, point.y, point.z);
    }
    return true;
}

bool sup_object_add_probes(const sup_model *model, sup_object *object) {
    const sup_node *node = sup_node_get(object->config, "probes");
    sup_points *probes = &object->probes;
    if (!node) {
        *probes = spread_evenly(object->solid, model->arena);
        return true;
    }
    if (node->kind == SUP_NODE_LIST) {
        *probes = (sup_points){node->count, SUP_NEW(model->arena, sup_vec3, node->count)};
        for (size_t p = 0; p < node->count; p++)
            probes->points[p] = sup_node_as_vector(node->items[p]);
    } else if (node->kind == SUP_NODE_MAP) {
        if (!sup_region_lattice(object->solid, NULL, model->arena, sup_node_number(node, "lattice"),
                                probes))
            return sup_fail_at(model->context, node->position,
                               "this lattice has millions of points; use a wider spacing");
    } else if (!read_file(model, node, probes)) {
        return false;
    }
    return check_inside(model, object, node);
}
