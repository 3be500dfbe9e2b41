// The weights of the one-level embedding (Li 2025, 6.23 and 6.24), and of the two-level one.
#include "sim/embedding.h"

#include "shape/envelopes.h"

enum { BATCH = 2048, STRIDES = 12 };

// Within an element the sizes of the functions add up to 1, or to 2 at most if it is quadratic.
// Beyond this a point is too far outside for them to be trusted.
static const double most_total = 3;

static const sup_node *splat_keys(const sup_model *model) {
    return sup_node_get(sup_node_get(model->config, "output"), "splats");
}

bool sup_model_embeds_twice(const sup_model *model) {
    return !sup_string_equal(sup_node_text(splat_keys(model), "embedding"), "one_level");
}

bool sup_model_measures_splats(const sup_model *model) {
    return sup_node_number(splat_keys(model), "measure") != 0;
}

// The basis at some points.
typedef struct readings {
    const sup_vec3 *points;
    sup_map map;
    double *gradient;
} readings;

typedef struct reading {
    const readings *of;
    size_t p;
} reading;

static const readings *read_at(const sup_table *table, sup_arena *arena, sup_points points) {
    readings *r = SUP_NEW(arena, readings, 1);
    const sup_held_basis *basis = table->object->bases;
    size_t width = sup_basis_space(basis).width, places = points.count * width;
    *r = (readings){
        points.points,
        {points.count, width, SUP_NEW(arena, double, places), SUP_NEW(arena, int32_t, places)},
        SUP_NEW(arena, double, 3 * places)};
    sup_basis_functions(basis)->evaluate(
        basis->instance.self, arena,
        &(sup_shapes){points.count, sup_points_section(table->object->solid, arena, points).points,
                      NULL, r->map.value, r->gradient, r->map.node});
    sup_gradients_flatten(table->object->solid, points.count, width, r->gradient);
    return r;
}

static bool is_trusted(reading r) {
    const sup_map *map = &r.of->map;
    double total = 0;
    for (size_t k = 0; k < map->width; k++)
        total += fabs(map->value[r.p * map->width + k]);
    return total <= most_total;
}

// Whether `to` can be trusted, and its element shares a node with that of `from`.
static bool leads(reading from, reading to) {
    size_t width = from.of->map.width;
    const int32_t *a = from.of->map.node + from.p * width, *b = to.of->map.node + to.p * width;
    for (size_t k = 0; k < width * width; k++)
        if (a[k / width] == b[k % width])
            return is_trusted(to);
    return false;
}

// A corner beyond a gap would tie its splat to another part, and be torn out into a spike. So it
// follows the last element on an unbroken way to it from the centre.
static reading walk(const sup_table *table, sup_arena *arena, reading from, sup_vec3 end) {
    sup_vec3 start = from.of->points[from.p], *way = SUP_NEW(arena, sup_vec3, STRIDES);
    for (int k = 0; k < STRIDES; k++)
        way[k] = sup_vec_step(start, (k + 1.0) / STRIDES, sup_vec_sub(end, start));
    const readings *along = read_at(table, arena, (sup_points){STRIDES, way});
    for (size_t k = 0; k < STRIDES && leads(from, (reading){along, k}); k++)
        from = (reading){along, k};
    return from;
}

// The sums for one frame. Those of a thin splat nearly cancel, so they are kept in full precision.
typedef struct tally {
    size_t count;
    int32_t *node;
    sup_field *sums;
} tally;

// Function k of a reading, carried on to a point to first order.
static sup_field extended(reading r, size_t k, sup_vec3 point) {
    size_t width = r.of->map.width;
    const double *g = r.of->gradient + 3 * r.p * width + k;
    sup_vec3 gradient = sup_vec(g[0], g[width], g[2 * width]);
    return (sup_field){r.of->map.value[r.p * width + k] +
                           sup_vec_dot(gradient, sup_vec_sub(point, r.of->points[r.p])),
                       gradient};
}

static void add(tally *t, reading r, size_t k, sup_field term) {
    int32_t node = r.of->map.node[r.p * r.of->map.width + k];
    size_t place = 0;
    while (place < t->count && t->node[place] != node)
        place++;
    if (place == t->count) {
        t->node[t->count] = node;
        t->sums[t->count++] = (sup_field){0};
    }
    t->sums[place].value += term.value;
    t->sums[place].gradient = sup_vec_add(t->sums[place].gradient, term.gradient);
}

// The centre is the mean of the corners, and F that of the tetrahedron (6.23).
static void add_corners(tally *t, const sup_table *table, sup_arena *arena, reading centre,
                        reading first) {
    const sup_vec3 *x = first.of->points + first.p;
    sup_mat3 inverse = sup_mat_transpose(sup_mat_inverse(sup_mat_from_columns(
        sup_vec_sub(x[1], x[0]), sup_vec_sub(x[2], x[0]), sup_vec_sub(x[3], x[0]))));
    for (int c = 0; c < 4; c++) {
        sup_vec3 slope =
            c ? sup_mat_column(inverse, c - 1) : sup_mat_apply(inverse, sup_vec(-1, -1, -1));
        slope.z = sup_is_plane(table->object->solid) ? 0 : slope.z;
        reading corner = {first.of, first.p + (size_t)c};
        if (!leads(centre, corner))
            corner = walk(table, arena, centre, x[c]);
        for (size_t k = 0; k < corner.of->map.width; k++) {
            double value = extended(corner, k, x[c]).value;
            add(t, corner, k, (sup_field){value / 4, sup_vec_scale(value, slope)});
        }
    }
}

static void append(sup_embedding *self, sup_arena *arena, const tally *t) {
    size_t first = self->start[self->count], end = first + t->count;
    self->node = sup_reserve(arena, self->node, end, sizeof *self->node);
    self->weights = sup_reserve(arena, self->weights, end, sizeof *self->weights);
    for (size_t k = 0; k < t->count; k++) {
        self->node[first + k] = (uint32_t)t->node[k];
        self->weights[first + k][0] = (float)t->sums[k].value;
        for (int j = 0; j < 3; j++)
            self->weights[first + k][1 + j] = (float)t->sums[k].gradient.e[j];
    }
    self->start[++self->count] = (uint32_t)end;
}

// `corners` are those of the batch, or NULL for one level.
static void add_batch(sup_embedding *self, const sup_table *table, sup_arena *arena, size_t count,
                      sup_vec3 *corners) {
    const sup_solid *solid = table->object->solid;
    sup_arena *scratch = sup_arena_create(arena);
    sup_vec3 *origins = self->origins + self->count;
    const readings *centres = read_at(table, scratch, (sup_points){count, origins}),
                   *outer =
                       corners ? read_at(table, scratch, (sup_points){4 * count, corners}) : NULL;
    size_t width = centres->map.width;
    tally t = {0, SUP_NEW(scratch, int32_t, 4 * width), SUP_NEW(scratch, sup_field, 4 * width)};
    for (size_t s = 0; s < count; s++) {
        reading centre = {centres, s};
        bool is_stray = !is_trusted(centre);
        if (is_stray) { // it follows the nearest material
            sup_vec3 *nearest = (sup_vec3 *)&solid->points[sup_solid_locate(solid, origins[s])];
            centre = (reading){read_at(table, scratch, (sup_points){1, nearest})};
        }
        t.count = 0;
        if (outer && !is_stray)
            add_corners(&t, table, scratch, centre, (reading){outer, 4 * s});
        else
            for (size_t k = 0; k < width; k++)
                add(&t, centre, k, extended(centre, k, origins[s]));
        append(self, arena, &t);
    }
    sup_arena_destroy(scratch);
}

sup_embedding sup_embedding_create(const sup_table *table, sup_arena *arena, bool has_two_levels) {
    const sup_shape *shape = table->object->appearance;
    sup_embedding self = {0};
    size_t count = sup_shape_splats(shape, arena, &self.origins);
    self.start = SUP_NEW(arena, uint32_t, count + 1);
    sup_arena *scratch = sup_arena_create(arena);
    sup_vec3 *corners = has_two_levels ? sup_shape_envelopes(shape, scratch) : NULL;
    while (self.count < count)
        add_batch(&self, table, arena, sup_size_min(BATCH, count - self.count),
                  corners ? corners + 4 * self.count : NULL);
    sup_arena_destroy(scratch);
    return self;
}
