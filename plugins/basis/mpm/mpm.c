// The material point method: a body's particles, and how they trade motion with the host's grid.
#include "config/node.h"
#include "seeds.h"
#include "supple/basis.h"

enum { USUAL_CELLS = 5000, USUAL_PLANE_CELLS = 2500 };

typedef struct mpm {
    sup_transfer transfer;
    sup_seeding seeding;
    size_t expected; // particles
    sup_rule rule;
} mpm;

// A sheet gets cells as fine as it is thick, within reason.
static double usual_cell(const sup_setup *setup) {
    const sup_solid *solid = setup->body->solid;
    const sup_scales *scales = setup->scales;
    if (scales && scales->cell > 0)
        return scales->cell;
    double volume = sup_max(solid->volume, scales ? scales->volume : 0),
           cell = sup_cell_side(solid,
                                volume / (sup_is_plane(solid) ? USUAL_PLANE_CELLS : USUAL_CELLS));
    return sup_number_round(
        sup_is_plane(solid) ? cell : sup_clamp(solid->thickness, cell / 3, cell), 1);
}

static sup_transfer read_transfer(const sup_setup *setup) {
    const char *name = sup_param_text(setup, "transfer");
    bool is_apic = sup_string_equal(name, "apic"), is_flip = sup_string_equal(name, "flip");
    // A sweep may cross a key with a transfer that has no use for it, so that is no error.
    if (!is_flip && sup_param_given(setup, "flip"))
        sup_note(setup->context, "the transfer is '%s', so the basis's 'flip' has no effect", name);
    if (!is_apic && sup_param_given(setup, "rpic"))
        sup_note(setup->context, "the transfer is '%s', so the basis's 'rpic' has no effect", name);
    return (sup_transfer){sup_param_or(setup, "cell", usual_cell(setup)),
                          sup_string_equal(sup_param_text(setup, "precision"), "single"),
                          is_apic,
                          is_apic ? sup_param_number(setup, "rpic") : 0,
                          is_flip ? sup_param_or(setup, "flip", 0.99) : 0,
                          sup_param_number(setup, "drag"),
                          sup_param_number(setup, "courant")};
}

static bool read_seeds(const sup_setup *setup, bool *at_splats) {
    const sup_solid *solid = setup->body->solid;
    bool has_splats = sup_solid_splats(solid, NULL, NULL) > 0;
    *at_splats = has_splats && !sup_is_plane(solid);
    if (!sup_param_given(setup, "seeds"))
        return true;
    bool can = *at_splats;
    *at_splats = sup_string_equal(sup_param_text(setup, "seeds"), "splats");
    return can || !*at_splats ||
           sup_param_fail(setup, "seeds", "%s; use 'lattice'",
                          has_splats
                              ? "in plane strain particles lie in one plane, and splats do not"
                              : "the body's geometry has no splats to make particles of");
}

// These keys are PhysGaussian's ways with splats.
static bool read_filling(const sup_setup *setup, bool at_splats, sup_seeding *seeding) {
    const sup_node *filling = sup_node_get(setup->config, "filling");
    sup_box none = sup_box_empty();
    seeding->keeps_strays = !sup_string_equal(sup_param_text(setup, "volumes"), "solid");
    seeding->filled = !filling || filling->number != 0 ? (sup_box){none.max, none.min}
                      : filling->kind == SUP_NODE_MAP  ? (sup_box){sup_node_vector(filling, "min"),
                                                                   sup_node_vector(filling, "max")}
                                                       : none;
    if (!at_splats && (filling || seeding->keeps_strays))
        return sup_param_fail(setup, filling ? "filling" : "volumes",
                              "this is for particles that are splats; remove it");
    for (int i = 0; i < 3 && filling && filling->kind == SUP_NODE_MAP; i++)
        if (!(seeding->filled.min.e[i] < seeding->filled.max.e[i]))
            return sup_param_fail(setup, "filling",
                                  "this box is empty in %c; put 'min' below 'max'", 'x' + i);
    return true;
}

static void *create(const sup_setup *setup) {
    const sup_solid *solid = setup->body->solid;
    mpm *self = SUP_NEW(setup->arena, mpm, 1);
    self->transfer = read_transfer(setup);
    if (!read_seeds(setup, &self->transfer.at_splats))
        return NULL;
    sup_seeding *seeding = &self->seeding;
    *seeding = (sup_seeding){solid,
                             {sup_section_bounds(solid)},
                             sup_param_integer(setup, "particles"),
                             sup_param_number(setup, "jitter"),
                             setup->seed};
    if (!read_filling(setup, self->transfer.at_splats, seeding))
        return NULL;
    sup_seed_count count = sup_seeds_space(seeding, self->transfer.cell / seeding->reach);
    if (count.is_excessive)
        return sup_param_fail(setup, "cell",
                              "cells of %g m would make %.2g particles among %.2g places in a body "
                              "%g m long; use larger ones",
                              self->transfer.cell, count.particles, count.places, solid->size);
    self->expected = (size_t)count.particles;
    return self;
}

static sup_space space(const void *self) {
    return (sup_space){SUP_PARTICLES, .node_count = ((const mpm *)self)->expected};
}

static bool open(void *instance, const sup_setup *setup, sup_bytes computed) {
    mpm *self = instance;
    self->rule = (self->transfer.at_splats ? sup_seeds_splats : sup_seeds_lattice)(&self->seeding,
                                                                                   setup->arena);
    const char *volumes = sup_param_text(setup, "volumes");
    if (!sup_string_equal(volumes, "solid"))
        sup_seeds_share_cells(&self->rule, setup->arena, self->transfer.cell,
                              sup_string_equal(volumes, "even"));
    return self->rule.count > 0 ||
           sup_param_fail(setup, "cell", "no particle is inside the body; use smaller cells");
}

static sup_rule rule(const void *self) { return ((const mpm *)self)->rule; }

static sup_transfer transfer(const void *self) { return ((const mpm *)self)->transfer; }

static const sup_param box_keys[] = {
    {"min", SUP_VECTOR, NULL, NULL, "m", "the lowest corner", SUP_REQUIRED},
    {"max", SUP_VECTOR, NULL, NULL, "m", "the highest corner", SUP_REQUIRED},
    {0}};

static const sup_param params[] = {
    {"cell", SUP_NUMBER, NULL, "(0, inf)", "m",
     "the grid's spacing, which all bodies share; by default the first body's, or one at which "
     "they fill about 5,000 cells, and 2,500 in plane strain"},
    {"particles", SUP_INTEGER, "2", "[1, 16]", NULL, "along each side of a cell"},
    {"seeds", SUP_CHOICE, NULL, "splats|lattice", NULL,
     "splats: each splat is a particle, and the lattice fills in where there is none; lattice: "
     "splats follow the nearest of its particles, which is cheaper where they are many; by default "
     "splats, if the geometry has them and the scene has three dimensions"},
    {"filling", SUP_BOOLEAN, NULL, NULL, NULL,
     "with splats for seeds: whether the lattice fills in, or a box in the scene in which alone it "
     "does; by default true",
     0, box_keys},
    {"volumes", SUP_CHOICE, "solid", "solid|cells|even", NULL,
     "what particles share: the solid; or with splats for seeds, as in PhysGaussian, each cell of "
     "the grid that holds any; or all those cells evenly"},
    {"jitter", SUP_NUMBER, "0", "[0, 1]", NULL,
     "how far each is moved at random from its lattice; 1 is anywhere in its own share of a cell"},
    {"transfer", SUP_CHOICE, "apic", "apic|pic|flip", NULL,
     "apic keeps angular momentum; pic damps heavily; flip damps least, and is noisy"},
    {"flip", SUP_NUMBER, NULL, "(0, 1]", NULL,
     "flip's share of the velocity, of which pic has the rest; by default 0.99"},
    {"rpic", SUP_NUMBER, NULL, "[0, 1]", NULL,
     "the share of apic's stretching that each transfer drops; 1 keeps only rotation"},
    {"drag", SUP_NUMBER, "0", "[0, inf)", "1/s",
     "slows all motion at this rate, as a thick air would; the integrator's damping spares a fall"},
    {"precision", SUP_CHOICE, "double", "double|single", NULL,
     "single is faster and halves the memory, in explicit steps"},
    {"courant", SUP_NUMBER, "0.6", "(0, inf)", NULL,
     "steps are cut so that nothing crosses more cells than this in one"},
    {0}};

static const sup_basis_vtable vtable = {space, .open = open, .rule = rule, .transfer = transfer};

const sup_plugin sup_basis_mpm = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "mpm",
    .summary = "particles on a grid that follows them; for sand, snow, paste, fluids and fracture",
    .citation = "Hu et al., A Moving Least Squares Material Point Method with Displacement "
                "Discontinuity and Two-Way Rigid Body Coupling, 2018",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
