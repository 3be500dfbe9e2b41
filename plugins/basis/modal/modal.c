// The modal basis: mesh-free vibration modes and their second-order responses. Each component of
// each such field is taken as a scalar function, and the principal ones are kept. As every axis has
// the same functions, a deformation that they hold is still held when it is rotated.
#include "modal.h"

#include "math/section.h"

// More modes would crowd out the responses of the lowest, which matter more.
enum { LEAST_MODES = 16, LEAST_PAIRS = 160 };

static void *create(const sup_setup *setup) {
    size_t functions = (size_t)sup_param_integer(setup, "functions");
    sup_rkpm_basis *self =
        sup_rkpm_create(setup, (size_t)setup->body->solid->dimensions + 1, 4 * functions);
    if (2 * functions > self->wanted_nodes)
        return sup_param_fail(setup, "nodes",
                              "%zu nodes are too few for %zu functions; give at least %zu",
                              self->wanted_nodes, functions, 2 * functions);
    // A body that pins hold only in part still needs functions to move there.
    self->columns = functions > self->exact  ? functions - self->exact
                    : setup->body->pin_count ? self->terms
                                             : 0;
    if (self->exact > functions)
        sup_note(setup->context,
                 "the body's %zu free parts take %zu functions, more than were asked for; each can "
                 "only move and stretch as a whole",
                 self->exact / self->terms, self->exact);
    if (sup_slenderness(setup->body->solid) > 1)
        sup_note(setup->context, "the body is a thin sheet or strand, which the modal basis makes "
                                 "too stiff in bending; check the result against 'fem'");
    return self;
}

static sup_space space(const void *instance) {
    const sup_rkpm_basis *self = instance;
    return (sup_space){SUP_DENSE, self->exact + self->columns, .follows_links = true};
}

static bool compute(const void *instance, const sup_setup *setup, sup_arena *scratch,
                    sup_bytes *result) {
    const sup_rkpm_basis *self = instance;
    sup_rkpm_draft draft = sup_rkpm_begin(self, scratch, result);
    if (self->columns == 0)
        return true;
    sup_modal modal = sup_modal_assemble(self, scratch, &draft);
    if (!sup_modal_factor(&modal))
        return sup_fail(setup->context, SUP_FAILED,
                        "the modal basis's stiffness matrix could not be factored; try another "
                        "number of nodes");
    sup_modal_fields modes =
        sup_modal_vibrations(&modal, scratch, sup_size_max(LEAST_MODES, self->columns / 8));
    sup_modal_fields fields =
        sup_modal_responses(&modal, scratch, modes, sup_size_max(LEAST_PAIRS, self->columns));
    size_t count = fields.count * modal.axes;
    sup_modal_deflate(&modal, scratch, 1, false, count, fields.rows);
    count = sup_modal_principal(&modal, scratch, 1, count, fields.rows);
    for (size_t c = 0; c < sup_size_min(count, self->columns); c++)
        for (size_t k = 0; k < modal.nodes; k++)
            draft.coefficients[k * self->columns + c] =
                fields.rows[c * modal.nodes + k] * sqrt(self->body->solid->volume);
    return true;
}

static const sup_param params[] = {
    {"functions", SUP_INTEGER, "68", "[1, 600]", NULL,
     "shape functions; each has 3 unknowns, or 2 in a plane"},
    {"nodes", SUP_INTEGER, NULL, "[8, 3000]", NULL,
     "kernels that the functions are made of; by default 1,000 (400 in a plane), or 4 a function "
     "if that is more"},
    {0}};
static const sup_basis_vtable vtable = {space, sup_rkpm_evaluate, compute, sup_rkpm_open};

const sup_plugin sup_basis_modal = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "modal",
    .summary = "vibration modes of reproducing kernels and their second-order responses, as scalar "
               "functions; no mesh and no training",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
