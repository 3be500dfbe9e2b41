// Makes, keeps and reads sketches.
#include "sim/sketch.h"

#include <string.h>

#include "core/files.h"
#include "math/golden.h"
#include "math/grid.h"
#include "math/sets.h"
#include "sim/carrier.h"
#include "sim/global.h"
#include "sim/medium/table.h"
#include "sim/scenery.h"

// A long run gets fewer vertices, so that its file stays within about 12 MB.
enum {
    MOST_VERTICES = 5000,
    MOST_PARTICLES = 60000,
    FEWEST_VERTICES = 800,
    MOST_POSITIONS = 1000000
};

static const char FILE_NAME[] = ".sketch", MAGIC[8] = "SUPSKCH2";

// The vertices of the file follow this, then its triangles, colours, displacements and weights.
typedef struct header {
    char magic[8];
    uint32_t vertices, triangles, coloured, frames, weights, look;
    uint32_t columns[SUP_SKETCH_WEIGHTS];
    double spacing;
} header;

// Joins the vertices that edges connect within a cell, which keeps the sides of a gap apart
// (after Rossignac and Borrel 1993). Returns how many groups there are.
static size_t cluster(sup_surface full, double cell, uint32_t *parent) {
    for (uint32_t v = 0; v < full.vertex_count; v++)
        parent[v] = v;
    for (size_t k = 0; k < 3 * full.triangle_count; k++) {
        uint32_t a = full.triangles[k], b = full.triangles[k / 3 * 3 + (k + 1) % 3];
        sup_vec3 from = sup_vec_sub(full.vertices[a], full.vertices[0]),
                 to = sup_vec_sub(full.vertices[b], full.vertices[0]);
        bool together = true;
        for (int i = 0; i < 3; i++)
            together = together && floor(from.e[i] / cell + 0.37) == floor(to.e[i] / cell + 0.37);
        if (together)
            sup_set_join(parent, a, b);
    }
    size_t groups = 0;
    for (uint32_t v = 0; v < full.vertex_count; v++)
        groups += (parent[v] = sup_set_find(parent, v)) == v;
    return groups;
}

// The group of each vertex, named by its least member; UINT32_MAX for a point that is left out.
static uint32_t *choose_groups(sup_arena *arena, sup_surface full, double size, size_t most) {
    uint32_t *group = SUP_NEW(arena, uint32_t, full.vertex_count);
    size_t count = full.vertex_count;
    for (size_t v = 0; v < count; v++)
        group[v] = full.triangle_count || sup_golden(v) * (double)count <= (double)most
                       ? (uint32_t)v
                       : UINT32_MAX;
    for (double cell = size / 200; full.triangle_count && count > most && cell < size / 4;) {
        count = cluster(full, cell, group);
        cell *= sup_clamp(sqrt((double)count / (double)most), 1.1, 2);
    }
    return group;
}

// A group becomes its mean, which is near enough to the surface.
static sup_surface simplify(sup_arena *arena, sup_surface full, const uint32_t *group) {
    uint32_t *place = SUP_NEW(arena, uint32_t, full.vertex_count),
             *members = SUP_NEW(arena, uint32_t, full.vertex_count),
             *triangles = SUP_NEW(arena, uint32_t, 3 * full.triangle_count);
    sup_vec3 *vertices = SUP_NEW(arena, sup_vec3, full.vertex_count);
    float *colours = full.colours ? SUP_NEW(arena, float, 3 * full.vertex_count) : NULL;
    sup_surface light = {0, 0, vertices, triangles, colours};
    for (size_t v = 0; v < full.vertex_count; v++) {
        if (group[v] == UINT32_MAX)
            continue;
        size_t at = place[v] = group[v] == v ? (uint32_t)light.vertex_count++ : place[group[v]];
        double share = 1.0 / ++members[at];
        vertices[at] =
            sup_vec_step(vertices[at], share, sup_vec_sub(full.vertices[v], vertices[at]));
        for (size_t c = 0; c < 3 && colours; c++)
            colours[3 * at + c] += (float)share * (full.colours[3 * v + c] - colours[3 * at + c]);
    }
    for (size_t t = 0; t < full.triangle_count; t++) {
        uint32_t *to = triangles + 3 * light.triangle_count;
        for (size_t k = 0; k < 3; k++)
            to[k] = place[full.triangles[3 * t + k]];
        light.triangle_count += to[0] != to[1] && to[1] != to[2] && to[2] != to[0];
    }
    return light;
}

// Moves the particles that are kept.
static sup_mover pick(sup_arena *arena, size_t count, const uint32_t *group) {
    sup_map map = {0, 1, SUP_NEW(arena, double, count), SUP_NEW(arena, int32_t, count)};
    for (size_t v = 0; v < count; v++)
        if (group[v] != UINT32_MAX) {
            map.value[map.count] = 1;
            map.node[map.count++] = (int32_t)v;
        }
    return (sup_mover){.count = map.count, map};
}

bool sup_sketch_create(sup_sketch *sketch, const sup_table *table, sup_arena *arena,
                       const sup_reel *reel) {
    bool of_particles = sup_table_shows_points(table);
    sup_surface full = sup_table_display(table, arena);
    size_t most = sup_size_max(
        sup_size_min(MOST_POSITIONS / reel->frames, of_particles ? MOST_PARTICLES : MOST_VERTICES),
        FEWEST_VERTICES);
    const uint32_t *group = choose_groups(arena, full, table->object->solid->size, most);
    sup_surface rest = simplify(arena, full, group);
    size_t count = rest.vertex_count;
    float *displacements = SUP_NEW(arena, float, 3 * reel->frames * count);
    sup_arena *scratch = sup_arena_create(arena);
    sup_mover mover = of_particles ? pick(scratch, full.vertex_count, group)
                                   : sup_mover_create(table, scratch, rest);
    sup_vec3 *moved = SUP_NEW(scratch, sup_vec3, count);
    for (size_t f = 0; f < reel->frames; f++) {
        const sup_vec3 *q = sup_reel_frame(reel, f);
        if (!q)
            return false;
        sup_mover_apply(&mover, q, moved);
        for (size_t v = count; of_particles && v-- > 0 &&
                               (size_t)mover.map.node[v] + reel->waiting[f] >= full.vertex_count;)
            moved[v] = sup_vec(NAN, NAN, NAN);
        for (size_t k = 0; k < 3 * count; k++)
            displacements[3 * f * count + k] = (float)moved[k / 3].e[k % 3];
    }
    sup_arena_destroy(scratch);
    *sketch =
        (sup_sketch){rest, reel->frames, displacements, .grain = sup_table_grain(table, count)};
    return true;
}

// Scales a column to reach 1 or -1. False if it is constant.
static bool take_weight(size_t count, size_t width, const double *column, float *weight) {
    double low = INFINITY, high = -INFINITY;
    for (size_t v = 0; v < count; v++) {
        low = fmin(low, column[v * width]);
        high = fmax(high, column[v * width]);
    }
    double largest = fmax(high, -low);
    if (!(high - low > 1e-4 * largest))
        return false;
    for (size_t v = 0; v < count; v++)
        weight[v] = (float)(column[v * width] / largest);
    return true;
}

void sup_sketch_add_weights(sup_sketch *sketch, const sup_table *table, sup_arena *arena) {
    const sup_object *object = table->object;
    sup_space space = sup_basis_space(object->bases);
    if (space.layout == SUP_NODAL || space.layout == SUP_PARTICLES)
        return;
    size_t count = sketch->rest.vertex_count;
    size_t width = 0;
    const double *values = sup_columns_at(
        object, arena, (sup_points){count, (sup_vec3 *)sketch->rest.vertices}, &width);
    float *weights = SUP_NEW(arena, float, SUP_SKETCH_WEIGHTS *count);
    for (size_t c = 0; c < space.width && sketch->weight_count < SUP_SKETCH_WEIGHTS; c++) {
        c = sketch->weight_count + 1 == SUP_SKETCH_WEIGHTS ? space.width - 1 : c;
        if (take_weight(count, width, values + c, weights + sketch->weight_count * count))
            sketch->columns[sketch->weight_count++] = (uint32_t)c;
    }
    sketch->weights = weights;
}

sup_vec3 *sup_sketch_frame(const sup_sketch *sketch, sup_arena *arena, size_t frame) {
    size_t count = sketch->rest.vertex_count;
    sup_vec3 *positions = sup_copy(arena, sketch->rest.vertices, count, sizeof(sup_vec3));
    for (size_t k = 0; k < 3 * count; k++)
        positions[k / 3].e[k % 3] += sketch->displacements[3 * frame * count + k];
    return positions;
}

sup_thing sup_sketch_thing(const sup_sketch *sketch, sup_arena *arena, size_t frame,
                           const sup_node *scene, size_t body) {
    sup_thing thing = sup_scenery_body(scene, body, arena, sketch->rest);
    thing.surface.vertices = sup_sketch_frame(sketch, arena, frame);
    size_t *count = &thing.surface.vertex_count;
    while (sketch->grain.spacing > 0 && *count > 0 && isnan(thing.surface.vertices[*count - 1].x))
        --*count;
    return sup_grains_dress(thing, sketch->grain, arena);
}

// The farthest point in each of many directions.
void sup_sketch_extent(const sup_sketch *sketch, sup_arena *arena, sup_points *points) {
    enum { REACH = 2, DIRECTIONS = 125 };
    double best[DIRECTIONS], directions[3][DIRECTIONS];
    sup_vec3 farthest[DIRECTIONS] = {0};
    for (int d = 0; d < DIRECTIONS; d++) {
        best[d] = -INFINITY;
        for (int i = 0; i < 3; i++)
            directions[i][d] = sup_cell_offset(REACH, d).e[i];
    }
    size_t count = sketch->rest.vertex_count;
    for (size_t k = 0; k < sketch->frames * count; k++) {
        const float *u = sketch->displacements + 3 * k;
        sup_vec3 x = sup_vec_add(sketch->rest.vertices[k % count], sup_vec(u[0], u[1], u[2]));
        for (int d = 0; d < DIRECTIONS; d++) {
            double along = x.x * directions[0][d] + x.y * directions[1][d] + x.z * directions[2][d];
            if (along > best[d]) {
                best[d] = along;
                farthest[d] = x;
            }
        }
    }
    for (int d = 0; d < DIRECTIONS; d++)
        if (best[d] > -INFINITY)
            SUP_PUSH(arena, points->points, points->count, farthest[d]);
}

// The sizes of the arrays after the header, as doubles, which no header can overflow.
static void array_sizes(const header *head, double sizes[5]) {
    double vertices = head->vertices;
    memcpy(sizes,
           (double[]){24 * vertices, 12.0 * head->triangles, head->coloured ? 12 * vertices : 0,
                      12 * vertices * head->frames, 4 * vertices * head->weights},
           5 * sizeof *sizes);
}

bool sup_sketch_write(sup_context *context, sup_arena *arena, const char *folder,
                      const sup_sketch *sketch) {
    sup_surface rest = sketch->rest;
    header head = {"",
                   (uint32_t)rest.vertex_count,
                   (uint32_t)rest.triangle_count,
                   rest.colours != NULL,
                   (uint32_t)sketch->frames,
                   (uint32_t)sketch->weight_count,
                   sketch->grain.look,
                   .spacing = sketch->grain.spacing};
    memcpy(head.magic, MAGIC, sizeof MAGIC);
    memcpy(head.columns, sketch->columns, sizeof head.columns);
    const void *arrays[] = {rest.vertices, rest.triangles, rest.colours, sketch->displacements,
                            sketch->weights};
    double sizes[5];
    array_sizes(&head, sizes);
    sup_text bytes = sup_text_create(arena);
    sup_text_append(&bytes, &head, sizeof head);
    for (int k = 0; k < 5; k++)
        if (sizes[k] > 0)
            sup_text_append(&bytes, arrays[k], (size_t)sizes[k]);
    return sup_file_write(context, sup_path_join(arena, folder, FILE_NAME), bytes.data, bytes.size);
}

bool sup_sketch_read(sup_context *context, sup_arena *arena, const char *folder,
                     sup_sketch *sketch) {
    sup_bytes bytes;
    if (!sup_file_read(context, arena, sup_path_join(arena, folder, FILE_NAME), &bytes) ||
        bytes.size < sizeof(header))
        return false;
    const header *head = bytes.data;
    double sizes[5], end = sizeof *head;
    array_sizes(head, sizes);
    const void *arrays[5];
    for (int k = 0; k < 5; k++) {
        arrays[k] = (const char *)bytes.data + (size_t)sup_min(end, (double)bytes.size);
        end += sizes[k];
    }
    if (memcmp(head->magic, MAGIC, sizeof MAGIC) != 0 || end != (double)bytes.size ||
        head->weights > SUP_SKETCH_WEIGHTS || !head->vertices || !head->frames)
        return false;
    *sketch = (sup_sketch){
        {head->vertices, head->triangles, arrays[0], arrays[1], head->coloured ? arrays[2] : NULL},
        head->frames,
        arrays[3],
        head->weights,
        .weights = arrays[4],
        {head->spacing, (sup_look)head->look}};
    memcpy(sketch->columns, head->columns, sizeof head->columns);
    for (size_t k = 0; k < 3 * sketch->rest.triangle_count; k++)
        if (sketch->rest.triangles[k] >= head->vertices)
            return false;
    return true;
}
