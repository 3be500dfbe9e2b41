// The material and plasticity suites catch the slips that a plugin's author is likely to make.
#include "conformance/planted.h"
#include "supple/plasticity.h"

typedef enum slip {
    NONE,
    // Of a material
    PRESTRESS,
    STIFF,
    FIXED_RATIO,
    LOPSIDED,
    CAVES_IN,
    THROUGH_VALUE,
    // Of a return map
    OVERSHOOTS,
    REBUILDS,
    SWELLS,
    FAVOURS_X,
    DIVIDES,
    REVERSES,
    FORGETS
} slip;
static slip planted;

// Hencky's energy.
SUP_KERNEL sup_jet energy(sup_lame m, sup_stretches s) {
    sup_jet x = sup_log(s.s1), y = sup_log(s.s2), z = sup_log(s.s3), v = sup_add(x, y, z);
    sup_jet extra = planted == PRESTRESS       ? sup_mul(1e-6, v)
                    : planted == LOPSIDED      ? sup_square(sup_square(x))
                    : planted == CAVES_IN      ? sup_mul(v, v, v)
                    : planted == THROUGH_VALUE ? SUP_JET(pow(v.value, 4))
                                               : SUP_JET(0);
    return sup_add(sup_mul(planted == STIFF ? 1.001 * m.mu : m.mu,
                           sup_add(sup_square(x), sup_square(y), sup_square(z), extra)),
                   sup_mul(planted == FIXED_RATIO ? 2 * m.mu : m.lambda / 2, sup_square(v)));
}
SUP_ENERGY_OF_STRETCHES(slipping_energy, sup_lame, energy);

Test(faults, of_an_energy_are_caught) {
    const char *const caught[] = {[PRESTRESS] = "no stress at rest",
                                  [STIFF] = "young and poisson",
                                  [FIXED_RATIO] = "young and poisson",
                                  [LOPSIDED] = "symmetric in the stretches",
                                  [CAVES_IN] = "crushing",
                                  [THROUGH_VALUE] = "energy's derivative"};
    sup_material_vtable vtable;
    sup_plugin plugin = planted_copy("material", "hencky", &vtable);
    vtable = slipping_energy;
    test_require(sup_registry_add(test_context(), &plugin));
    test_conforms(sup_registry_find(test_context(), "material", plugin.name), NULL);
    for (planted = PRESTRESS; planted <= THROUGH_VALUE; planted++) {
        plugin = planted_copy("material", "hencky", &vtable);
        vtable = slipping_energy;
        planted_caught(&plugin, NULL, caught[planted]);
    }
}

static void skew_hessian(const void *self, const sup_mat3_block *F, sup_mat3_block *hessian) {
    ((const sup_material_vtable *)planted_sound)->hessian(self, F, hessian);
    hessian[1].e[5][7] *= -1;
}

static void backward_stress(const void *self, const sup_mat3_block *F, double *psi,
                            sup_mat3_block *P) {
    ((const sup_material_vtable *)planted_sound)->stress(self, F, psi, P);
    for (int p = 0; p < SUP_BLOCK; p++)
        P->e[3][p] *= -1;
}

static sup_branch timeless(const void *self) { return (sup_branch){{1, 1}}; }

Test(faults, of_hand_written_derivatives_and_of_what_a_material_offers_are_caught) {
    sup_material_vtable vtable;
    sup_plugin plugin = planted_copy("material", "neo_hookean", &vtable);
    vtable.hessian = skew_hessian;
    sup_findings found = planted_caught(&plugin, NULL, "stress's derivative");
    cr_assert_eq(test_finding(found, "energy's derivative").verdict, SUP_PASSES);
    cr_assert_eq(test_finding(found, "projected").verdict, SUP_FAILS);
    plugin = planted_copy("material", "neo_hookean", &vtable);
    vtable.stress = backward_stress;
    planted_caught(&plugin, NULL, "energy's derivative");
    plugin = planted_copy("material", "neo_hookean", &vtable);
    vtable.variables = slipping_energy.variables;
    vtable.energy = slipping_energy.energy;
    planted_caught(&plugin, NULL, "hand-written");
    plugin = planted_copy("material", "neo_hookean", &vtable);
    plugin.offers = SUP_INVERTIBLE;
    planted_caught(&plugin, NULL, "is defined past inversion");
    plugin = planted_copy("material", "linear", &vtable);
    plugin.offers = SUP_INVERTIBLE;
    planted_caught(&plugin, NULL, "a rotation");
    plugin = planted_copy("material", "viscoelastic", &vtable);
    vtable.branch = timeless;
    planted_caught(&plugin, NULL, "relaxes");
}

Test(faults, a_material_with_too_few_functions_is_refused_at_load) {
    for (unsigned has = 0; has < 16; has++) {
        sup_material_vtable vtable;
        sup_plugin plugin = planted_copy("material", "neo_hookean", &vtable);
        vtable = (sup_material_vtable){
            has & 1U ? vtable.stress : NULL, has & 2U ? vtable.hessian : NULL,
            has & 4U ? slipping_energy.variables : NULL, has & 8U ? slipping_energy.energy : NULL};
        bool enough = (has & 3U) == 3 || (has & 12U) == 12;
        cr_assert_eq(sup_registry_add(test_context(), &plugin), enough);
        if (!enough)
            test_contains(test_context()->message, "both `variables` and `energy`");
    }
}

// Von Mises' cylinder, of radius 0.01.
SUP_KERNEL sup_flow project(char unused, sup_trial t) {
    double shear = sup_shear(t.strain), gamma = sup_max(shear - 0.01, 0);
    sup_vec3 strain = sup_strain_less(t.strain,
                                      planted == OVERSHOOTS              ? 1.000001 * gamma
                                      : planted == REVERSES && gamma > 0 ? gamma + 0.02
                                                                         : gamma,
                                      planted == SWELLS ? 1e-3 * gamma : 0);
    if (planted == REBUILDS)
        strain = sup_vec_step(sup_deviator(strain), sup_vec_sum(strain) / 3, sup_vec(1, 1, 1));
    if (planted == DIVIDES)
        strain = sup_vec_step(t.strain, -gamma / shear, sup_deviator(t.strain));
    return (sup_flow){strain,
                      planted == FORGETS
                          ? gamma
                          : t.history + gamma * (planted == FAVOURS_X ? 1 + t.strain.x : 1)};
}

SUP_KERNEL double yield(char unused, sup_trial t, sup_flow f) {
    return 2 * t.lame.mu * (sup_shear(f.strain) - 0.01);
}
SUP_RETURN_MAP(slipping_map, char, project, yield);

Test(faults, of_a_return_map_are_caught) {
    const char *const caught[] = {[OVERSHOOTS] = "yield surface", [REBUILDS] = "exactly alone",
                                  [SWELLS] = "keeps volume",      [FAVOURS_X] = "symmetric",
                                  [DIVIDES] = "finite",           [REVERSES] = "makes no energy"};
    const char *const *keys = KEYS("material=hencky");
    sup_plasticity_vtable vtable;
    sup_plugin plugin = planted_copy("plasticity", "von_mises", &vtable);
    vtable = slipping_map;
    test_require(sup_registry_add(test_context(), &plugin));
    const sup_plugin *added = sup_registry_find(test_context(), "plasticity", plugin.name);
    test_conforms(added, keys);
    planted = FORGETS;
    cr_assert_eq(test_finding(test_check(SUP_OK, added, keys), "their history").verdict,
                 SUP_REMARK);
    for (planted = OVERSHOOTS; planted <= REVERSES; planted++)
        cr_assert_eq(test_finding(test_check(SUP_FAILED, added, keys), caught[planted]).verdict,
                     SUP_FAILS, "%s", caught[planted]);
    plugin = planted_copy("plasticity", "von_mises", &vtable);
    planted_caught(&plugin, KEYS("yield_stress=1e9"), "some trials flow");
}
