// Each suite catches the slips that a plugin's author is likely to make.
#include "conformance/planted.h"
#include "supple/contact.h"
#include "supple/metric.h"
#include "supple/output.h"
#include "supple/quadrature.h"

static void inward_normals(const void *self, size_t count, const sup_vec3 *points, double *distance,
                           sup_vec3 *normal) {
    ((const sup_geometry_vtable *)planted_sound)->distance(self, count, points, distance, normal);
    for (size_t p = 0; p < count; p++)
        normal[p] = sup_vec_scale(distance[p] < 0 ? -1 : 1, normal[p]);
}

static sup_box small_bounds(const void *self) {
    sup_box bounds = ((const sup_geometry_vtable *)planted_sound)->bounds(self);
    bounds.max.y -= 0.2;
    return bounds;
}

static sup_surface inside_out(const void *self, sup_arena *arena) {
    sup_surface surface = ((const sup_geometry_vtable *)planted_sound)->surface(self, arena);
    for (size_t v = 0; v < surface.vertex_count; v++)
        ((sup_vec3 *)surface.vertices)[v].x *= -1;
    return surface;
}

Test(faults, of_a_geometry_are_caught) {
    sup_geometry_vtable vtable;
    sup_plugin plugin = planted_copy("geometry", "sphere", &vtable);
    vtable.distance = inward_normals;
    planted_caught(&plugin, NULL, "the normal");
    plugin = planted_copy("geometry", "sphere", &vtable);
    vtable.bounds = small_bounds;
    planted_caught(&plugin, KEYS("size=1e-3", "rotate=[10, 20, 30]"), "bounds hold");
    plugin = planted_copy("geometry", "sphere", &vtable);
    vtable.surface = inside_out;
    planted_caught(&plugin, NULL, "encloses");
    plugin = planted_copy("geometry", "halfspace", &vtable);
    plugin.offers |= SUP_BOUNDED;
    planted_caught(&plugin, NULL, "bounds hold");
}

static void steep_gradients(const void *self, sup_arena *scratch, const sup_shapes *shapes) {
    ((const sup_basis_vtable *)planted_sound)->evaluate(self, scratch, shapes);
    for (size_t k = 0; shapes->gradient && k < 12 * shapes->count; k++)
        shapes->gradient[k] *= 1.01;
}

static void no_constant(const void *self, sup_arena *scratch, const sup_shapes *shapes) {
    ((const sup_basis_vtable *)planted_sound)->evaluate(self, scratch, shapes);
    for (size_t p = 0; p < shapes->count; p++)
        shapes->value[4 * p + 3] = 0;
}

Test(faults, of_a_basis_are_caught) {
    sup_basis_vtable vtable;
    sup_plugin plugin = planted_copy("basis", "affine", &vtable);
    vtable.evaluate = steep_gradients;
    planted_caught(&plugin, NULL, "gradients");
    plugin = planted_copy("basis", "affine", &vtable);
    vtable.evaluate = no_constant;
    planted_caught(&plugin, NULL, "momentum");
}

static sup_rule lopsided_rule(const void *self, const sup_setup *setup) {
    sup_rule rule = ((const sup_quadrature_vtable *)planted_sound)->rule(self, setup);
    rule.count = rule.count * 9 / 10;
    return rule;
}

Test(faults, of_a_quadrature_are_caught) {
    sup_quadrature_vtable vtable;
    sup_plugin plugin = planted_copy("quadrature", "grid", &vtable);
    vtable.rule = lopsided_rule;
    cr_assert_eq(test_finding(planted_caught(&plugin, NULL, "volume"), "moments").verdict,
                 SUP_FAILS);
}

static bool commits_its_guess(void *self, sup_system *system, double step,
                              sup_step_report *report) {
    double *x = SUP_NEW(test_arena(), double, sup_system_size(system));
    sup_system_begin(system, step, x);
    sup_system_evaluate(system, x, SUP_NEW(test_arena(), double, sup_system_size(system)));
    sup_system_commit(system);
    return true;
}

static bool never_commits(void *self, sup_system *system, double step, sup_step_report *report) {
    return true;
}

Test(faults, of_an_integrator_are_caught) {
    sup_integrator_vtable vtable;
    sup_plugin plugin = planted_copy("integrator", "newton", &vtable);
    vtable.advance = commits_its_guess;
    sup_findings found = planted_caught(&plugin, KEYS("scheme=bdf2"), "cantilever");
    cr_assert_eq(test_finding(found, "allocates").verdict, SUP_FAILS);
    plugin = planted_copy("integrator", "newton", &vtable);
    vtable.advance = never_commits;
    found = planted_caught(&plugin, KEYS("scheme=bdf2"), "falls");
    test_contains(test_finding(found, "falls").measured, "not committed");
}

static enum {
    DOUBLED_ENERGY,
    DOUBLED_STIFFNESS,
    NO_STIFFNESS,
    FIRST_GAP_ONLY,
    PRELOADED,
    BOUNDED
} contact_fault;

static void faulty_press(const void *self, size_t count, const double *gaps,
                         sup_pressure *pressures) {
    const sup_contact_vtable *sound = planted_sound;
    for (size_t k = 0; k < count; k++) {
        double gap = gaps[contact_fault == FIRST_GAP_ONLY ? 0 : k];
        sup_pressure p;
        sound->press(self, 1, &gap, &p);
        if (contact_fault == PRELOADED)
            p = (sup_pressure){p.energy - 1e6 * gap, p.pressure + 1e6, p.stiffness};
        if (contact_fault == BOUNDED) {
            double depth = sound->law(self).reach - gap;
            p = (sup_pressure){5e9 * depth * depth, 1e10 * depth, 1e10};
        }
        pressures[k].energy = p.energy * (contact_fault == DOUBLED_ENERGY ? 2 : 1);
        pressures[k].pressure = p.pressure;
        if (contact_fault != NO_STIFFNESS)
            pressures[k].stiffness = p.stiffness * (contact_fault == DOUBLED_STIFFNESS ? 2 : 1);
    }
}

Test(faults, of_a_contact_model_are_caught) {
    static const char *const caught[] = {"the pressure is", "the stiffness is", "are finite",
                                         "gets alone",      "start from zero",  "has no bound"};
    for (contact_fault = DOUBLED_ENERGY; contact_fault <= BOUNDED; contact_fault++) {
        sup_contact_vtable vtable;
        sup_plugin plugin =
            planted_copy("contact", contact_fault == BOUNDED ? "ipc" : "penalty", &vtable);
        vtable.press = faulty_press;
        planted_caught(&plugin, KEYS("friction=0"), caught[contact_fault]);
    }
}

static bool writes_rest(void *self, sup_context *context, sup_arena *scratch,
                        const sup_frame *frame) {
    sup_frame still = *frame;
    still.displacement = SUP_NEW(scratch, sup_vec3, frame->rest.vertex_count);
    (void)((const sup_output_vtable *)planted_sound)->write(self, context, scratch, &still);
    return true;
}

Test(faults, of_an_output_format_are_caught) {
    sup_output_vtable vtable;
    sup_plugin plugin = planted_copy("output", "obj", &vtable);
    vtable.write = writes_rest;
    sup_findings found = planted_caught(&plugin, NULL, "displacement");
    cr_assert_eq(test_finding(found, "cannot be written").verdict, SUP_FAILS);
    cr_assert_eq(test_finding(found, "NaN").verdict, SUP_REMARK);
}

static double first_body_only(const void *self, size_t count, const sup_motion *bodies,
                              double *series) {
    return ((const sup_metric_vtable *)planted_sound)->measure(self, 1, bodies, (double[8]){0});
}

Test(faults, of_a_metric_are_caught) {
    sup_metric_vtable vtable;
    sup_plugin plugin = planted_copy("metric", "error", &vtable);
    vtable.measure = first_body_only;
    cr_assert_eq(test_finding(planted_caught(&plugin, NULL, "every body"), "each frame").verdict,
                 SUP_FAILS);
}
