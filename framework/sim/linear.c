// Mass, gravity, loads and springs.
#include "sim/linear.h"

#include "math/dense.h"
#include "sim/hands.h"

enum { BATCH = 2048 };

// Point p weighs weights[p], or if there are no weights, `each`.
typedef struct measure {
    sup_points points;
    const int32_t *cells;
    const double *weights;
    double each;
} measure;

sup_integrals sup_integrals_create(sup_arena *arena, const sup_table *table, bool with_gram) {
    return (sup_integrals){with_gram ? SUP_NEW(arena, double, sup_pattern_entries(&table->pattern))
                                     : NULL,
                           SUP_NEW(arena, sup_anchor, table->functions)};
}

static sup_integrals integrate(sup_arena *arena, const sup_table *table, measure over,
                               bool with_gram) {
    sup_integrals sums = sup_integrals_create(arena, table, with_gram);
    for (size_t start = 0; start < over.points.count; start += BATCH) {
        sup_arena *scratch = sup_arena_create(arena);
        sup_points batch = {sup_size_min(BATCH, over.points.count - start),
                            over.points.points + start};
        sup_map map = table->map(table, scratch, batch, over.cells ? over.cells + start : NULL);
        double *weights = SUP_NEW(scratch, double, batch.count);
        sup_anchor *anchors = SUP_NEW(scratch, sup_anchor, batch.count);
        for (size_t p = 0; p < batch.count; p++) {
            weights[p] = over.weights ? over.weights[start + p] : over.each;
            sup_axpy(4, weights[p], sup_anchor_of(table->object->solid, batch.points[p]).e,
                     anchors[p].e);
            sup_axpy(4, 1, anchors[p].e, sums.total.e);
        }
        sup_map_gather(&map, 4, (const double *)anchors, (double *)sums.first);
        if (with_gram)
            sup_map_products(&map, &table->pattern, 1, weights, sup_map_work(&map, scratch, 1),
                             sums.gram);
        sup_arena_destroy(scratch);
    }
    return sums;
}

static sup_integrals integrate_mass(sup_arena *arena, const sup_table *table) {
    const sup_object *object = table->object;
    const sup_basis_vtable *basis = sup_basis_functions(object->bases);
    sup_arena *scratch = sup_arena_create(arena);
    bool is_finer = basis->mass_rule && table->pattern.column;
    sup_rule rule =
        is_finer ? basis->mass_rule(object->bases->instance.self, scratch) : table->whole_rule;
    double *masses = SUP_NEW(scratch, double, rule.count);
    for (size_t p = 0; p < rule.count; p++)
        masses[p] = rule.weights[p] *
                    object->materials[sup_rest_zone(&object->rest, rule.points[p])].density;
    sup_integrals mass =
        integrate(arena, table, (measure){{rule.count, rule.points}, rule.cells, masses}, true);
    sup_arena_destroy(scratch);
    return mass;
}

sup_integrals sup_linear_means(sup_arena *arena, const sup_table *table, sup_points points,
                               bool with_gram) {
    return integrate(arena, table, (measure){points, .each = 1 / (double)points.count}, with_gram);
}

void sup_integrals_add(const sup_table *table, double scale, const sup_integrals *from,
                       sup_integrals *to) {
    sup_axpy(sup_pattern_entries(&table->pattern), scale, from->gram, to->gram);
    sup_axpy(4 * table->functions, scale, (const double *)from->first, (double *)to->first);
    sup_axpy(4, scale, from->total.e, to->total.e);
}

void sup_linear_reweigh(sup_linear *linear, sup_arena *arena, const sup_substance *before) {
    const sup_table *table = linear->table;
    const sup_substance *now = table->object->materials;
    double ratio = now->density / before->density;
    bool is_even = true;
    for (size_t z = 1; z < table->object->rest.zone_count; z++)
        is_even = is_even && fabs(now[z].density / before[z].density / ratio - 1) < 1e-14;
    sup_integrals old = linear->mass;
    linear->mass =
        is_even ? sup_integrals_create(arena, table, true) : integrate_mass(arena, table);
    linear->is_skewed = linear->is_skewed || !is_even;
    if (is_even)
        sup_integrals_add(table, ratio, &old, &linear->mass);
}

sup_linear sup_linear_create(sup_arena *arena, const sup_table *table) {
    const sup_object *object = table->object;
    sup_linear linear = {table, .springs = SUP_NEW(arena, sup_integrals, object->pin_count),
                         SUP_NEW(arena, sup_integrals, object->load_count)};
    double *weights = SUP_NEW(arena, double, table->whole_rule.count);
    measure body = {
        {table->whole_rule.count, table->whole_rule.points}, table->whole_rule.cells, weights};
    for (size_t p = 0; p < table->whole_rule.count; p++)
        linear.volume += table->whole_rule.weights[p];
    linear.mass = integrate_mass(arena, table);
    for (size_t p = 0; p < table->whole_rule.count; p++)
        weights[p] = table->whole_rule.weights[p] / linear.volume;
    for (size_t k = 0; k < object->load_count; k++) {
        sup_points points = object->loads[k].points;
        linear.loads[k] = integrate(
            arena, table, points.count ? (measure){points, .each = 1 / (double)points.count} : body,
            false);
    }
    for (size_t k = 0; k < object->pin_count; k++) {
        const sup_pin *pin = &object->pins[k];
        if (pin->stiffness > 0)
            linear.springs[k] = integrate(
                arena, table,
                (measure){pin->points, .each = pin->stiffness / (double)pin->points.count}, true);
    }
    return linear;
}

void sup_linear_lump(sup_linear *linear) {
    const sup_table *table = linear->table;
    sup_integrals *mass = &linear->mass;
    for (size_t a = 0; a < table->functions; a++) {
        double own = mass->first[a].e[3];
        for (size_t k = table->pattern.start[a]; k < table->pattern.start[a + 1]; k++)
            mass->gram[k] = k == table->pattern.start[a] ? own : 0;
        for (int i = 0; i < 3; i++)
            mass->first[a].e[i] = own * table->roles[a].anchor.e[i];
    }
}

static void spread(const sup_table *table, const sup_integrals *over, sup_vec3 density,
                   sup_vec3 *force) {
    for (size_t a = 0; a < table->functions; a++)
        force[a] = sup_vec_step(force[a], over->first[a].e[3], density);
}

void sup_linear_external(const sup_linear *linear, sup_vec3 gravity, double from, double to,
                         double scale, sup_vec3 *force) {
    const sup_object *object = linear->table->object;
    spread(linear->table, &linear->mass, sup_vec_scale(scale, gravity), force);
    for (size_t k = 0; k < object->load_count; k++) {
        const sup_load *load = &object->loads[k];
        double before = to * (1 - 1e-9), share = before > load->from && before <= load->until;
        if (to > from)
            share = sup_max(sup_min(to, load->until) - sup_max(from, load->from), 0) / (to - from);
        spread(linear->table, &linear->loads[k], sup_vec_scale(scale * share, load->force), force);
    }
    for (const sup_hand *hand = NULL; sup_hand_next(linear->hands, object, &hand);)
        spread(linear->table, &hand->means, sup_vec_scale(scale, hand->force), force);
}

void sup_spring_gradient(const sup_linear *linear, size_t pin, double time, const sup_vec3 *q,
                         sup_vec3 *gradient) {
    const sup_table *table = linear->table;
    sup_pattern_apply(&table->pattern, sup_linear_spring(linear, pin)->gram, q, gradient);
    if (pin == table->object->pin_count) {
        for (const sup_hand *hand = NULL; sup_hand_next(linear->hands, table->object, &hand);)
            spread(table, &hand->means,
                   sup_vec_scale(-hand->stiffness, sup_hand_target(linear->hands, hand, time)),
                   gradient);
        return;
    }
    sup_affine target =
        sup_drive_displacement(&table->object->pins[pin].drive, table->object->solid, time);
    for (size_t a = 0; a < table->functions; a++)
        gradient[a] =
            sup_vec_sub(gradient[a], sup_affine_apply(&target, linear->springs[pin].first[a]));
}

sup_vec3 sup_spring_force(const sup_linear *linear, size_t pin, double time, const sup_vec3 *q) {
    const sup_table *table = linear->table;
    sup_affine target =
        sup_drive_displacement(&table->object->pins[pin].drive, table->object->solid, time);
    sup_vec3 force = sup_affine_apply(&target, linear->springs[pin].total);
    for (size_t a = 0; a < table->functions; a++)
        force = sup_vec_step(force, -linear->springs[pin].first[a].e[3], q[a]);
    return force;
}
