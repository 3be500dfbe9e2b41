// Gauss points on a grid, with cut cells handled: the host's own rule, as a quadrature.
#include "points.h"

static sup_rule rule(const void *self, const sup_setup *setup) {
    return sup_body_gauss(setup->body, setup->arena, *(const size_t *)self);
}

static const sup_param params[] = {SUP_POINTS_PARAM, {0}};
static const sup_quadrature_vtable vtable = {rule};

const sup_plugin sup_quadrature_gauss = {
    SUP_PLUGIN_HEAD,
    .kind = "quadrature",
    .name = "gauss",
    .summary = "two Gauss points along each axis of a grid cell, fitted to the material in cells "
               "that the boundary cuts",
    .params = params,
    .create = sup_points_create,
    SUP_VTABLE(vtable),
};
