// The particles' own way to the stress, beside the one that every other basis takes.
#include "cloud.h"
#include "core/text.h"
#include "matter/point.h"
#include "matter/principal.h"

static const double STEP = 1e-3;

static double size_of(sup_mat3 A) { return sqrt(sup_mat_dot(A, A)); }

static sup_mat3 square_of(sup_mat3 F) { return sup_mat_mul(F, sup_mat_transpose(F)); }

// A knot's impulse is -STEP volume tau grad w, and the knots' positions have the gradient I.
static sup_mat3 stress_from(const sup_particle *at, const sup_knot *knots) {
    sup_reach reach = sup_particle_reach(at);
    sup_mat3 tau = {0};
    for (size_t k = 0; k < reach.count; k++) {
        const sup_knot *knot = &knots[reach.knots[k]];
        sup_vec3 arm =
            sup_vec_sub(sup_knot_position(at->swarm, reach.knots[k]), sup_particle_position(at));
        tau = sup_mat_mix(1, tau, -knot->mass / STEP, sup_mat_outer(knot->v, arm));
    }
    return tau;
}

static sup_mat3 flatten(sup_mat3 A, double zz) {
    A.e[0][2] = A.e[1][2] = A.e[2][0] = A.e[2][1] = 0;
    A.e[2][2] = zz;
    return A;
}

// Lone particles of unit volume. F is rounded as they keep it.
static sup_swarm *strained(const sup_substance *substance, bool is_plane, bool is_single,
                           sup_mat3_block *F) {
    sup_swarm *swarm = test_swarm(substance, is_plane, is_single, SUP_BLOCK);
    for (uint32_t p = 0; p < SUP_BLOCK; p++) {
        cr_assert(sup_swarm_add(swarm, 0, p, sup_vec(-1.03 * p, 0.1, 0.2), 1, &(sup_stream){0}));
        for (size_t k = 0; k < 9; k++) {
            sup_troop_set(swarm, swarm->troops, p, SUP_F + k, F->e[k][p]);
            F->e[k][p] = sup_troop_get(swarm, swarm->troops, p, SUP_F + k);
        }
    }
    cr_assert(sup_swarm_sort(swarm));
    swarm->owed = STEP;
    return swarm;
}

static void compare(const char *name, const sup_substance *substance, bool is_plane, bool is_single,
                    const sup_mat3_block *given) {
    sup_mat3_block F = *given;
    sup_swarm *swarm = strained(substance, is_plane, is_single, &F);
    sup_past *past = sup_past_create(test_arena(), substance);
    sup_mat3_block P;
    double energy[SUP_BLOCK], total = 0, tolerance = is_single ? 4e-6 : 1e-11;
    sup_substance_relax((sup_visit){substance, past, STEP}, &F, energy, &P);
    sup_swarm_pass(swarm, &(sup_pass){.measures = true});
    const sup_knot *knots = test_scatter(swarm, STEP);
    for (sup_particle at = sup_particle_before(swarm, 0); sup_particle_next(&at);) {
        int p = (int)at.troop->id[at.p];
        sup_mat3 own = sup_block_get(&F, p),
                 tau = sup_mat_mul(sup_block_get(&P, p), sup_mat_transpose(own)),
                 miss = sup_mat_sub(stress_from(&at, knots), tau);
        total += energy[p];
        cr_assert_leq(size_of(is_plane ? flatten(miss, 0) : miss),
                      tolerance * (substance->young + size_of(tau)), "%s, single %d: %g of %g",
                      name, is_single, size_of(miss), size_of(tau));
        if (!at.troop->history)
            continue;
        sup_mat3 b = square_of(sup_mat_mul(own, sup_block_get(&past->next->plastic_G, p)));
        EXPECT_NEAR(size_of(sup_mat_sub(square_of(sup_particle_matrix(&at, SUP_F)), b)), 0,
                    tolerance * size_of(b));
        EXPECT_NEAR(sup_particle_number(&at, at.troop->history + SUP_PLASTIC_STRAIN),
                    past->next->plastic_strain[p], tolerance);
        EXPECT_NEAR(sup_particle_number(&at, at.troop->history + SUP_VALUE), past->next->value[p],
                    tolerance * (1 + fabs(past->next->value[p])));
    }
    EXPECT_NEAR(swarm->pieces->census.stored, total, tolerance * (substance->young + total));
}

// From strains that single precision barely resolves to those that halve a length.
static void compare_all(const char *material, const char *plasticity) {
    const sup_substance *substance = test_substance(material, plasticity);
    const char *name = sup_format(test_arena(), "%s, %s", material, plasticity ? plasticity : "");
    sup_random random = sup_random_create(7, 0);
    static const double deviations[] = {0, 1e-6, 1e-2, 0.3};
    for (size_t k = 0; k < 4 * SUP_COUNT(deviations); k++) {
        bool is_plane = k & 1U, is_single = k & 2U;
        sup_mat3_block F = test_deformations(&random, deviations[k / 4]);
        for (int p = 0; p < SUP_BLOCK; p++) {
            sup_vec3 e = sup_mat_column(test_random_matrix(&random, deviations[k / 4]), 0);
            if (is_plane)
                sup_block_set(&F, p,
                              sup_mat_compose(sup_mat_rotation(sup_vec(0, 0, p)),
                                              sup_vec(exp(e.x), exp(e.y), exp(e.z)),
                                              sup_mat_rotation(sup_vec(0, 0, p * p))));
        }
        for (int i = 0; i < 9 && k >= 12 && substance->invertible && !plasticity; i += 3)
            F.e[i][0] *= -0.3;
        compare(name, substance, is_plane, is_single, &F);
    }
}

Test(particles_stress, every_material_has_the_stress_that_it_has_elsewhere) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));)
        compare_all(sup_format(test_arena(), "type: %s", plugin->name), NULL);
}

Test(particles_stress, every_return_map_flows_as_it_does_elsewhere) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("plasticity", &place));) {
        const char *keys = sup_format(test_arena(), "type: %s", plugin->name);
        compare_all("type: hencky", keys);
        compare_all("type: neo_hookean", keys);
    }
}

// Its stretches are nearly equal, so Jacobi's rotations are large in every substep. Round-off that
// leaned one way would come to 20,000 times 6e-8.
Test(particles_stress, a_spinning_body_gathers_no_strain_in_single_precision) {
    test_skip_if_sanitized();
    double lengths[2][3];
    for (int k = 0; k < 2; k++) {
        sup_system *system = test_system(
            "{gravity: [0, 0, 0], time: {step: 0.1}, integrator: {type: explicit, substep: 5e-5},"
            " bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [0.3, 0.3, 0.3]},"
            " basis: {type: mpm, cell: 0.1, precision: %s}, "
            " spin: {axis: [1, 2, 3], degrees_per_second: 400},"
            " material: {type: fixed_corotated, young: 1e8, poisson: 0.3}}}}",
            k ? "single" : "double");
        cr_assert_geq(test_steps(system, 10), 20000);
        for (int i = 0; i < 3; i++) {
            sup_vec3 a = sup_vec(0.025, 0.025, 0.025), b = a;
            b.e[i] = 0.275;
            lengths[k][i] = sup_vec_distance(sup_vec_add(a, test_displacement(system, 0, a)),
                                             sup_vec_add(b, test_displacement(system, 0, b)));
        }
    }
    for (int i = 0; i < 3; i++)
        EXPECT_NEAR(lengths[1][i] / lengths[0][i], 1, 5e-5);
}
