// Particles as balls, or for a liquid as a level of their density (Blinn 1982), in triangles from
// surface nets (Gibson 1998).
#include "render/grains.h"

#include "core/memory.h"
#include "core/random.h"
#include "math/neighbours.h"
#include "math/raster.h"

static const double REACH = 2, NODE_GAP = 0.7; // in spacings
// Of the density in bulk. At this level, a lone particle is a drop of about its own volume.
static const double LEVEL = 0.14;
static const double MOST_NODES = 8e6;

// Each particle adds (1 - r^2 / reach^2)^3, whose integral is 64 pi reach^3 / 315.
static sup_raster density_of(sup_surface cloud, sup_box box, double spacing, double gap,
                             sup_arena *arena) {
    double reach = REACH * spacing, peak = 315 / (64 * SUP_PI * pow(REACH, 3));
    sup_index3 nodes;
    sup_vec3 origin;
    for (int i = 0; i < 3; i++) {
        // On whole multiples, so that still liquid does not shimmer as its box changes.
        origin.e[i] = gap * floor((box.min.e[i] - reach) / gap - 1);
        nodes.e[i] = (int)((box.max.e[i] + reach - origin.e[i]) / gap) + 3;
    }
    sup_raster field = sup_raster_create(arena, nodes, origin, sup_mat_diagonal(gap, gap, gap));
    for (size_t v = 0; v < cloud.vertex_count; v++) {
        sup_vec3 x = sup_vec_scale(1 / gap, sup_vec_sub(cloud.vertices[v], origin));
        double r = reach / gap;
        for (int i = (int)(x.x - r) + 1; i < x.x + r; i++)
            for (int j = (int)(x.y - r) + 1; j < x.y + r; j++) {
                float *row = field.values + sup_cell_number(nodes, (sup_index3){{i, j, 0}});
                double flat = r * r - (i - x.x) * (i - x.x) - (j - x.y) * (j - x.y);
                for (int k = (int)(x.z - r) + 1; flat > 0 && k < x.z + r; k++) {
                    double w = sup_max(flat - (k - x.z) * (k - x.z), 0) / (r * r);
                    row[k] += (float)(peak * w * w * w);
                }
            }
    }
    return field;
}

// The mean of where the level crosses the edges of the cell above a node. False if it does not.
static bool find_vertex(const sup_raster *field, size_t node, const size_t *stride,
                        sup_vec3 *vertex) {
    double values[8], crossings = 0;
    int inside = 0;
    for (unsigned c = 0; c < 8; c++) {
        values[c] = field->values[node + (c & 1U) * stride[0] + (c >> 1U & 1U) * stride[1] +
                                  (c >> 2U) * stride[2]];
        inside += values[c] > LEVEL;
    }
    if (inside % 8 == 0)
        return false;
    sup_vec3 sum = {0};
    for (unsigned c = 0; c < 8; c++)
        for (unsigned i = 0; i < 3; i++) {
            double from = values[c], to = values[c | 1U << i];
            if ((from > LEVEL) == (to > LEVEL))
                continue;
            sup_vec3 at = sup_vec(c & 1U, c >> 1U & 1U, c >> 2U);
            // The root of the density is nearer to linear where it starts.
            at.e[i] = (sqrt(LEVEL) - sqrt(from)) / (sqrt(to) - sqrt(from) + 1e-300);
            sum = sup_vec_add(sum, at);
            crossings++;
        }
    *vertex = sup_vec_step(sup_raster_point(field, sup_cell_index(field->nodes, node)),
                           field->axes.e[0][0] / crossings, sum);
    return true;
}

// The field is zero at its outer nodes.
static sup_surface level_of(const sup_raster *field, sup_arena *arena, sup_arena *scratch) {
    size_t count = sup_cells_count(field->nodes), vertex_count = 0, corner_count = 0,
           stride[] = {count / (size_t)field->nodes.e[0], (size_t)field->nodes.e[2], 1};
    uint32_t *vertex_of = SUP_NEW(scratch, uint32_t, count), *corners = NULL;
    sup_vec3 *vertices = NULL, vertex;
    for (size_t n = 0; n + stride[0] + stride[1] + 1 < count; n++) {
        if (!find_vertex(field, n, stride, &vertex))
            continue;
        vertex_of[n] = (uint32_t)vertex_count;
        SUP_PUSH(arena, vertices, vertex_count, vertex);
        bool inside = field->values[n] > LEVEL;
        for (int i = 0; i < 3; i++) {
            if (inside == (field->values[n + stride[i]] > LEVEL))
                continue;
            size_t a = stride[(i + 2 - inside) % 3], b = stride[(i + 1 + inside) % 3];
            const size_t around[] = {n, n - a, n - a - b, n, n - a - b, n - b};
            for (size_t k = 0; k < SUP_COUNT(around); k++)
                SUP_PUSH(arena, corners, corner_count, vertex_of[around[k]]);
        }
    }
    return (sup_surface){vertex_count, corner_count / 3, vertices, corners};
}

// No triangles if the liquid has scattered too widely for one raster.
static sup_surface skin_of(sup_surface cloud, double spacing, sup_arena *arena) {
    sup_box box = sup_box_empty();
    for (size_t v = 0; v < cloud.vertex_count; v++)
        box = sup_box_include(box, cloud.vertices[v]);
    double volume = 1;
    for (int i = 0; i < 3; i++)
        volume *= sup_box_sides(box).e[i] + 4 * REACH * spacing;
    double gap = sup_max(NODE_GAP * spacing, cbrt(volume / MOST_NODES));
    if (!cloud.vertex_count || !(gap < REACH * spacing))
        return (sup_surface){0};
    sup_arena *scratch = sup_arena_create(arena);
    sup_raster field = density_of(cloud, box, spacing, gap, scratch);
    sup_surface skin = level_of(&field, arena, scratch);
    sup_arena_destroy(scratch);
    return sup_surface_painted(skin, cloud, arena);
}

// Flow draws a lattice out into strings. Each ball is drawn at a point of its own within the cube
// that it stands for, the same in every frame.
static const sup_vec3 *shaken(sup_surface cloud, double spacing, sup_arena *arena) {
    sup_vec3 *moved = SUP_NEW(arena, sup_vec3, cloud.vertex_count),
             half = sup_vec(spacing / 2, spacing / 2, spacing / 2);
    sup_random random = sup_random_create(0, 0);
    for (size_t v = 0; v < cloud.vertex_count; v++)
        moved[v] = sup_random_point(&random, (sup_box){sup_vec_sub(cloud.vertices[v], half),
                                                       sup_vec_add(cloud.vertices[v], half)});
    return moved;
}

sup_thing sup_grains_dress(sup_thing thing, sup_grain grain, sup_arena *arena) {
    if (!(grain.spacing > 0))
        return thing;
    thing.radius = SUP_GRAIN_RADIUS * grain.spacing;
    if (grain.look == SUP_LOOK_LOOSE)
        thing.surface.vertices = shaken(thing.surface, grain.spacing, arena);
    if (grain.look != SUP_LOOK_LIQUID)
        return thing;
    sup_surface skin = skin_of(thing.surface, grain.spacing, arena);
    thing.surface = skin.triangle_count ? skin : thing.surface;
    return thing;
}
