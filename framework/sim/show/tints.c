// Strains are means over the nearest integration points, by inverse squared distance.
#include "sim/show/tints.h"

#include "math/neighbours.h"
#include "sim/global.h"

enum { NEAREST = 4, MOST_COLUMNS = 64 };

sup_tints sup_tints_create(const sup_table *table, sup_arena *arena, sup_points points) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_points used = {0, SUP_NEW(scratch, sup_vec3, table->rule.count)};
    uint32_t *place = SUP_NEW(scratch, uint32_t, table->rule.count);
    for (uint32_t p = 0; p < table->rule.count; p++)
        if (table->rule.weights[p] != 0) {
            place[used.count] = p;
            used.points[used.count++] = table->rule.points[p];
        }
    sup_tree tree = sup_tree_create(scratch, used.count, used.points);
    size_t width = sup_size_min(NEAREST, used.count);
    sup_tints tints = {points.count, width, SUP_NEW(arena, uint32_t, (points.count * width)),
                       SUP_NEW(arena, float, (points.count * width))};
    double least = pow(1e-6 * table->object->solid->size, 2);
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t p = 0; p < points.count; p++) {
        uint32_t *sites = tints.sites + width * p;
        double distance[NEAREST], total = 0;
        sup_tree_nearest(&tree, sup_section_point(table->object->solid, points.points[p]), width,
                         sites, distance);
        for (size_t k = 0; k < width; k++)
            total += distance[k] = 1 / (distance[k] * distance[k] + least);
        for (size_t k = 0; k < width; k++) {
            tints.shares[width * p + k] = (float)(distance[k] / total);
            sites[k] = place[sites[k]];
        }
    }
    sup_arena_destroy(scratch);
    return tints;
}

bool sup_object_yields(const sup_object *object) {
    bool yields = false;
    for (size_t z = 0; z < object->rest.zone_count; z++)
        yields = yields || object->materials[z].plasticity.plugin;
    return yields;
}

static uint16_t code(float strain) {
    return strain > 0 ? (uint16_t)lround(65535 * sqrt(sup_min(strain / 16, 1))) : 0;
}

void sup_tints_add(const sup_tints *tints, const sup_system *system, size_t body,
                   sup_packet *packet, json_t *pose) {
    sup_arena *scratch = sup_arena_create(packet->arena);
    sup_strains *strains =
        SUP_NEW(scratch, sup_strains, sup_system_subject(system, body).table->rule.count);
    uint16_t *green = SUP_NEW(scratch, uint16_t, 2 * tints->count), *plastic = green + tints->count;
    sup_system_strains(system, body, strains);
    for (size_t p = 0; p < tints->count; p++) {
        sup_strains mean = {0};
        for (size_t k = p * tints->width; k < (p + 1) * tints->width; k++) {
            float share = tints->shares ? tints->shares[k] : 1;
            mean.green += share * strains[tints->sites[k]].green;
            mean.plastic += share * strains[tints->sites[k]].plastic;
        }
        green[p] = code(mean.green);
        plastic[p] = code(mean.plastic);
    }
    json_object_set_new(pose, "strain", sup_packet_array(packet, SUP_U16, tints->count, green));
    if (sup_object_yields(&system->model->objects[body]))
        json_object_set_new(pose, "plastic",
                            sup_packet_array(packet, SUP_U16, tints->count, plastic));
    sup_arena_destroy(scratch);
}

json_t *sup_tints_weights(const sup_table *table, sup_packet *packet, sup_points points) {
    sup_space space = sup_basis_space(table->object->bases);
    if (space.layout == SUP_NODAL || space.layout == SUP_PARTICLES)
        return NULL;
    sup_arena *scratch = sup_arena_create(packet->arena);
    size_t count = points.count, shown = sup_size_min(space.width, MOST_COLUMNS), width = 0;
    const double *values = sup_columns_at(table->object, scratch, points, &width);
    int8_t *codes = SUP_NEW(scratch, int8_t, (shown * count));
    for (size_t c = 0; c < shown; c++) {
        double largest = 1e-300;
        for (size_t p = 0; p < count; p++)
            largest = fmax(largest, fabs(values[p * width + c]));
        for (size_t p = 0; p < count; p++)
            codes[c * count + p] = (int8_t)lround(127 * values[p * width + c] / largest);
    }
    json_t *array = sup_packet_array(packet, SUP_I8, shown * count, codes);
    sup_arena_destroy(scratch);
    return array;
}
