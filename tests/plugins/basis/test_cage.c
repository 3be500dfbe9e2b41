// The cage round a body's splats.
#include "../geometry/splat_sketch.h"
#include "sim/spikes.h"
#include "supple/envelopes.h"

// Two flat leaves of splats, 0.2 apart across y = 0, or only the upper.
static const char *leaves(int count) {
    sketch k = sketch_create();
    for (int s = 0; s < 441 * count; s++)
        add(&k, sup_vec(0.05 * (s % 21), s < 441 ? 0.1 : -0.1, 0.05 * (s / 21 % 21)),
            sup_vec(0, 1, 0), 0.04, 0.002);
    return saved(k, "cell: 0.025, fill: false");
}

static sup_map map_of(const sup_system *system, size_t count, sup_vec3 *points) {
    const sup_table *table = sup_system_subject(system, 0).table;
    return table->map(table, test_arena(), (sup_points){count, points}, NULL);
}

Test(cage, it_holds_every_corner_of_a_thin_leafs_tetrahedra_and_has_the_solids_mass) {
    sup_system *system =
        test_system("bodies: {a: {geometry: %s, basis: {type: cage, cell: 0.15}}}", leaves(1));
    const sup_solid *solid = system->model->objects->solid;
    sup_map map = map_of(system, 4 * sup_solid_splats(solid, NULL, NULL),
                         sup_solid_envelopes(solid, test_arena()));
    cr_assert(map.count == 1764);
    for (size_t k = 0; k < 4 * map.count; k++)
        cr_assert(map.value[k] > -1e-9);
    EXPECT_NEAR(sup_system_figures(system, 0).volume / solid->volume, 1, 2e-3);
    for (size_t a = 0; a < system->members->count; a++)
        cr_assert(system->members->linear.mass.first[a].e[3] > 0);
}

Test(cage, leaves_that_share_its_cells_share_no_node) {
    sup_system *system =
        test_system("bodies: {a: {geometry: %s, basis: {type: cage, cell: 0.4}}}", leaves(2));
    sup_vec3 *centers = NULL;
    size_t count = sup_solid_splats(system->model->objects->solid, test_arena(), &centers);
    sup_map map = map_of(system, count, centers);
    double *side = SUP_NEW(test_arena(), double, system->members->count);
    for (size_t k = 0; k < 4 * count; k++) {
        cr_assert(side[map.node[k]] * centers[k / 4].y >= 0);
        side[map.node[k]] = centers[k / 4].y;
    }
}

// A cube of n cells a side has (n + 1)^3 nodes.
Test(cage, it_has_about_the_nodes_asked_for) {
    for (int nodes = 125; nodes <= 1000; nodes *= 8) {
        sup_system *system =
            test_system("bodies: {a: {geometry: box, basis: {type: cage, nodes: %d}}}", nodes);
        EXPECT_NEAR((double)system->members->count / nodes, 1, 0.3);
    }
    cr_assert(
        test_run("out", "bodies: {a: {geometry: box, basis: {type: cage, nodes: 99, cell: 1}}}") ==
        SUP_BAD_INPUT);
    test_contains(sup_context_error(test_context()), "both 'cell' and 'nodes'");
}

// Backward Euler falls by g h^2 n (n + 1) / 2 in n steps of h, and so do substeps of xpbd.
Test(cage, its_lightest_nodes_fall_with_the_rest_under_xpbd_and_newton) {
    const char *leaf = leaves(1), *const integrators[] = {"newton", "{type: xpbd, substeps: 5}"};
    for (int k = 0; k < 2; k++) {
        sup_system *system = test_system(
            "{time: {step: 0.01}, bodies: {a: {geometry: %s, basis: {type: cage, cell: 0.3}, "
            "material: {young: 1e4}}}, integrator: %s}",
            leaf, integrators[k]);
        test_steps(system, 4);
        double n = k ? 20 : 4, h = 0.04 / n;
        for (size_t a = 0; a < system->members->count; a++)
            EXPECT_NEAR(
                sup_vec_distance(system->state.q[a], sup_vec(0, -9.8 * h * h * n * (n + 1) / 2, 0)),
                0, 1e-6);
    }
}

// The leaf's discs lie in the plane of x and z, so the longest axis grows by the stretch along x.
Test(cage, the_measure_of_spikes_finds_an_even_stretch_beyond_the_limit_of_pictures) {
    sup_system *system = test_system("{bodies: {a: {geometry: %s, basis: {type: cage, cell: "
                                     "0.3}}}, output: {splats: {measure: true}}}",
                                     leaves(1));
    for (size_t a = 0; a < system->members->count; a++)
        system->state.q[a].x = 11 * sup_basis_space(system->model->objects->bases).nodes[a].x;
    sup_spikes spikes = sup_spikes_measure(system, 0);
    EXPECT_NEAR(spikes.median, 12, 1e-4);
    EXPECT_NEAR(spikes.most, 12, 1e-4);
    EXPECT_NEAR(spikes.longest, 11 * 0.04, 1e-5);
    EXPECT_NEAR(spikes.outside + spikes.outside_at_rest, 0, 0);
}

Test(cage, splats_stick_out_of_elements_that_end_with_the_material) {
    sketch k = sketch_create();
    add(&k, sup_vec(0.5, 0.5, 0.5), sup_vec(0, 0, 1), 0.2, 0.1);
    add(&k, sup_vec(0.5, 0.5, 0.5), sup_vec(0, 0, 1), 0.4, 0.1);
    sup_system *system = test_system("bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [1, "
                                     "1, 1]}, appearance: %s, basis: {type: voxel, cell: 0.5}}}",
                                     saved(k, "cell: 0.1"));
    EXPECT_NEAR(sup_spikes_measure(system, 0).outside, 0.5, 0);
}
