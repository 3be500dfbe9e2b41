// The beam scenes of configs/, against the motions that an independent hexahedral solver computed.
#include "config/layers.h"
#include "core/npy.h"
#include "sim/scene.h"
#include "support/support.h"

// The mean squared distance of the probes from the reference, over the squared length.
static double error_with(const char *scene, const char *motion, const char *basis,
                         const char *also) {
    test_skip_if_sanitized();
    sup_context *context = test_context();
    sup_arena *arena = test_arena();
    sup_array reference = {0}, probes = {0};
    test_require(sup_npy_read(context, arena, test_data(sup_format(arena, "beam/%s.npy", motion)),
                              &reference));
    sup_node *node =
        sup_config_load(context, arena, sup_format(arena, SOURCE_FOLDER "/configs/%s.yaml", scene));
    test_require(node && sup_config_override(
                             context, node,
                             (const char *[]){"output.formats=[]",
                                              sup_format(arena, "bodies.beam.basis=%s", basis),
                                              also, NULL}));
    node = sup_scene_check(context, arena, node);
    test_require(node && sup_scene_run(context, node, test_path("out")) &&
                 sup_npy_read(context, arena, test_path("out/beam/probes.npy"), &probes));
    cr_assert(probes.shape[0] == reference.shape[0] && probes.shape[1] == reference.shape[1]);
    size_t count = probes.shape[0] * probes.shape[1];
    double sum = 0;
    for (size_t k = 0; k < 3 * count && probes.data; k++)
        sum += pow(probes.data[k] - reference.data[k], 2);
    return sum / (double)count / 25;
}

static double beam_error(const char *scene, const char *motion, const char *basis) {
    return error_with(scene, motion, basis, NULL);
}

Test(beam, rkpm_in_freeforms_setup_matches_a_numpy_trial_of_the_recipe) {
    const double trial[][2] = {{6, 7.9e-3}, {9, 5.1e-3}, {16, 4.0e-4}};
    for (size_t k = 0; k < 3; k++)
        EXPECT_NEAR(
            log(beam_error("beam_bend_paper", "bend",
                           sup_format(test_arena(), "{type: rkpm, modes: %g}", trial[k][0])) /
                trial[k][1]),
            0, log(1.5));
    EXPECT_NEAR(beam_error("beam_bend_paper", "bend", "{type: rkpm, modes: 32}"), 0, 1.5e-5);
}

Test(beam, rkpm_with_exact_pins_bends_and_twists_as_the_reference) {
    EXPECT_NEAR(beam_error("beam_bend", "bend", "{type: rkpm, modes: 32}"), 0, 1.5e-3);
    EXPECT_NEAR(beam_error("beam_twist", "twist", "{type: rkpm, modes: 32}"), 0, 1e-5);
}

// Too few points can soften a stiff basis into agreement, so it must hold on a finer rule too.
static void expect_modal(const char *scene, const char *motion) {
    EXPECT_NEAR(error_with(scene, motion, "modal", "bodies.beam.quadrature=fitted"), 0, 1e-5);
    EXPECT_NEAR(
        error_with(scene, motion, "modal",
                   "bodies.beam.quadrature={type: fitted, points: 1400, candidates: 20000}"),
        0, 1e-5);
}

Test(beam, modal_bends_as_the_reference_on_few_points_and_on_many) {
    expect_modal("beam_bend", "bend");
}

Test(beam, modal_twists_as_the_reference_on_few_points_and_on_many) {
    expect_modal("beam_twist", "twist");
}

Test(beam, quadratic_elements_near_the_reference_as_cells_shrink) {
    for (int twist = 0; twist < 2; twist++) {
        const char *scene = twist ? "beam_twist" : "beam_bend", *motion = twist ? "twist" : "bend";
        double fine = beam_error(scene, motion, "{type: fem, cell: 0.25}");
        EXPECT_NEAR(fine, 0, 5e-5);
        cr_assert_lt(fine, beam_error(scene, motion, "{type: fem, cell: 0.5}"));
    }
}
