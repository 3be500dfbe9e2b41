// A contact model: a pressure that grows as the square of the depth. The host adds friction.
// supple/contact.h has the contract.
#include "supple/contact.h"

typedef struct contact {
    double stiffness; // pressure over depth squared
} contact;

static void *create(const sup_setup *setup) {
    contact *self = SUP_NEW(setup->arena, contact, 1);
    double depth = sup_param_number(setup, "depth") * setup->scales->size;
    self->stiffness = setup->scales->young / (depth * depth);
    return self;
}

static sup_contact_law law(const void *self) { return (sup_contact_law){.reach = 0}; }

static void press(const void *self, size_t count, const double *gaps, sup_pressure *pressures) {
    double k = ((const contact *)self)->stiffness;
    for (size_t i = 0; i < count; i++) {
        double depth = -gaps[i];
        pressures[i] = (sup_pressure){.energy = k * depth * depth * depth / 3,
                                      .pressure = k * depth * depth,
                                      .stiffness = 2 * k * depth};
    }
}

static const sup_param params[] = {
    {"depth", SUP_NUMBER, "0.01", "(0, inf)", NULL,
     "where the pressure reaches Young's modulus, over the body's size"},
    {0}};
static const sup_contact_vtable vtable = {law, press};

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,     .kind = "contact",
    .name = "my_plugin", .summary = "a pressure that grows as the square of the depth",
    .params = params,    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
