// Skinning weights from RKPM eigenmodes, as in FreeForm (Xiang et al. 2026). Each separate part
// that no pin holds gets its own constant weight; the other weights are the smoothest functions
// that are left.
#include "rkpm.h"

#include "config/node.h"
#include "math/section.h"

static void *create(const sup_setup *setup) {
    size_t weights = (size_t)sup_param_integer(setup, "modes") + 1, pins = setup->body->pin_count;
    sup_rkpm_basis *self = sup_rkpm_create(setup, 1, 8 * weights);
    if (2 * weights > self->wanted_nodes)
        return sup_param_fail(setup, "nodes",
                              "%zu nodes are too few for %zu modes; give at least %zu",
                              self->wanted_nodes, weights - 1, 2 * weights);
    // A body that pins hold only in part still needs a mode to move there.
    self->columns = (weights > self->exact ? weights - self->exact : pins > 0) + pins;
    if (self->exact > weights)
        sup_note(
            setup->context,
            "the body has %zu separate parts, more than its modes; each can only move as a whole",
            self->exact);
    if (sup_slenderness(setup->body->solid) > 5 && sup_node_get(setup->config, "modes")->is_default)
        sup_note(setup->context,
                 "the body is a thin sheet or strand, which a few modes make too "
                 "stiff in bending; raise the basis's 'modes' until the result settles");
    return self;
}

static sup_space space(const void *instance) {
    const sup_rkpm_basis *self = instance;
    return (sup_space){SUP_SKINNED, self->exact + self->columns - self->body->pin_count,
                       .corrects_lifts = true, .follows_links = true};
}

static bool compute(const void *instance, const sup_setup *setup, sup_arena *scratch,
                    sup_bytes *result) {
    const sup_rkpm_basis *self = instance;
    sup_rkpm_draft draft = sup_rkpm_begin(self, scratch, result);
    return sup_rkpm_modes(setup, scratch, &draft.space, &draft.rule, self->is_free,
                          self->columns - self->body->pin_count, draft.coefficients);
}

static const sup_param params[] = {
    {"modes", SUP_INTEGER, "16", "[0, 500]", NULL,
     "weights besides the constant one; each has 12 unknowns, or 6 in a plane"},
    {"nodes", SUP_INTEGER, NULL, "[8, 6000]", NULL,
     "kernels that the weights are made of; by default 1,000 (400 in a plane), or 8 a weight if "
     "that is more"},
    {0}};
static const sup_basis_vtable vtable = {space, sup_rkpm_evaluate, compute, sup_rkpm_open};

const sup_plugin sup_basis_rkpm = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "rkpm",
    .summary =
        "skinning weights that are eigenmodes of reproducing kernels; no mesh and no training",
    .citation = "Xiang et al., FreeForm, CVPR 2026, arXiv 2605.29318",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
