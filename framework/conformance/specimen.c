// Drives a substance along paths of strain, as a testing machine does.
#include "conformance/specimen.h"

#include "conformance/relay.h"

enum { STEPS = 80, MOST_ITERATIONS = 40, MOST_HALVINGS = 12 };

const sup_substance *sup_specimen_create(sup_audit *audit, const sup_node *material,
                                         const sup_node *plasticity) {
    sup_substance *substance = SUP_NEW(audit->arena, sup_substance, 1);
    sup_setup setup = {audit->context, audit->arena,
                       sup_check_plugin(audit->context, audit->arena, material, "material")};
    if (!setup.config)
        return NULL;
    sup_param_or(&setup, "young", 1e6);
    sup_node *map = plasticity
                        ? sup_check_plugin(audit->context, audit->arena, plasticity, "plasticity")
                        : NULL;
    bool made = (map || !plasticity) && sup_substance_create(setup, map, false, substance);
    return made && sup_substance_relay(audit->context, audit->arena, substance) ? substance : NULL;
}

sup_mat3_block sup_block_of(sup_mat3 F) {
    sup_mat3_block block;
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&block, p, F);
    return block;
}

typedef struct machine {
    sup_visit visit;
    sup_loading loading;
    double strain;
} machine;

// `sides` has the logarithms of the stretches along y and z. The stress is in Young's moduli.
static sup_mat3 stress_at(const machine *m, sup_vec3 sides) {
    sup_mat3 F = sup_mat_diagonal(1, exp(sides.y), exp(sides.z)), axes = m->loading.axes;
    F.e[0][m->loading.mount == SUP_SHEARED] += m->strain;
    sup_mat3_block P,
        block = sup_block_of(sup_mat_mul(
            sup_mat_mul(axes, sup_mat_scale(1 + m->loading.squeeze, F)), sup_mat_transpose(axes)));
    double stored[SUP_BLOCK];
    sup_substance_relax(m->visit, &block, stored, &P);
    return sup_mat_scale(
        isfinite(stored[0]) ? 1 / m->visit.substance->young : NAN,
        sup_mat_mul(sup_mat_mul(sup_mat_transpose(axes), sup_block_get(&P, 0)), axes));
}

static sup_vec3 side_stress(const machine *m, sup_vec3 sides) {
    sup_mat3 P = stress_at(m, sides);
    return sup_vec(0, P.e[1][1], P.e[2][2]);
}

// The slope is made a little steeper, since that of a flowing material can be singular.
static sup_vec3 newton_step(const machine *m, sup_vec3 sides, sup_vec3 stress) {
    const double nudge = 1e-8;
    sup_mat3 slope = sup_mat_from_columns(
        sup_vec(nudge, 0, 0),
        sup_vec_sub(side_stress(m, sup_vec_add(sides, sup_vec(0, nudge, 0))), stress),
        sup_vec_sub(side_stress(m, sup_vec_add(sides, sup_vec(0, 0, nudge))), stress));
    sup_vec3 step = sup_mat_apply(
        sup_mat_inverse(sup_mat_mix(1 / nudge, slope, 1e-6, sup_mat_identity())), stress);
    return sup_vec_scale(-0.1 / sup_max(sup_vec_norm(step), 0.1), step);
}

static bool free_sides(const machine *m, sup_vec3 *sides) {
    sup_vec3 stress = side_stress(m, *sides);
    for (int k = 0; k < MOST_ITERATIONS && sup_vec_norm(stress) > 1e-11; k++) {
        sup_vec3 step = newton_step(m, *sides, stress), next = stress;
        for (int halvings = 0; !(sup_vec_norm(next) < sup_vec_norm(stress)); halvings++) {
            if (halvings == MOST_HALVINGS)
                return sup_vec_norm(stress) < 1e-7;
            step = sup_vec_scale(halvings ? 0.5 : 1, step);
            next = side_stress(m, sup_vec_add(*sides, step));
        }
        *sides = sup_vec_add(*sides, step);
        stress = next;
    }
    return sup_vec_norm(stress) < 1e-7;
}

sup_curve sup_specimen_load(sup_arena *arena, const sup_substance *substance, sup_loading loading,
                            const char *label) {
    size_t room = (size_t)loading.leg_count * STEPS + 1;
    sup_curve curve = {label, 0, SUP_NEW(arena, double, room), SUP_NEW(arena, double, room)};
    machine m = {{substance, sup_past_create(arena, substance), loading.seconds / STEPS}, loading};
    sup_vec3 sides = {0}, before = {0};
    for (int k = 0; curve.count < room; k++) {
        int leg = k ? (k - 1) / STEPS : 0;
        double from = leg ? loading.legs[leg - 1] : 0;
        m.strain = from + (loading.legs[leg] - from) * (k - leg * STEPS) / STEPS;
        // Within a leg, the sides are likely to go on as they did.
        sup_vec3 guess = sup_vec_step(sides, k % STEPS != 1, sup_vec_sub(sides, before));
        before = sides;
        sides = guess;
        if (loading.mount == SUP_UNIAXIAL && !free_sides(&m, &sides)) {
            curve.label = sup_format(arena, "%s, until its sides find no balance", label);
            break;
        }
        double stress = stress_at(&m, sides).e[0][loading.mount == SUP_SHEARED];
        if (!(fabs(stress) <= 3))
            break;
        if (m.visit.past)
            sup_past_commit(m.visit.past);
        curve.x[curve.count] = m.strain;
        curve.y[curve.count++] = fabs(stress) < 1e-10 ? 0 : stress;
    }
    return curve;
}

sup_curve sup_specimen_load_both_ways(sup_arena *arena, const sup_substance *substance,
                                      sup_loading loading, const char *label) {
    loading.leg_count = 1;
    sup_curve back = sup_specimen_load(arena, substance, loading, label);
    loading.legs[0] = loading.legs[1];
    sup_curve forth = sup_specimen_load(arena, substance, loading, label);
    size_t before = back.count ? back.count - 1 : 0, count = before + forth.count;
    sup_curve both = {back.label == label ? forth.label : back.label, count,
                      SUP_NEW(arena, double, count), SUP_NEW(arena, double, count)};
    for (size_t i = 0; i < count; i++) {
        both.x[i] = i < before ? back.x[before - i] : forth.x[i - before];
        both.y[i] = i < before ? back.y[before - i] : forth.y[i - before];
    }
    return both;
}

sup_plot *sup_specimen_plot(sup_audit *audit, const char *title, sup_mount mount) {
    sup_findings *findings = audit->findings;
    sup_plot plot = {title, mount == SUP_SHEARED ? "shear strain" : "strain (stretch - 1)",
                     "nominal stress / Young's modulus", .linear_y = true};
    SUP_PUSH(audit->arena, findings->plots, findings->plot_count, plot);
    return &findings->plots[findings->plot_count - 1];
}
