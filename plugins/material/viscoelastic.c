// ECI's viscoelastic solid (Li 2025, 3.1.4.8): a Hencky spring, beside a second one that is in
// series with a dashpot.
#include "terms.h"

typedef struct viscoelastic {
    sup_lame lame;
    sup_branch branch;
} viscoelastic;

static void *create(const sup_setup *setup) {
    viscoelastic *self = SUP_NEW(setup->arena, viscoelastic, 1);
    double time = sup_param_number(setup, "relaxation_time");
    sup_lame transient =
        sup_lame_from(sup_param_or(setup, "transient_young", sup_param_number(setup, "young")),
                      sup_param_number(setup, "poisson"));
    // The paper gives shear and volume one viscosity, 2 mu_N v.
    *self = (viscoelastic){sup_param_lame(setup),
                           {transient, time, time * transient.mu / sup_bulk_modulus(transient)}};
    return self;
}

static sup_branch branch(const void *self) { return ((const viscoelastic *)self)->branch; }

SUP_KERNEL sup_jet energy(viscoelastic m, sup_stretches s) { return sup_hencky_energy(m.lame, s); }
SUP_ENERGY_OF_STRETCHES(vtable, viscoelastic, energy, .branch = branch);

static const sup_param params[] = {
    {"transient_young", SUP_NUMBER, NULL, "(0, inf)", "Pa",
     "the modulus that adds to young under a sudden strain, and fades; by default equal to young"},
    {"relaxation_time", SUP_NUMBER, "0.1", "(0, inf)", "s",
     "in which its shear stress falls by a factor e; its pressure takes mu/K times as long"},
    {0}};

const sup_plugin sup_material_viscoelastic = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "viscoelastic",
    .summary = "memory foam: it creeps and relaxes towards Hencky's solid",
    .citation = "Li, Li and Jiang, Energetically Consistent Inelasticity for Optimization Time "
                "Integration, 2022",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_viscoelastic)
