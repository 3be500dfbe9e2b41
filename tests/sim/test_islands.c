// Bodies that touch are solved together, and those that do not, apart.
#include <string.h>

#include "core/threads.h"
#include "math/dense.h"
#include "sim/island.h"
#include "support/scene.h"

#define NODAL "{type: fem, order: 1, cell: 0.25}"

static const char *block(const char *name, double x, double y, const char *basis,
                         const char *more) {
    return sup_format(
        test_arena(),
        "%s: {geometry: {type: box, min: [-0.25, -0.1, -0.2], max: [0.25, 0.1, 0.2], "
        "translate: [%g, %g, 0]%s}, basis: %s, contact_points: 40, material: {young: 1e6}},\n",
        name, x, y, more, basis);
}

// The springs leave out the gaps' curvature, which is slight under this little weight.
Test(islands, the_factor_of_a_stack_inverts_the_change_of_its_gradient) {
    sup_system *system = test_system(
        "dimensions: 2\nbodies: {%s%s%s%s%s}\n" FLOOR
        "\ncontact: {type: ipc, distance: 0.002}\ngravity: [0, -0.1, 0]\ntime: {step: 0.002}",
        block("a", 0, 0.1019, "affine", ""), block("b", 0.03, 0.3038, "affine", ""),
        block("c", 0.07, 0.5057, NODAL, ""), block("d", 0.02, 0.7076, NODAL, ""),
        block("e", 0.11, 0.9095, "affine", ""));
    size_t n = sup_system_size(system);
    double *x = SUP_NEW(test_arena(), double, 5 * n), *force = x + n, *move = force + n,
           *ahead = move + n, *behind = ahead + n;
    sup_system_begin(system, 0.002, x);
    sup_system_evaluate(system, x, ahead);
    cr_assert(sup_system_factor(system, x, SUP_HESSIAN_EXACT));
    const size_t *members = NULL;
    cr_assert_eq(sup_island_members(system->members->island, &members), 5);
    sup_random random = sup_random_create(1, 0);
    for (size_t row = 0; row < n; row++)
        move[row] = force[row] = system->is_free[row] ? 1e-4 * sup_random_uniform(&random) : 0;
    sup_system_solve(system, move);
    sup_axpy(n, 1, move, x);
    sup_system_evaluate(system, x, ahead);
    sup_axpy(n, -2, move, x);
    sup_system_evaluate(system, x, behind);
    for (size_t row = 0; row < n; row++)
        EXPECT_NEAR((ahead[row] - behind[row]) / 2, force[row], 1e-7);
}

static const char *tumblers(int count, int first) {
    sup_text text = sup_text_create(test_arena());
    for (int k = first; k < first + count; k++)
        for (int level = 0; level < 2; level++)
            sup_text_add(
                &text,
                block(sup_format(test_arena(), "b%d_%d", k, level), 3 * k + 0.1 * level,
                      0.3 + 0.55 * level + 0.03 * k, "affine, velocity: [0, -5, 0]",
                      sup_format(test_arena(), ", rotate: [0, 0, %d]", 20 * k + 35 * level + 10)));
    return sup_format(test_arena(),
                      "dimensions: 2\nbodies: {%s}\n" FLOOR
                      "\ncontact: {type: ipc, distance: 5e-4, slip_speed: 1e-3, stiffness: "
                      "1e5}\ntime: {step: 0.01}\nintegrator: {tolerance: 1e-8}",
                      text.data);
}

// It ends before a corner slides past a vertex, where a step has two minima.
Test(islands, a_pair_moves_among_others_as_it_would_alone_on_any_number_of_threads) {
    sup_system *alone = test_system("%s", tumblers(1, 1)), *crowds[2];
    test_steps(alone, 8);
    for (int k = 0; k < 2; k++) {
        omp_set_num_threads(1 + 2 * k);
        crowds[k] = test_system("%s", tumblers(3, 0));
        test_steps(crowds[k], 8);
    }
    cr_assert_eq(memcmp((const char *)crowds[0]->state.q, (const char *)crowds[1]->state.q,
                        crowds[0]->size * sizeof(sup_vec3)),
                 0);
    sup_vec3 point = sup_vec(3.1, 0.88, 0), moved = test_displacement(alone, 1, point);
    cr_assert(alone->members->island, "the two have met");
    EXPECT_NEAR(sup_vec_distance(test_displacement(crowds[0], 3, point), moved), 0, 1e-8);
}

Test(islands, a_stiffness_that_is_turned_is_that_of_the_turned_body) {
    sup_system *system = test_system("bodies: {%s}", block("a", 0, 0, NODAL, ""));
    sup_member *member = system->members;
    sup_mat3 R = sup_mat_rotation(sup_vec(0.4, -1.1, 0.7));
    sup_elastic_stiffness(member->elastic, system->state.q, (sup_span){1}, false, false,
                          member->stiffness.made);
    sup_stiffness_turn(&member->stiffness, sup_mat_mul(R, sup_mat_diagonal(1.2, 1, 0.9)));
    const sup_vec3 *nodes = sup_basis_space(member->object->bases).nodes;
    for (size_t a = 0; a < member->count; a++)
        system->state.q[a] = sup_vec_sub(sup_mat_apply(R, nodes[a]), nodes[a]);
    sup_elastic_stiffness(member->elastic, system->state.q, (sup_span){1}, false, false,
                          member->matrix);
    for (size_t k = 0; k < sup_pattern_entries(&member->table->pattern); k++) {
        sup_mat3 miss = sup_mat_sub(member->matrix[k], member->stiffness.made[k]);
        EXPECT_NEAR(sqrt(sup_mat_dot(miss, miss)), 0, 1e-6);
    }
}

// Each turns by 0.4 in a step, which closes a gap that slides by a hundred times the barrier's
// reach.
Test(islands, a_gap_that_slides_on_a_tilting_body_stays_open) {
    const char *spun =
        "affine, velocity: [4, -4, 0], spin: {axis: [0, 0, 1], degrees_per_second: 1200}";
    sup_system *system = test_system(
        "dimensions: 2\nbodies: {%s%s}\ngravity: [0, 0, 0]\ncontact: {type: ipc, friction: 0, "
        "distance: 1e-4}\ntime: {step: 0.02}",
        block("a", 0, 0, "affine", ""), block("b", -0.3, 0.4, spun, ""));
    for (int step = 0; step < 8; step++) {
        cr_assert_lt(test_steps(system, 1), 60);
        cr_assert_gt(sup_touch_distance(system->touch, sup_system_now(system)), 1e-7);
    }
    cr_assert_lt(test_displacement(system, 0, sup_vec(0, 0, 0)).y, -0.05, "it was struck");
}
