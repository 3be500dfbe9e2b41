// Contact on the grid of particles: a knot at an obstacle is given a velocity that does not enter
// it.
#include "core/text.h"
#include "supple/contact.h"

static void *create(const sup_setup *setup) {
    const char *surface = sup_param_text(setup, "surface");
    sup_contact_law *law = SUP_NEW(setup->arena, sup_contact_law, 1);
    law->cling = sup_string_equal(surface, "sticky")     ? SUP_STICKY
                 : sup_string_equal(surface, "slipping") ? SUP_SLIPPING
                                                         : SUP_SEPARATING;
    return law;
}

static sup_contact_law law(const void *self) { return *(const sup_contact_law *)self; }

static const sup_param params[] = {
    {"surface", SUP_CHOICE, "separating", "sticky|slipping|separating", NULL,
     "whether obstacles hold what touches them, let it slide, or let it leave too"},
    {0}};

static const sup_contact_vtable vtable = {law};

const sup_plugin sup_contact_grid = {
    SUP_PLUGIN_HEAD,
    .kind = "contact",
    .name = "grid",
    .summary = "for particles: obstacles correct the velocity of their grid",
    .citation = "Stomakhin et al., A Material Point Method for Snow Simulation, 2013",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
