// Incremental potential contact: a barrier that starts smoothly at a small distance, and has no
// bound as the gap closes. With s the gap over that distance, its energy on a unit of area is
//     -stiffness distance (s^2 - 1)^2 log s^2
#include "core/text.h"
#include "supple/contact.h"

typedef struct ipc {
    sup_contact_law law;
    double stiffness;
} ipc;

static void *create(const sup_setup *setup) {
    const sup_scales *scales = setup->scales;
    ipc *self = SUP_NEW(setup->arena, ipc, 1);
    self->law = (sup_contact_law){
        sup_param_or(setup, "distance", sup_number_round(1e-3 * scales->size, 2)), true,
        !sup_param_boolean(setup, "self"), sup_param_boolean(setup, "repeats")};
    double weight = 9.8 * scales->density * scales->size;
    self->stiffness = sup_param_or(setup, "stiffness",
                                   sup_number_round(sup_max(0.1 * scales->young, 10 * weight), 2));
    return self;
}

static sup_contact_law law(const void *self) { return ((const ipc *)self)->law; }

static void press(const void *instance, size_t count, const double *gaps, sup_pressure *pressures) {
    const ipc *self = instance;
    double reach = self->law.reach, kappa = self->stiffness;
    for (size_t k = 0; k < count; k++) {
        double s = gaps[k] / reach, u = s * s - 1, l = 2 * log(s);
        pressures[k] =
            (sup_pressure){-kappa * reach * u * u * l, kappa * (4 * s * u * l + 2 * u * u / s),
                           -kappa / reach * ((12 * s * s - 4) * l + 16 * u - 2 * u * u / (s * s))};
    }
}

static const sup_param params[] = {
    {"distance", SUP_NUMBER, NULL, "(0, inf)", "m",
     "the gap at which surfaces start to press; by default a thousandth of the smallest body's "
     "size"},
    {"stiffness", SUP_NUMBER, NULL, "(0, inf)", "Pa",
     "about a quarter of the pressure at half that gap; by default a tenth of Young's modulus, "
     "and at least ten times the pressure under the body's own height"},
    {"self", SUP_BOOLEAN, "true", NULL, NULL, "false lets each body pass through itself"},
    {"repeats", SUP_BOOLEAN, "false", NULL, NULL,
     "true counts a vertex near an edge once for each of its triangles, as the first paper does; a "
     "flat mesh is then bumpy"},
    {0}};
static const sup_contact_vtable vtable = {law, press};

const sup_plugin sup_contact_ipc = {
    SUP_PLUGIN_HEAD,
    .kind = "contact",
    .name = "ipc",
    .summary = "a barrier that nothing passes through, however fast or thin",
    .citation = "Li et al., Incremental Potential Contact, 2020",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
