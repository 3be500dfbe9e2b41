// One affine map for the whole body: the functions x, y, z and 1 (Lan et al. 2022).
#include "supple/basis.h"

static void *create(const sup_setup *setup) {
    sup_box *bounds = SUP_NEW(setup->arena, sup_box, 1);
    *bounds = setup->body->solid->bounds;
    return bounds;
}

static sup_space space(const void *self) { return (sup_space){SUP_DENSE, 4}; }

static void evaluate(const void *self, sup_arena *scratch, const sup_shapes *shapes) {
    for (size_t p = 0; p < shapes->count; p++) {
        sup_vec3 X = sup_vec_sub(shapes->points[p], sup_box_center(*(const sup_box *)self));
        for (size_t a = 0; a < 4; a++) {
            shapes->value[4 * p + a] = a < 3 ? X.e[a] : 1;
            for (size_t j = 0; j < 3 && shapes->gradient; j++)
                shapes->gradient[(3 * p + j) * 4 + a] = a == j;
        }
    }
}

static const sup_basis_vtable vtable = {space, evaluate};

const sup_plugin sup_basis_affine = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "affine",
    .summary = "one affine map, 12 unknowns, or 6 in a plane; for bodies that are nearly rigid",
    .citation = "Lan, Kaufman, Li, Jiang and Yang, Affine Body Dynamics, 2022",
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_basis_affine)
