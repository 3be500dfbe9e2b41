// The bodies in motion. supple/integrator.h has what an integrator may do with them; this has the
// rest. A vector holds the coefficients of all the bodies, one after another. An integrator's
// unknowns are their change over the step; those that pins hold have no gradient and never move.
#ifndef SUP_SIM_SYSTEM_H
#define SUP_SIM_SYSTEM_H

#include "sim/linear.h"
#include "sim/medium/medium.h"
#include "sim/stiffness.h"
#include "sim/touch.h"

// With this many bodies, threads take whole bodies and not pieces of each.
enum { SUP_CROWD = 6 };

// One body's share of the system.
typedef struct sup_member {
    const sup_object *object;
    const sup_table *table;
    size_t first, count; // its place in a vector
    sup_linear linear;
    sup_elastic *elastic;
    sup_pin_set active;   // the pins that have not let go
    sup_vec3 *pin_forces; // over the last step
    sup_stiffness stiffness;
    sup_mat3 *matrix; // the last Hessian, but for its ties
    sup_factor *factor;
    struct sup_island *island; // whose factor serves in place of its own, or NULL
    bool touching;             // whether that factor has any contact
    bool is_stale;             // the factor has to be made again
    size_t dofs;               // free at the start
    sup_build_time training;
    double fit_error; // of the integrator's own elasticity
} sup_member;

// What carries over from step to step.
typedef struct sup_state {
    double time, epoch; // the second is when steps of the model's length began
    double last_step;   // 0 where there is no history: at the start, and after a pin lets go
    sup_vec3 *q, *velocity;
    sup_vec3 *last_change, *last_velocity; // of the step before, and at its start
    sup_vec3 *internal;                    // the gradient of elastic, spring and contact energy
    sup_vec3 *rate, *acceleration;         // differences of q, for first guesses
    int guess_order;                       // how many of those to use
    double stored;                         // elastic energy
} sup_state;

// The step being solved. Every scheme minimises, over the change d,
//     |d - inertial|_M^2 / (2 lag^2) + linear . d + internal energy (q + d)
// and then sets the velocity to (d - lead) / lag.
typedef struct sup_problem {
    double step, lag;      // lag is infinite for a static step
    double time;           // that says where the obstacles are
    double steps_of_force; // 2 where the gradient sums the forces at both ends of the step, or 1
    sup_vec3 *lead, *inertial, *linear;
    sup_vec3 *held;   // the change that pins prescribe; zero elsewhere
    sup_vec3 *spring; // the springs' gradient at d = 0
    // From the last evaluation.
    sup_vec3 *change, *internal, *residual;
    double stored, noise;
    bool touching;
    // A step is solved again, from its last solution, until its return maps and friction fit.
    int solves;
    bool again, lost; // lost: a return map had no answer
    bool is_frozen;   // the members have converged in a split step, and only particles still move
    bool blocked;     // pins or obstacles could not get to where the step has them
} sup_problem;

struct sup_system {
    const sup_model *model;
    size_t member_count, size; // the second counts the particles that contact follows too
    sup_member *members;
    // Of each body. They are in the model's arena, as are the members' `linear` and `factor`.
    const sup_table **tables;
    sup_placer *placers;
    struct sup_hands *hands;   // a host's, or NULL
    sup_arena *matter;         // of the members' `elastic`, and of the medium
    sup_arena *arena;          // of all the rest
    sup_touch *touch;          // or NULL
    sup_medium *medium;        // the bodies that are particles, and so no members; or NULL
    struct sup_krylov *krylov; // with a medium, in an implicit step
    struct sup_split *split;   // in a split one
    sup_arena *prepared;       // the integrator's memory
    int *holder;               // [size][3], as sup_table_holder
    bool *is_free;             // [size][3]
    sup_state state;
    sup_problem problem;
    sup_vec3 *scratch[3];
    double *pushing[2], *gradient; // as long as the unknowns; the last is of the last evaluation
    uint32_t *sets;                // two for each body
    double *shares;                // one
    double factored_lag, factored_step; // 0 without a factor
    bool factored_touching;
    size_t solves, unsettled_steps; // in all; and the steps whose stand-ins never came to fit
    struct sup_explicit *substeps;  // NULL in an implicit scheme
    struct sup_lumped *lumped;      // in its place, for an integrator that sweeps
};

// Builds the bases and sets the bodies at their start. NULL after a failure.
sup_system *sup_system_create(const sup_model *model);
// Advances by the model's step, in shorter ones if the integrator fails at it. Returns false, with
// the cause in the report, if even those fail.
bool sup_system_step(sup_system *system, sup_step_report *report, bool *retried);

// A host can make a system anew where it stands, with the same tables: it vacates it, and then
// starts or resumes it. A copy from before that stays whole until the host destroys its arenas.
void sup_system_vacate(sup_system *system);
// From time 0, with new `matter`. False after a failure.
bool sup_system_start(sup_system *system);
// In the state that `before` has, but for the model's present values. False after a failure.
bool sup_system_resume(sup_system *system, const sup_system *before);
// Before it resumes at `time`, gives a body of global functions others, for the pins that it has
// left. False after a failure.
bool sup_system_unpin(sup_system *system, sup_object *object, double time);
// After that, gives it the motion that it had, as nearly as they can. `was` is its object before.
void sup_system_carry_over(sup_system *system, const sup_system *before, sup_object *object,
                           const sup_object *was);

// Between the files that implement the system.

// Builds a body's basis, and all that depends only on that. False after a failure.
bool sup_system_add_table(sup_system *system, size_t body);

// Where the members' coefficients end in a vector.
static inline size_t sup_system_members_end(const sup_system *system) {
    const sup_member *last = system->members + system->member_count;
    return system->member_count ? last[-1].first + last[-1].count : 0;
}

// A grid has other unknowns at each implicit step, for which this prepares. False after a fault.
bool sup_system_pose_medium(sup_system *system, double step);
// Lets go of the pins whose time is up. Returns whether there were any.
bool sup_system_release(sup_system *system);
// Sets which of a member's coefficients are held, and which are free.
void sup_member_hold(sup_system *system, sup_member *member);
// Changes its part of q, or of the velocity, to the field that its pins allow and that is nearest,
// over its mass, to one whose integrals against the shape functions are `wanted`. Uses those up.
void sup_member_fit(sup_system *system, sup_member *member, bool velocity, sup_vec3 *wanted);
// Sets its velocity for the start.
void sup_member_start(sup_system *system, sup_member *member);
// Sets the coefficients that pins hold to their displacement, or velocity, and unused ones to zero.
void sup_member_prescribe(const sup_system *system, const sup_member *member, double time,
                          bool velocity, sup_vec3 *x);
// Factors the member's `matrix`, shifting it if `persist` and it is not positive definite.
bool sup_member_factor(const sup_system *system, sup_member *member, bool persist);
// Behind a barrier, replaces a first guess by one that can be reached from the present state.
void sup_system_approach(sup_system *system, double *unknowns);
// As sup_system_safe_step, while the obstacles go on to where they are at `end_time`. `as_one`
// leaves the direction whole.
double sup_system_safe_move(sup_system *system, const double *unknowns, double *direction,
                            double end_time, bool as_one);
static inline bool sup_system_has_barrier(const sup_system *system) {
    return system->touch && system->model->parties.law.is_barrier;
}
static inline sup_moment sup_system_now(const sup_system *system) {
    return (sup_moment){system->state.q, system->state.time};
}
// Sets the member's `matrix` to its `stiffness`, its springs, `inertia` times its mass, and
// contact.
void sup_member_sum_matrix(const sup_system *system, sup_member *member, double inertia);
// Sets its part of `product` to the same, without contact, times its part of x. Uses the last
// scratch.
void sup_member_multiply(const sup_system *system, const sup_member *member, const sup_vec3 *x,
                         sup_vec3 *product);
// Sets its pins' forces. An exact pin supplies `residual` over `scale`.
void sup_member_find_pin_forces(const sup_system *system, sup_member *member,
                                const sup_vec3 *residual, double scale);
// Sets the gradient of the springs' energy at q. Uses the first scratch.
void sup_system_spring_gradient(sup_system *system, double time, const sup_vec3 *q,
                                sup_vec3 *gradient);
// Shows each body to an integrator that asks. False after a failure.
bool sup_subsystems_open(sup_system *system);
// Prepares a system that has started for explicit steps. False after a failure.
bool sup_explicit_create(sup_system *system);
// The root-mean-square of a member's part of a vector, over its size. Uses the last scratch.
double sup_member_norm(const sup_system *system, const sup_member *member, const sup_vec3 *x);
// Fits the stand-ins for the return maps at q + unknowns.
void sup_system_fit(sup_system *system, const double *unknowns);
// Applies the return maps at the last evaluation. Returns whether the step can stand; if so, the
// problem's stored energy and internal forces become those after the return.
bool sup_system_settle(sup_system *system);
static inline sup_span sup_system_span(const sup_system *system) {
    return (sup_span){system->problem.step, system->model->stepping.damping / system->problem.step};
}
// q + unknowns, in the first scratch.
const sup_vec3 *sup_system_moved(sup_system *system, const double *unknowns);
// Whether a spring acts now. The one after the pins' is that of a host's hands.
static inline bool sup_member_sprung(const sup_member *member, size_t pin) {
    return pin == member->object->pin_count
               ? member->linear.handled.total.e[3] > 0
               : member->object->pins[pin].stiffness > 0 && (member->active >> pin & 1U);
}
// The vector on the axes that it acts on.
static inline sup_vec3 sup_member_mask(const sup_member *member, size_t pin, sup_vec3 v) {
    return pin == member->object->pin_count ? v : sup_pin_mask(&member->object->pins[pin], v);
}

#endif
