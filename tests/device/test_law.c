// Stress and tangent on a device, beside the CPU's.
#include "core/random.h"
#include "device/rig.h"
#include "matter/law_device.h"

enum { BLOCKS = 2, POINTS = BLOCKS * SUP_BLOCK };

typedef struct response {
    sup_mat3_block F[BLOCKS], before[BLOCKS], P[BLOCKS], tangents[2][9 * BLOCKS];
    double energy[POINTS], potential[POINTS];
} response;

// The first point is at rest, where the stretches meet.
static void strain_at_random(sup_random *random, response *r) {
    for (int k = 0; k < POINTS; k++) {
        sup_mat3 F = sup_mat_identity();
        for (int e = 0; e < 9 && k > 0; e++)
            F.e[e / 3][e % 3] += 0.5 * (sup_random_uniform(random) - 0.5);
        sup_block_set(&r->F[k / SUP_BLOCK], k % SUP_BLOCK, F);
        sup_block_set(&r->before[k / SUP_BLOCK], k % SUP_BLOCK,
                      sup_mat_green(sup_mat_transpose(F)));
    }
}

static void compare(const char *yaml, sup_random *random) {
    sup_device *device = test_device();
    sup_substance substance;
    test_require(sup_substance_create(
        (sup_setup){test_context(), test_arena(), test_config("material", yaml)}, NULL, false,
        &substance));
    response *here = SUP_NEW(test_arena(), response, 2), *back = here + 1;
    strain_at_random(random, here);
    response *there = sup_device_mirror(device, test_arena(), here, 1, sizeof *here);
    sup_lame lame = {0.1, 0.2};
    for (size_t b = 0; b < BLOCKS; b++) {
        sup_viscosity viscosity = {lame, here->before + b};
        sup_law_stress(&substance.law, here->F + b, here->energy + b * SUP_BLOCK, here->P + b);
        sup_viscous_stress(viscosity, here->F + b, here->potential + b * SUP_BLOCK, here->P + b);
        for (int project = 0; project < 2; project++) {
            sup_law_tangent(&substance.law, here->F + b, project, here->tangents[project] + 9 * b);
            sup_viscous_tangent(viscosity, here->F + b, project, here->tangents[project] + 9 * b);
        }
    }
    sup_law_room room = sup_law_room_create(device, test_arena(), BLOCKS);
    sup_viscosity viscosity = {lame, there->before};
    sup_device_stress(&room, &substance, BLOCKS, there->F, there->energy, there->P);
    sup_device_viscous_stress(device, viscosity, BLOCKS, there->F, there->potential, there->P);
    for (int project = 0; project < 2; project++) {
        sup_device_tangent(&room, &substance, BLOCKS, there->F, project, there->tangents[project]);
        sup_device_viscous_tangent(device, viscosity, BLOCKS, there->F, project,
                                   there->tangents[project]);
    }
    sup_device_get(device, back, there, sizeof *back);
    test_require(sup_device_check(test_context()));
    size_t misses = 0;
    for (size_t k = 0; k < sizeof *back / sizeof(double); k++)
        misses += !(fabs(((double *)back)[k] - ((double *)here)[k]) <
                    1e-7 * (1 + fabs(((double *)here)[k])));
    cr_assert_eq(misses, 0, "%s differs in %zu numbers", yaml, misses);
}

Test(device_law, every_material_with_device_code_has_the_stress_and_tangents_of_the_cpu) {
    const sup_registry *registry = test_context()->registry;
    sup_random random = sup_random_create(3, 0);
    size_t compared = 0;
    for (size_t k = 0; k < registry->count; k++) {
        const sup_plugin *plugin = registry->plugins[k];
        if (!sup_string_equal(plugin->kind, "material") ||
            sup_string_equal(plugin->name, "expression"))
            continue;
        compare(sup_format(test_arena(), "{type: %s, young: 1}", plugin->name), &random);
        compared++;
    }
    cr_assert_geq(compared, 12);
}
