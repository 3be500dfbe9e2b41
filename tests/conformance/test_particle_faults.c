// The suites for particles catch the slips in a user's own basis, contact model or fluid.
#include "conformance/planted.h"
#include "registry/sample_library.h"
#include "supple/contact.h"

static sup_rule unit_weights(const void *self) {
    sup_rule rule = ((const sup_basis_vtable *)planted_sound)->rule(self);
    for (size_t p = 0; p < rule.count; p++)
        rule.weights[p] = 1;
    return rule;
}

static sup_rule shifted(const void *self) {
    sup_rule rule = ((const sup_basis_vtable *)planted_sound)->rule(self);
    rule.points[0].y = -1;
    return rule;
}

static sup_transfer fine_cell(const void *self) {
    sup_transfer transfer = ((const sup_basis_vtable *)planted_sound)->transfer(self);
    transfer.cell /= 10;
    return transfer;
}

static sup_transfer no_courant(const void *self) { return (sup_transfer){0.125, .affine = 1}; }

Test(faults, of_a_basis_of_particles_are_caught) {
    test_skip_if_sanitized();
    sup_basis_vtable vtable;
    sup_plugin plugin = planted_copy("basis", "mpm", &vtable);
    vtable.rule = unit_weights;
    planted_caught(&plugin, KEYS("cell=0.125"), "volume");
    plugin = planted_copy("basis", "mpm", &vtable);
    vtable.rule = shifted;
    planted_caught(&plugin, KEYS("cell=0.125"), "lie in the body");
    plugin = planted_copy("basis", "mpm", &vtable);
    vtable.transfer = fine_cell;
    planted_caught(&plugin, KEYS("cell=0.125"), "no hole");
    plugin = planted_copy("basis", "mpm", &vtable);
    vtable.transfer = no_courant;
    planted_caught(&plugin, KEYS("cell=0.125"), "well formed");
}

Test(faults, a_transfer_that_damps_rotation_draws_a_remark) {
    test_skip_if_sanitized();
    sup_findings found = test_check(SUP_OK, sup_registry_find(test_context(), "basis", "mpm"),
                                    KEYS("transfer=pic", "precision=single", "drag=1"));
    cr_assert_eq(test_finding(found, "spinning").verdict, SUP_REMARK);
}

static sup_contact_law reaching(const void *self) {
    return (sup_contact_law){0.01, .cling = SUP_STICKY};
}

Test(faults, of_a_contact_model_for_particles_are_caught) {
    sup_contact_vtable vtable;
    sup_plugin plugin = planted_copy("contact", "grid", &vtable);
    vtable.law = reaching;
    planted_caught(&plugin, NULL, "well formed");
}

static double thickness(const void *self) { return 1; }
static double negative(const void *self) { return -1; }

Test(faults, of_a_fluid_are_caught) {
    sup_material_vtable vtable;
    sup_plugin plugin = planted_copy("material", "hencky", &vtable);
    vtable.viscosity = thickness;
    sup_findings found = planted_caught(&plugin, NULL, "bears no shear");
    cr_assert_eq(test_finding(found, "bulk modulus").verdict, SUP_FAILS);
    plugin = planted_copy("material", "fluid", &vtable);
    vtable.viscosity = negative;
    planted_caught(&plugin, NULL, "viscosity");
}

Test(faults, a_sound_fluid_from_a_library_has_none) {
    cr_assert_eq(sup_context_load(test_context(), SAMPLE_MATTER), SUP_OK);
    sup_findings found =
        test_conforms(sup_registry_find(test_context(), "material", "syrup"), NULL);
    cr_assert_eq(test_finding(found, "bulk modulus").verdict, SUP_PASSES);
}
