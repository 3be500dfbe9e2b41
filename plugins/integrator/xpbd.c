// Extended position-based dynamics (Macklin, Mueller and Chentanez 2016) in small substeps (Macklin
// et al. 2019). Each element is one constraint C = sqrt(2 psi) of compliance 1 / volume (Li 2025,
// 5.18). Its first projection is the force of its stress P, times
//     C^2 / (C^2 + h^2 volume sum_a |P grad N_a|^2 / m_a)
// Later ones do the same with what the stress so far applied lacks of P: see docs/xpbd.md.
#include "core/context.h"
#include "core/memory.h"
#include "damping.h"
#include "supple/elements.h"

enum {
    MOST_CHOSEN = 256, // substeps
    LEAST_SHARED = 16  // blocks in the average colour, for threads to pay
};

// Of h^2 times `rate`, which is about the share of stiffness that one iteration loses: what the
// default substeps aim at, and what earns a note.
static const double AIM = 0.02, TOO_SOFT = 0.25;

typedef struct body {
    const sup_elements *elements;
    sup_mat3_block *applied; // the stress of each block in this substep; NULL with one iteration
} body;

typedef struct xpbd {
    sup_context *context;
    double damping;
    int substeps, iterations; // the first is 0 until it is chosen
    bool has_started;
    size_t body_count;
    body *bodies;
} xpbd;

typedef struct sweep {
    double h2;
    double viscous; // what damping multiplies the moduli by
    bool is_first;
} sweep;

SUP_VECTORISED static void deform(const sup_element_block *restrict block,
                                  const sup_vec3 *restrict q, sup_mat3_block *restrict F) {
    sup_vec3_block edge[3];
    for (int p = 0; p < SUP_BLOCK; p++)
        for (int k = 0; k < 3; k++)
            sup_block_set_vector(&edge[k], p,
                                 sup_vec_sub(q[block->node[k + 1][p]], q[block->node[0][p]]));
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 sum = sup_mat_identity();
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            sum = sup_mat_add(sum, sup_mat_outer(sup_block_vector(&edge[k], p),
                                                 sup_block_vector(&block->gradient[k], p)));
        sup_block_set(F, p, sum);
    }
}

// Twice the energy that Hooke's law stores at a stress. The cofactor is the direction of pressure.
SUP_KERNEL double hooke(sup_lame m, sup_mat3 P, sup_mat3 cofactor) {
    double along = sup_mat_dot(P, cofactor),
           pressure = along * along / (sup_mat_dot(cofactor, cofactor) + 1e-300);
    return (sup_mat_dot(P, P) - pressure) * (0.5 / m.mu) +
           pressure * (1 / (3 * sup_bulk_modulus(m)));
}

// Where a material is undefined, as inside out, a constraint on the volume brings it back.
static void rescue(const sup_element_block *block, const sup_mat3_block *F, double *energy,
                   sup_mat3_block *P) {
    double modulus = block->lame.lambda + 2 * block->lame.mu;
    for (int p = 0; p < SUP_BLOCK; p++) {
        if (isfinite(energy[p]))
            continue;
        double swelling = sup_mat_det(sup_block_get(F, p)) - 1;
        energy[p] = modulus / 2 * swelling * swelling;
        sup_block_set(P, p,
                      sup_mat_scale(modulus * swelling, sup_mat_cofactor(sup_block_get(F, p))));
    }
}

// Sets C^2 at the stress P. Hooke's value stands in where the energy is negative or round-off. It
// is also the most: energy that no stress can release would make the projection overshoot.
// With `applied`, P becomes what that lacks of it, and C^2 shrinks with it.
SUP_VECTORISED static void constrain(sup_lame m, const sup_mat3_block *restrict F,
                                     const sup_mat3_block *restrict applied,
                                     double *restrict energy, sup_mat3_block *restrict P) {
    _Alignas(64) double most[SUP_BLOCK];
    for (int p = 0; p < SUP_BLOCK; p++) {
        most[p] = hooke(m, sup_block_get(P, p), sup_mat_cofactor(sup_block_get(F, p)));
        energy[p] = energy[p] > 1e-12 * m.mu ? sup_min(2 * energy[p], most[p]) : most[p];
    }
    if (!applied)
        return;
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 lack = sup_mat_sub(sup_block_get(P, p), sup_block_get(applied, p));
        energy[p] = (energy[p] + 1e-300) / (most[p] + 1e-300) *
                    hooke(m, lack, sup_mat_cofactor(sup_block_get(F, p)));
        sup_block_set(P, p, lack);
    }
}

// Sets each corner's force times h^2, and the share of P that they apply.
SUP_VECTORISED static void project(const sup_element_block *restrict block, double h2,
                                   const double *restrict squared, const sup_mat3_block *restrict P,
                                   double *restrict share, sup_vec3_block *restrict pushes) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 g[4] = {0};
        double moved = 0, scale = h2 * block->volume[p];
#pragma GCC unroll 3
        for (int k = 1; k < 4; k++) {
            g[k] = sup_mat_apply(sup_block_get(P, p), sup_block_vector(&block->gradient[k - 1], p));
            g[0] = sup_vec_sub(g[0], g[k]);
        }
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++)
            moved += block->mobility[k][p] * sup_vec_dot(g[k], g[k]);
        share[p] = squared[p] / (squared[p] + scale * moved + 1e-300);
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++)
            sup_block_set_vector(&pushes[k], p, sup_vec_scale(-scale * share[p], g[k]));
    }
}

static void scatter(const sup_elements *elements, const sup_element_block *block,
                    const sup_vec3_block *pushes) {
    sup_vec3 *restrict q = elements->q;
    const sup_vec3 *restrict inverse_mass = elements->inverse_mass;
    for (int k = 0; k < 4; k++)
        for (int p = 0; p < block->count; p++)
            for (int i = 0, a = block->node[k][p]; i < 3; i++)
                q[a].e[i] += inverse_mass[a].e[i] * pushes[k].e[i][p];
    for (int k = 0; k < 4 && block->is_held; k++)
        for (int p = 0; p < block->count; p++) {
            sup_vec3 *sum = &elements->pushes[block->node[k][p]];
            *sum = sup_vec_add(*sum, sup_block_vector(&pushes[k], p));
        }
}

static void solve_block(const body *b, size_t index, sweep s) {
    const sup_element_block *block = &b->elements->blocks[index];
    sup_mat3_block F, P, *applied = b->applied ? &b->applied[index] : NULL;
    sup_vec3_block pushes[4];
    _Alignas(64) double energy[SUP_BLOCK], share[SUP_BLOCK];
    // A large body's blocks come from memory, and are read in no order that the processor foresees.
    for (size_t at = 0; at < sizeof *block; at += 64)
        __builtin_prefetch((const char *)(block + 1) + at, 0, 2);
    deform(block, b->elements->q, &F);
    sup_elements_stress(b->elements, index, &F, energy, &P);
    rescue(block, &F, energy, &P);
    constrain((sup_lame){s.viscous * block->lame.mu, s.viscous * block->lame.lambda}, &F,
              s.is_first ? NULL : applied, energy, &P);
    project(block, s.h2, energy, &P, share, pushes);
    scatter(b->elements, block, pushes);
    for (int k = 0; k < 9 && applied; k++)
        for (int p = 0; p < SUP_BLOCK; p++)
            applied->e[k][p] = (s.is_first ? 0 : applied->e[k][p]) + share[p] * P.e[k][p];
}

// The blocks of a colour share no node, so it does not matter which thread takes which.
static void solve_body(const body *b, sweep s) {
    const size_t *start = b->elements->start, colours = b->elements->colours;
    if (start[colours] < LEAST_SHARED * colours) {
        for (size_t index = 0; index < start[colours]; index++)
            solve_block(b, index, s);
        return;
    }
#pragma omp parallel
    for (size_t colour = 0; colour < colours; colour++) {
#pragma omp for schedule(static)
        for (size_t index = start[colour]; index < start[colour + 1]; index++)
            solve_block(b, index, s);
    }
}

// The squared frequency at which an element alone would vibrate on its nodes' masses, in uniaxial
// strain: the mean over a body's volume.
static double rate(const sup_elements *elements) {
    double sum = 0, volume = 0;
    for (size_t b = 0; b < elements->start[elements->colours]; b++) {
        const sup_element_block *block = &elements->blocks[b];
        for (int p = 0; p < block->count; p++) {
            sup_vec3 first = {0};
            double moved = 0, own = block->volume[p];
            for (int k = 0; k < 3; k++) {
                sup_vec3 g = sup_block_vector(&block->gradient[k], p);
                moved += block->mobility[k + 1][p] * sup_vec_dot(g, g);
                first = sup_vec_add(first, g);
            }
            moved += block->mobility[0][p] * sup_vec_dot(first, first);
            sum += own * own * (block->lame.lambda + 2 * block->lame.mu) * moved / 3;
            volume += own;
        }
    }
    return sum / volume;
}

static void choose_substeps(xpbd *self, double step) {
    double fastest = 0;
    for (size_t b = 0; b < self->body_count; b++)
        fastest = sup_max(fastest, rate(self->bodies[b].elements));
    // Damping stiffens a substep by 1 + damping / h, so the loss is fastest h (h + damping).
    double d = self->damping,
           enough = ceil(step * (d + sqrt(d * d + 4 * AIM / fastest)) * fastest / (2 * AIM));
    if (self->substeps == 0)
        self->substeps = fastest > 0 ? (int)sup_clamp(enough, 1, MOST_CHOSEN) : 1;
    double h = step / self->substeps;
    if (fastest * h * (h + d) > TOO_SOFT * self->iterations)
        sup_note(self->context,
                 "with %d substeps, xpbd makes the stiffest body softer than its material; it "
                 "would take about %.0f integrator.substeps to be true to it",
                 self->substeps, enough);
    self->has_started = true;
}

static bool advance(void *instance, sup_system *system, double step, sup_step_report *report) {
    xpbd *self = instance;
    if (!self->has_started)
        choose_substeps(self, step);
    double h = step / self->substeps;
    sup_lumped_open(system, h);
    for (int substep = 0; substep < self->substeps; substep++) {
        sup_lumped_predict(system);
        for (int iteration = 0; iteration < self->iterations; iteration++) {
            for (size_t b = 0; b < self->body_count; b++)
                solve_body(&self->bodies[b], (sweep){h * h, 1 + self->damping / h, iteration == 0});
            sup_lumped_restrain(system);
        }
        sup_lumped_accept(system);
    }
    *report = (sup_step_report){self->substeps,
                                "the energy is not finite, as where an element is inside out: use "
                                "more integrator.substeps, or a material that can be inverted",
                                true};
    return sup_lumped_close(system);
}

static void *create(const sup_setup *setup) {
    xpbd *self = SUP_NEW(setup->arena, xpbd, 1);
    *self = (xpbd){setup->context, sup_param_number(setup, "damping"),
                   sup_param_given(setup, "substeps") ? sup_param_integer(setup, "substeps") : 0,
                   sup_param_integer(setup, "iterations")};
    return self;
}

static sup_stepping stepping(const void *self) {
    return (sup_stepping){SUP_EXPLICIT, ((const xpbd *)self)->damping};
}

static void prepare(void *self, sup_arena *arena, size_t size) {}

static bool open(void *instance, const sup_setup *setup, sup_subsystem *part) {
    xpbd *self = instance;
    body b = {sup_subsystem_elements(part)};
    if (self->iterations > 1)
        b.applied = SUP_NEW(setup->arena, sup_mat3_block, b.elements->start[b.elements->colours]);
    SUP_PUSH(setup->arena, self->bodies, self->body_count, b);
    return true;
}

static const sup_param params[] = {
    {"substeps", SUP_INTEGER, NULL, "[1, 1000000]", NULL,
     "in each step; too few make a body soft. By default enough for the stiffest body, up to 256"},
    {"iterations", SUP_INTEGER, "1", "[1, 100000]", NULL,
     "sweeps over the constraints in each substep; more substeps gain more for the same cost"},
    SUP_DAMPING_PARAM,
    {0}};
static const sup_integrator_vtable vtable = {stepping, prepare, advance, open, .sweeps = true};

const sup_plugin sup_integrator_xpbd = {
    SUP_PLUGIN_HEAD,
    .kind = "integrator",
    .name = "xpbd",
    .summary = "position-based dynamics on linear tetrahedra: a fixed cost a step, and no matrix",
    .citation = "Macklin, Mueller and Chentanez, XPBD: Position-Based Simulation of Compliant "
                "Constrained Dynamics, 2016",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
