// A basis: the ten polynomials of degree two or less. supple/basis.h has the contract. The host
// scales the functions, and makes them vanish on pins.
#include "supple/basis.h"

enum { FUNCTIONS = 10 };

static void *create(const sup_setup *setup) {
    sup_vec3 *center = SUP_NEW(setup->arena, sup_vec3, 1);
    *center = sup_box_center(setup->body->solid->bounds);
    return center;
}

static sup_space space(const void *self) { return (sup_space){SUP_DENSE, FUNCTIONS}; }

static void evaluate(const void *self, sup_arena *scratch, const sup_shapes *shapes) {
    for (size_t p = 0; p < shapes->count; p++) {
        sup_vec3 X = sup_vec_sub(shapes->points[p], *(const sup_vec3 *)self);
        // Each function is the product of two of these.
        const double factor[4] = {X.x, X.y, X.z, 1};
        size_t a = 0;
        for (size_t i = 0; i < 4; i++)
            for (size_t j = i; j < 4; j++, a++) {
                shapes->value[FUNCTIONS * p + a] = factor[i] * factor[j];
                for (size_t axis = 0; axis < 3 && shapes->gradient; axis++)
                    shapes->gradient[(3 * p + axis) * FUNCTIONS + a] =
                        (i == axis) * factor[j] + (j == axis) * factor[i];
            }
    }
}

static const sup_basis_vtable vtable = {space, evaluate};

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,     .kind = "basis",
    .name = "my_plugin", .summary = "quadratic polynomials over the whole body, 30 unknowns",
    .create = create,    SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
