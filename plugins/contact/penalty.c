// Penalty contact: a pressure in proportion to the depth.
#include "core/text.h"
#include "supple/contact.h"

static void *create(const sup_setup *setup) {
    // Far stiffer than the body, and than its weight on Earth, however soft it is.
    const sup_scales *scales = setup->scales;
    double usual = sup_max(100 * scales->young / scales->size, 1e5 * scales->density),
           *stiffness = SUP_NEW(setup->arena, double, 1);
    *stiffness = sup_param_or(setup, "stiffness", sup_number_round(usual, 2));
    return stiffness;
}

static sup_contact_law law(const void *self) { return (sup_contact_law){.reach = 0}; }

static void press(const void *self, size_t count, const double *gaps, sup_pressure *pressures) {
    double stiffness = *(const double *)self;
    for (size_t k = 0; k < count; k++)
        pressures[k] =
            (sup_pressure){0.5 * stiffness * gaps[k] * gaps[k], -stiffness * gaps[k], stiffness};
}

static const sup_param params[] = {
    {"stiffness", SUP_NUMBER, NULL, "(0, inf)", "Pa/m",
     "pressure over depth; by default 100 times Young's modulus over the body's size, and at least "
     "1e5 times its density"},
    {0}};
static const sup_contact_vtable vtable = {law, press};

const sup_plugin sup_contact_penalty = {
    SUP_PLUGIN_HEAD,
    .kind = "contact",
    .name = "penalty",
    .summary = "a pressure that grows with the depth; cheap, but bodies sink in a little",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
