// What PlasticityNet's networks learn, and how they are kept.
#include <dirent.h>
#include <string.h>

#include "core/threads.h"
#include "point.h"

#define STEEL "young: 2e11, poisson: 0.3"
#define METAL "type: von_mises, yield_stress: 4e8, hardening: 0.1"

// How far the change of the energy's stress about its anchor is from the return map's, as a share
// of the change that an elastic solid would show.
static double local_miss(const char *plasticity) {
    sup_visit visit = test_visit("type: hencky, " STEEL, plasticity);
    sup_random random = sup_random_create(5, 0);
    sup_mat3_block F = test_deformations(&random, 0.01), dF = test_deformations(&random, 0), P,
                   returned, elastic[2];
    double energy[SUP_BLOCK];
    sup_substance_fit(visit, &F);
    sup_law_stress(&visit.substance->law, &F, energy, &elastic[0]);
    F = test_block_step(&F, 0.001, &dF);
    sup_law_stress(&visit.substance->law, &F, energy, &elastic[1]);
    sup_substance_stress(visit, &F, energy, &P);
    sup_substance_relax(visit, &F, energy, &returned);
    return test_block_distance(&P, &returned) / test_block_distance(&elastic[0], &elastic[1]);
}

Test(learned, training_makes_the_energy_follow_the_return_map_near_its_anchor) {
    test_skip_if_sanitized();
    cr_assert_gt(
        local_miss(METAL ", treatment: learned, network: {steps: 1}, learned: {regulariser: 0}"),
        0.3);
    cr_assert_lt(
        local_miss(METAL ", treatment: learned, network: {steps: 1500}, learned: {regulariser: 0}"),
        0.1);
}

Test(learned, the_learned_return_map_nears_the_exact_one_under_neo_hookean_elasticity) {
    test_skip_if_sanitized();
    const char *const maps[] = {"type: von_mises, yield_stress: 4e9, hardening: 0.1",
                                "type: drucker_prager"};
    for (size_t k = 0; k < SUP_COUNT(maps); k++) {
        sup_visit exact = test_visit("type: neo_hookean, " STEEL, maps[k]),
                  learned = test_visit("type: neo_hookean, " STEEL,
                                       sup_format(test_arena(),
                                                  "%s, return_map: learned, network: {steps: 2000}",
                                                  maps[k]));
        sup_random random = sup_random_create(6, 0);
        sup_mat3_block F = test_deformations(&random, 0.05), P, expected;
        double stored[SUP_BLOCK];
        sup_substance_relax(exact, &F, stored, &expected);
        sup_substance_relax(learned, &F, stored, &P);
        double miss = test_block_distance(&P, &expected) / test_block_size(&expected);
        cr_assert(miss > 1e-6 && miss < 0.05, "%s: %g", maps[k], miss);
        for (int p = 0; p < SUP_BLOCK; p++)
            EXPECT_NEAR(sup_mat_det(sup_block_get(&learned.past->next->plastic_G, p)), 1, 1e-12);
    }
}

static size_t cached_networks(void) {
    DIR *folder = opendir(sup_path_join(test_arena(), sup_cache_folder(test_arena()), "networks"));
    size_t count = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    if (folder)
        closedir(folder);
    return count;
}

#define BRIEF ", treatment: learned, network: {steps: 5}"

static const sup_net *net_of(const char *material, const char *plasticity) {
    return test_visit(material, plasticity).substance->energy_net;
}

static bool are_same(const sup_net *a, const sup_net *b) {
    return memcmp((const void *)a->parameters, b->parameters,
                  sup_network_size(a->shape) * sizeof(double)) == 0;
}

Test(learned, a_network_is_trained_again_only_for_what_it_learns_from) {
    const sup_net *first = net_of(STEEL, METAL BRIEF);
    cr_assert(are_same(first, net_of(STEEL ", density: 7800",
                                     METAL BRIEF ", tolerance: 0.1, learned: {regulariser: 2}")));
    cr_assert_eq(cached_networks(), 1);
    cr_assert(!are_same(first, net_of("young: 2e11, poisson: 0.2", METAL BRIEF)));
    cr_assert(!are_same(first, net_of(STEEL, "type: von_mises, yield_stress: 5e8" BRIEF)));
    cr_assert_eq(cached_networks(), 3);
    const char *scene = "bodies: {a: {geometry: box, basis: affine, plasticity: {type: %s" BRIEF
                        "}}}\ntime: {step: %g}";
    for (int k = 0; k < 4; k++)
        test_system(scene, k < 2 ? "snow" : "herschel_bulkley", 0.01 * (k + 1));
    cr_assert_eq(cached_networks(), 3 + 1 + 2, "only the second depends on the rate");
}

Test(learned, training_gives_the_same_bytes_at_any_thread_count) {
    omp_set_num_threads(1);
    const sup_net *alone = net_of(STEEL, METAL BRIEF);
    setenv("SUPPLE_CACHE", test_path("another"), 1);
    omp_set_num_threads(3);
    cr_assert(are_same(alone, net_of(STEEL, METAL BRIEF)));
    cr_assert_eq(cached_networks(), 1);
}

Test(learned, maps_that_it_cannot_learn_are_refused) {
    const char *const cases[][2] = {{"snow", "keeps volume"},
                                    {"herschel_bulkley", "depends on the rate"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(
            test_run("out",
                     "bodies: {a: {geometry: box, plasticity: {type: %s, return_map: learned}}}",
                     cases[k][0]),
            SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[k][1]);
    }
}
