// Particles that act on their neighbours through a smoothing kernel, which reaches two spacings.
#include "core/text.h"
#include "seeds.h"
#include "supple/basis.h"

enum { USUAL_PARTICLES = 4000, USUAL_PLANE_PARTICLES = 2500 };
// The cells, each of two spacings, that anything crosses in a substep that the host suggests.
static const double COURANT = 0.4;

typedef struct particles {
    double spacing;
    sup_seeding seeding;
    size_t expected;
    sup_rule rule;
} particles;

// A sheet gets three particles through its thickness, within reason.
static double usual_spacing(const sup_setup *setup) {
    const sup_solid *solid = setup->body->solid;
    const sup_scales *scales = setup->scales;
    if (scales && scales->cell > 0)
        return scales->cell / 2;
    double count = sup_is_plane(solid) ? USUAL_PLANE_PARTICLES : USUAL_PARTICLES,
           side = sup_cell_side(solid, sup_max(solid->volume, scales ? scales->volume : 0) / count);
    return sup_number_round(
        sup_is_plane(solid) ? side : sup_clamp(solid->thickness / 3, side / 3, side), 1);
}

static void *create(const sup_setup *setup) {
    const sup_solid *solid = setup->body->solid;
    particles *self = SUP_NEW(setup->arena, particles, 1);
    self->spacing = sup_param_or(setup, "spacing", usual_spacing(setup));
    self->seeding = (sup_seeding){
        solid, {sup_section_bounds(solid)}, 2, sup_param_number(setup, "jitter"), setup->seed};
    sup_seed_count count = sup_seeds_space(&self->seeding, self->spacing);
    if (count.is_excessive)
        return sup_param_fail(setup, "spacing",
                              "a spacing of %g m would make %.2g particles among %.2g places in a "
                              "body %g m long; use a larger one",
                              self->spacing, count.particles, count.places, solid->size);
    if (self->spacing > solid->size)
        return sup_param_fail(setup, "spacing", "the body is only %g m long; use a smaller spacing",
                              solid->size);
    self->expected = (size_t)count.particles;
    return self;
}

static sup_space space(const void *self) {
    return (sup_space){SUP_PARTICLES, .node_count = ((const particles *)self)->expected};
}

static bool open(void *instance, const sup_setup *setup, sup_bytes computed) {
    particles *self = instance;
    self->rule = sup_seeds_lattice(&self->seeding, setup->arena);
    return self->rule.count > 0 ||
           sup_param_fail(setup, "spacing",
                          "no particle is inside the body; use a smaller spacing");
}

static sup_rule rule(const void *self) { return ((const particles *)self)->rule; }

static sup_transfer transfer(const void *self) {
    return (sup_transfer){2 * ((const particles *)self)->spacing, .courant = COURANT,
                          .is_meshless = true};
}

static const sup_param params[] = {
    {"spacing", SUP_NUMBER, NULL, "(0, inf)", "m",
     "between particles, which all bodies share; by default the first body's, or one that gives "
     "about 4,000 particles, and 2,500 in plane strain"},
    {"jitter", SUP_NUMBER, "0", "[0, 1]", NULL,
     "how far each is moved at random from its lattice; 1 is up to half a spacing on each axis"},
    {0}};

static const sup_basis_vtable vtable = {space, .open = open, .rule = rule, .transfer = transfer};

const sup_plugin sup_basis_particles = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "particles",
    .summary = "particles with a smoothing kernel and no grid, for the integrator xpbi",
    .citation = "Bonet and Lok, Variational and Momentum Preservation Aspects of Smooth Particle "
                "Hydrodynamic Formulations, 1999",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
