// The columns of a global basis: the plugin's, times the ramp, and the lifts that move the pins.
#include "sim/global.h"

// A body on a roller strains evenly right up to it, which weights times the ramp cannot do. Flow
// keeps volume, so it would turn that error into pressure. The distance from the roller can, and
// takes the place of the last weight, or joins dense functions. A merely affine basis stays so.
static bool rolls(const sup_columns *columns, const sup_held_basis *basis) {
    const sup_object *object = columns->object;
    if (basis->rest.body.pin_count != 1 ||
        sup_basis_space(basis).width <= (columns->skinned ? object->solid->part_count : 4))
        return false;
    const bool *axes = object->pins[__builtin_ctzll(basis->pins)].axes;
    return !(axes[0] && axes[1] && (axes[2] || sup_is_plane(object->solid)));
}

sup_columns sup_columns_create(sup_arena *arena, const sup_object *object) {
    size_t bases = object->basis_count;
    sup_columns columns = {object, sup_basis_space(object->bases).layout == SUP_SKINNED,
                           .start = SUP_NEW(arena, size_t, bases + 1),
                           SUP_NEW(arena, size_t, bases)};
    for (size_t k = 0; k < bases; k++) {
        columns.lifts[k] = columns.start[k] + sup_basis_space(&object->bases[k]).width +
                           (!columns.skinned && rolls(&columns, &object->bases[k]));
        columns.start[k + 1] =
            columns.lifts[k] + object->bases[k].rest.body.pin_count * (columns.skinned ? 1 : 4);
    }
    columns.count = columns.start[bases];
    columns.raw = columns.count * (columns.skinned ? 4 : 1);
    return columns;
}

static sup_values values_create(sup_arena *arena, size_t count, size_t width, bool gradients) {
    return (sup_values){SUP_NEW(arena, double, count *width),
                        gradients ? SUP_NEW(arena, double, 3 * count * width) : NULL};
}

static sup_field field_get(sup_values from, size_t width, size_t p, size_t column) {
    sup_field field = {from.value[p * width + column]};
    for (size_t j = 0; j < 3 && from.gradient; j++)
        field.gradient.e[j] = from.gradient[(3 * p + j) * width + column];
    return field;
}

static void field_set(sup_values to, size_t width, size_t p, size_t column, sup_field field) {
    to.value[p * width + column] = field.value;
    for (size_t j = 0; j < 3 && to.gradient; j++)
        to.gradient[(3 * p + j) * width + column] = field.gradient.e[j];
}

static sup_field field_product(sup_field a, sup_field b) {
    return (sup_field){a.value * b.value,
                       sup_vec_step(sup_vec_scale(a.value, b.gradient), b.value, a.gradient)};
}

// Sets four columns to a field times each part of the anchor.
static void skin(const sup_solid *solid, sup_vec3 point, sup_field field, sup_values to,
                 size_t width, size_t p, size_t column) {
    sup_anchor anchor = sup_anchor_of(solid, point);
    for (size_t c = 0; c < 4; c++) {
        sup_field part = {anchor.e[c],
                          sup_vec_scale(1 / solid->size, sup_vec(c == 0, c == 1, c == 2))};
        field_set(to, width, p, column + c, field_product(field, part));
    }
}

static void add_basis(const sup_columns *columns, size_t k, sup_arena *scratch, sup_points points,
                      sup_values to) {
    const sup_held_basis *basis = &columns->object->bases[k];
    sup_space space = sup_basis_space(basis);
    size_t pins = basis->rest.body.pin_count,
           width = space.width + (space.corrects_lifts ? pins : 0);
    sup_values own = values_create(scratch, points.count, width, to.gradient);
    sup_basis_functions(basis)->evaluate(
        basis->instance.self, scratch,
        &(sup_shapes){points.count, points.points, NULL, own.value, own.gradient});
    sup_gradients_flatten(columns->object->solid, points.count, width, own.gradient);
    bool on_roller = rolls(columns, basis);
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t p = 0; p < points.count; p++) {
        sup_field ramp, lifts[SUP_MOST_PINS];
        sup_body_ramp(&basis->rest.body, 1, &points.points[p], &ramp, lifts);
        for (size_t c = 0; c < space.width; c++)
            field_set(to, columns->count, p, columns->start[k] + c,
                      field_product(ramp, field_get(own, width, p, c)));
        if (on_roller)
            field_set(to, columns->count, p, columns->lifts[k] - 1,
                      sup_rest_pin_distance(&basis->rest, points.points[p]));
        for (size_t pin = 0; pin < pins; pin++) {
            sup_field lift = space.corrects_lifts
                                 ? field_product(ramp, field_get(own, width, p, space.width + pin))
                                 : (sup_field){0};
            lift = (sup_field){lift.value + lifts[pin].value,
                               sup_vec_add(lift.gradient, lifts[pin].gradient)};
            if (columns->skinned)
                field_set(to, columns->count, p, columns->lifts[k] + pin, lift);
            else
                skin(columns->object->solid, points.points[p], lift, to, columns->count, p,
                     columns->lifts[k] + 4 * pin);
        }
    }
}

sup_values sup_columns_evaluate(const sup_columns *columns, sup_arena *arena, sup_points points,
                                bool gradients) {
    sup_values values = values_create(arena, points.count, columns->count, gradients);
    for (size_t k = 0; k < columns->object->basis_count; k++) {
        sup_arena *scratch = sup_arena_create(arena);
        add_basis(columns, k, scratch, points, values);
        sup_arena_destroy(scratch);
    }
    return values;
}

sup_values sup_columns_expand(const sup_columns *columns, sup_arena *arena, sup_points points,
                              sup_values from) {
    if (!columns->skinned)
        return from;
    sup_values raw = values_create(arena, points.count, columns->raw, from.gradient);
#pragma omp parallel for schedule(static)
    for (size_t p = 0; p < points.count; p++)
        for (size_t c = 0; c < columns->count; c++)
            skin(columns->object->solid, points.points[p], field_get(from, columns->count, p, c),
                 raw, columns->raw, p, 4 * c);
    return raw;
}

const double *sup_columns_at(const sup_object *object, sup_arena *arena, sup_points points,
                             size_t *width) {
    points.points = sup_copy(arena, points.points, points.count, sizeof *points.points);
    // A basis says nothing of points far from the material.
    for (size_t p = 0; p < points.count && object->appearance != object->shape; p++)
        points.points[p] = object->solid->points[sup_solid_locate(object->solid, points.points[p])];
    sup_columns columns = sup_columns_create(arena, object);
    *width = columns.count;
    return sup_columns_evaluate(&columns, arena, sup_points_section(object->solid, arena, points),
                                false)
        .value;
}
