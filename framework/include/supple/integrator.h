// The integrator kind: advances the state by one step.
// The host poses an implicit step as a minimisation over one vector of unknowns, whatever the
// bases, materials, pins and contact, and the integrator solves it. For an explicit step the host
// takes substeps, and the integrator chooses their length.
#ifndef SUPPLE_INTEGRATOR_H
#define SUPPLE_INTEGRATOR_H

#include "supple/plugin.h"

typedef struct sup_system sup_system;

typedef enum sup_scheme {
    SUP_BACKWARD_EULER,
    SUP_BDF2,
    SUP_NEWMARK,
    SUP_STATIC,
    SUP_EXPLICIT
} sup_scheme;

// In a split step, particles are loose masses while the unknowns are solved for. sup_system_commit
// then takes explicit substeps of their grid, under the forces that contact gave them.
typedef struct sup_splitting {
    bool is_on, scales_mass;
    double safety, substep; // a substep's share of the stable length, and the longest
} sup_splitting;

// How an integrator wants its steps posed.
typedef struct sup_stepping {
    sup_scheme scheme;
    double damping; // s: viscous stress over elastic stress, for a unit rate of strain
    sup_splitting splitting;
} sup_stepping;

// The length of a vector of unknowns. Those that pins hold have no gradient, and solves leave them.
SUP_API size_t sup_system_size(const sup_system *system);

// Poses the step of length `step` from the present state, and writes a first guess.
SUP_API void sup_system_begin(sup_system *system, double step, double *unknowns);
// Writes a more cautious guess, in which only what the pins move has moved.
SUP_API void sup_system_retreat(sup_system *system, double *unknowns);
// Writes the guess in which the rest keeps its velocity. The first guess may extrapolate further,
// which is unstable unless the step is then solved in full.
SUP_API void sup_system_coast(sup_system *system, double *unknowns);
// The incremental potential and its gradient; infinite where a material is undefined.
SUP_API double sup_system_evaluate(sup_system *system, const double *unknowns, double *gradient);
// Changes of the potential below this are round-off.
SUP_API double sup_system_noise(const sup_system *system);
// The largest fraction of `direction`, up to 1, that inverts nothing that cannot be inverted, and
// passes through no barrier. It may first shorten the direction for some bodies, so that they do
// not hold back others that they do not touch. No iterate may be reached in any other way.
SUP_API double sup_system_safe_step(sup_system *system, const double *unknowns, double *direction);
// Zeroes the direction for bodies that it moves by less than `least`, with all that they touch,
// unless that is all of them. Bodies that do not move cost nothing to evaluate or factor.
SUP_API void sup_system_spare(sup_system *system, double least, double *direction);
// The root-mean-square displacement of a change, over the body's size, in the body that it moves
// most.
SUP_API double sup_system_norm(sup_system *system, const double *change);

// A barrier is so stiff that a slight move changes its forces a lot. This is their change along
// `direction`, as a share of them, beyond a force that would move a body by `least` in that norm.
SUP_API double sup_system_force_error(sup_system *system, const double *unknowns,
                                      const double *direction, double least);

typedef enum sup_hessian {
    SUP_HESSIAN_EXACT,     // may be indefinite, and then fails to factor
    SUP_HESSIAN_PROJECTED, // positive semi-definite at every point, and shifted if still singular
    SUP_HESSIAN_ROUGH,     // projected, in single precision where that is faster and enough
    SUP_HESSIAN_LAGGED     // the last elastic part, mended, with fresh inertia, springs and contact
} sup_hessian;

// Assembles and factors a Hessian. The factor lasts, across steps too, until the next call.
SUP_API bool sup_system_factor(sup_system *system, const double *unknowns, sup_hessian hessian);
// False when there is no factor, or the step length or the pins have changed since it was made.
SUP_API bool sup_system_has_factor(const sup_system *system);
// What a factorisation costs, in evaluations and solves; an estimate from sizes, not from a clock.
SUP_API double sup_system_factor_cost(const sup_system *system, sup_hessian hessian);
// Whether contact acted at the last evaluation, or when the factor was made.
SUP_API bool sup_system_in_contact(const sup_system *system);
// Replaces `vector` by the inverse of the factored Hessian times it.
// On a grid of particles, the answer is rough: it comes from a few conjugate gradients.
SUP_API void sup_system_solve(sup_system *system, double *vector);

// Assembles the global matrix of projective dynamics for the subsystems below, and factors nothing:
// it has inertia, springs and contact, and a Laplacian that stands for the host's elasticity.
// sup_system_has_factor and sup_system_in_contact then speak of this matrix.
SUP_API void sup_system_assemble(sup_system *system, const double *unknowns);

// Ends the step at the unknowns last evaluated. With plasticity the host may instead refine the
// potential, and call `advance` again for the same step.
SUP_API void sup_system_commit(sup_system *system);

// With the scheme SUP_EXPLICIT, a step is a call of sup_system_open, substeps, and a call of
// sup_system_close, in place of all the above. A substep cannot be taken back.

// Returns whether the masses that are free to move have changed, as they have at the first step.
SUP_API bool sup_system_open(sup_system *system);
// The longest substep that is stable about the present state, should contact begin too. It costs
// about a hundred substeps. Zero if there is none; infinite if nothing is free to vibrate.
SUP_API double sup_system_stable_substep(sup_system *system);

typedef enum sup_substep {
    SUP_SUBSTEP_TAKEN,
    SUP_SUBSTEP_SWUNG,   // taken, but the accelerations reversed and grew, as unstable ones do
    SUP_SUBSTEP_REFUSED, // not taken: the forces at its end are not finite, or far too sudden
    SUP_SUBSTEP_STALE    // taken, but the stable length is known to have changed
} sup_substep;

SUP_API sup_substep sup_system_substep(sup_system *system, double length);
// Returns the energy that substeps have made from nothing, as a share of the most that the bodies
// have had.
SUP_API double sup_system_close(sup_system *system);
// The time that the scene has still to run.
SUP_API double sup_system_time_left(const sup_system *system);

// Meshless particles take this substep in place of the one above. It is implicit, and solved by
// sweeps over their constraints. It is refused if it would move a particle by over a cell.
typedef struct sup_particle_sweeps {
    int count;
    bool is_jacobi;   // all the constraints of a sweep see the same velocities
    double smoothing; // XSPH's share
    double distance;  // that particles keep from each other, over their spacing; or 0
    bool is_anchored; // material that has not flowed keeps the kernels that it had at rest
} sup_particle_sweeps;

SUP_API sup_substep sup_system_sweep_particles(sup_system *system, double length,
                                               const sup_particle_sweeps *sweeps);

typedef struct sup_moduli {
    double young, poisson;
} sup_moduli;

// One body, for an integrator that solves in its own way. The host keeps the arrays up to date.
typedef struct sup_subsystem {
    size_t first, count; // its functions, each with three of the unknowns
    const sup_vec3 *q;   // at the start of the step
    const bool *is_free; // [count][3]
    // The upper triangle by rows, each starting at its diagonal. `column` is NULL if it is dense.
    size_t *row_start;
    int32_t *column;
    const sup_mat3 *matrix;
    // Only for an integrator with its own `elasticity`. The points come in blocks of SUP_BLOCK,
    // each of one material, and filled up with points of no weight.
    size_t blocks, width, material_count;
    const sup_vec3 *nodes;
    const int32_t *node;      // [point][width]
    const double *weights;    // of each point
    const uint32_t *material; // of each block
    const sup_moduli *moduli; // of each material
    // For `open` to set if it learns the materials: its worst loss, the time that training took,
    // and the part of that which a cache saved.
    double fit_error, training_seconds, spared_seconds;
} sup_subsystem;

// The energy densities that one of a body's materials has with these moduli, at principal
// stretches. For `open`; false after a failure.
SUP_API bool sup_subsystem_energies(const sup_subsystem *body, size_t material, sup_moduli moduli,
                                    size_t count, const sup_vec3 *stretches, double *energies);

typedef struct sup_step_report {
    int iterations;
    const char *cause; // of a failure; a string that outlives the call
    bool is_final;     // the failed step has changed the state, so no shorter one can be tried
    int backtracks;    // trials of its line searches beyond the first of each
} sup_step_report;

typedef struct sup_integrator_vtable {
    sup_stepping (*stepping)(const void *self);
    // Called with the number of unknowns, and on a grid of particles again before each implicit
    // step, when the last arena is gone. All memory is allocated here.
    void (*prepare)(void *self, sup_arena *arena, size_t size);
    // Commits a step and returns true; or returns false, and the host tries a shorter one.
    bool (*advance)(void *self, sup_system *system, double step, sup_step_report *report);

    // The rest is optional.

    // Called for each body in turn, after `prepare`. It may allocate, and keep the pointer.
    bool (*open)(void *self, const sup_setup *setup, sup_subsystem *body);
    // Takes the place of the materials, which must be isotropic and have no history: returns the
    // elastic energy of the body that was opened in that place, and adds its gradient.
    double (*elasticity)(void *self, size_t body, const sup_vec3 *q, sup_vec3 *gradient);
    // The name of the only basis that it works on. `elasticity` needs a nodal one.
    const char *basis;
    // Whether it moves the nodes of linear elements itself, as supple/elements.h describes.
    bool sweeps;
    // Whether its substeps are those of sup_system_sweep_particles. Its scheme is SUP_EXPLICIT.
    bool is_meshless;
} sup_integrator_vtable;

#endif
