// Explicit steps by central differences. A substep is a kick, in which the forces at its start
// change the velocity, and a drift at that velocity. A step starts and ends with half a kick.
#include "sim/explicit.h"

#include <float.h>
#include <string.h>

#include "math/dense.h"
#include "sim/hands.h"

bool sup_explicit_create(sup_system *system) {
    const sup_model *model = system->model;
    sup_explicit *self = system->substeps = SUP_NEW(system->arena, sup_explicit, 1);
    sup_vec3 **vectors[] = {
        &self->now.material, &self->now.contact, &self->now.spring, &self->next.material,
        &self->next.contact, &self->next.spring, &self->q,          &self->velocity,
        &self->impulse,      &self->kick,        &self->last_force, &self->opening_velocity,
        &self->step_impulse};
    for (size_t k = 0; k < SUP_COUNT(vectors); k++)
        *vectors[k] = SUP_NEW(system->arena, sup_vec3, system->size);
    self->spring_impulses = SUP_NEW(system->arena, sup_vec3, system->member_count * SUP_MOST_PINS);
    self->lanczos = SUP_NEW(system->arena, double, 4 * sup_system_size(system));
    self->inertias = SUP_NEW(system->arena, sup_inertia, system->member_count);
    self->least_sum = INFINITY;
    for (size_t b = 0; b < system->member_count; b++) {
        const sup_member *member = &system->members[b];
        if (!sup_inertia_create(system->arena, &member->linear, system->is_free + 3 * member->first,
                                &self->inertias[b]))
            return sup_fail(model->context, SUP_FAILED,
                            "%s: out of memory for its mass matrix; use larger cells",
                            member->object->config->key);
    }
    return true;
}

static double dot(const sup_system *system, const sup_vec3 *a, const sup_vec3 *b) {
    return sup_dot(3 * system->size, (const double *)a, (const double *)b);
}

static void clear(const sup_system *system, sup_vec3 *x) { memset(x, 0, system->size * sizeof *x); }

// Whether the materials' forces changed by df, over the drift dq, more than a stable stiffness
// could have made them, as where a point nears the end of its material's range. A stable convex
// energy has h^2 df . M^-1 df < 4 df . dq. The diagonal stands in for M, and a little of the
// kinetic energy allows for rotation and round-off.
static bool is_sudden(const sup_system *system, double length) {
    const sup_explicit *self = system->substeps;
    for (size_t b = 0; b < system->member_count; b++) {
        const sup_member *member = &system->members[b];
        double kicked = 0, power = 0, moving = 0,
               least = 1e-10 * member->object->solid->size / length;
        for (size_t a = member->first; a < member->first + member->count; a++) {
            double mass = sup_inertia_diagonal(&self->inertias[b], a - member->first);
            sup_vec3 change = sup_vec_sub(self->next.material[a], self->now.material[a]);
            for (size_t axis = 0; axis < 3; axis++)
                kicked +=
                    system->is_free[3 * a + axis] ? change.e[axis] * change.e[axis] / mass : 0;
            power += sup_vec_dot(change, self->velocity[a]);
            moving += mass * (1e-3 * sup_vec_dot(self->velocity[a], self->velocity[a]) +
                              sup_vec_dot(self->kick[a], self->kick[a]) + least * least);
        }
        if (!(length * length * kicked <= 4 * length * fabs(power) + moving))
            return true;
    }
    return false;
}

// Finds the forces at q, which is `length` seconds on, and makes them the present ones. With a
// length of 0, no material's history changes. False, with nothing changed, if the substep is
// refused.
static bool find_forces(sup_system *system, const sup_vec3 *q, double length) {
    SUP_PHASE(system->model->context, FORCES);
    sup_explicit *self = system->substeps;
    sup_forces *next = &self->next;
    sup_span span = {length, length > 0 ? system->model->stepping.damping / length : 0};
    const sup_member *end = system->members + system->member_count;
    next->stored = 0;
    clear(system, next->material);
    for (const sup_member *member = system->members; member < end; member++)
        next->stored += sup_elastic_relax(member->elastic, q + member->first, span,
                                          next->material + member->first)
                            .stored;
    if (length > 0 && (!isfinite(next->stored) || is_sudden(system, length)))
        return false;
    for (const sup_member *member = system->members; member < end && length > 0; member++) {
        sup_elastic_commit(member->elastic, q + member->first);
        sup_elastic_remember(member->elastic);
    }

    if (system->touch) {
        clear(system, next->contact);
        sup_advanced found = sup_touch_advance(
            system->touch, (sup_moment){q, system->state.time + length}, length, next->contact);
        next->touching = found.energy;
        self->work -= found.work;
    }
    sup_system_spring_gradient(system, system->state.time + length, q, next->spring);
    SUP_SWAP(self->now, self->next);
    return true;
}

bool sup_system_open(sup_system *system) {
    if (system->medium)
        return system->state.time == system->state.epoch || sup_hands_are_busy(system->hands);
    sup_explicit *self = system->substeps;
    bool changed = sup_system_release(system) || !self->started;
    if (changed) {
        self->started = self->has_mass = true;
        for (size_t b = 0; b < system->member_count; b++)
            self->has_mass = sup_inertia_factor(&self->inertias[b]) && self->has_mass;
        find_forces(system, system->state.q, 0);
        // Handing a body over to another basis changes its energy.
        self->least_sum = self->work + self->now.stored + self->now.touching;
    }
    self->opened = system->state.time;
    memcpy(self->opening_velocity, system->state.velocity, system->size * sizeof(sup_vec3));
    clear(system, self->step_impulse);
    memset(self->spring_impulses, 0, system->member_count * SUP_MOST_PINS * sizeof(sup_vec3));
    return changed;
}

// Sets the held coefficients of `q` to where the pins will be, and those of `kick` to what takes
// them there. Returns whether any must be kicked by more than round-off.
static bool steer(sup_system *system, const sup_member *member, double length) {
    sup_explicit *self = system->substeps;
    const sup_state *state = &system->state;
    bool steered = false;
    sup_member_prescribe(system, member, state->time + length, false, self->q);
    for (size_t a = member->first; a < member->first + member->count; a++)
        for (size_t axis = 0; axis < 3; axis++) {
            if (system->is_free[3 * a + axis])
                continue;
            double to = self->q[a].e[axis],
                   miss = to - state->q[a].e[axis] - length * state->velocity[a].e[axis];
            if (fabs(miss) > 16 * DBL_EPSILON * fabs(to)) {
                self->kick[a].e[axis] = miss / length;
                steered = true;
            }
        }
    return steered;
}

// Finds the velocity for a substep of this length, or with a length of 0, the velocity now.
static void find_kick(sup_system *system, double length) {
    sup_explicit *self = system->substeps;
    const sup_state *state = &system->state;
    double span = self->owed + length / 2;
    for (size_t a = 0; a < system->size; a++)
        self->impulse[a] = sup_vec_scale(
            -span, sup_vec_add(sup_vec_add(self->now.material[a], self->now.contact[a]),
                               self->now.spring[a]));
    clear(system, self->kick);
    for (size_t b = 0; b < system->member_count; b++) {
        const sup_member *member = &system->members[b];
        sup_vec3 *impulse = self->impulse + member->first, *kick = self->kick + member->first,
                 *rest = system->scratch[0];
        sup_linear_external(&member->linear, system->model->gravity, state->time - self->owed,
                            state->time + length / 2, span, impulse);
        // The mass matrix is not diagonal, so kicking what is held drags on what is free.
        if (length > 0 && member->active && steer(system, member, length)) {
            sup_pattern_apply(&member->table->pattern, member->linear.mass.gram, kick, rest);
            for (size_t a = 0; a < member->count; a++)
                rest[a] = sup_vec_sub(impulse[a], rest[a]);
        } else {
            memcpy(rest, impulse, member->count * sizeof *rest);
        }
        sup_inertia_solve(&self->inertias[b], rest);
        sup_axpy(3 * member->count, 1, (const double *)rest, (double *)kick);
    }
    for (size_t a = 0; a < system->size; a++)
        self->velocity[a] = sup_vec_add(state->velocity[a], self->kick[a]);
}

// Makes the kick good, and enters it in the accounts. `forces` are those that gave it.
static void take_kick(sup_system *system, const sup_forces *forces, double length) {
    sup_explicit *self = system->substeps;
    sup_state *state = &system->state;
    double span = self->owed + length / 2, power = 0;
    for (size_t a = 0; a < system->size; a++) {
        power -= sup_vec_dot(sup_vec_add(forces->material[a], forces->contact[a]),
                             sup_vec_step(state->velocity[a], 0.5, self->kick[a]));
        self->step_impulse[a] = sup_vec_add(self->step_impulse[a], self->impulse[a]);
    }
    self->work += span * power;
    for (size_t b = 0; b < system->member_count; b++) {
        const sup_member *member = &system->members[b];
        sup_vec3 *impulses = self->spring_impulses + b * SUP_MOST_PINS;
        for (size_t k = 0; k < member->object->pin_count; k++)
            if (sup_member_sprung(member, k))
                impulses[k] = sup_vec_step(
                    impulses[k], span,
                    sup_spring_force(&member->linear, k, state->time, state->q + member->first));
    }
    SUP_SWAP(state->velocity, self->velocity);
    self->owed = length / 2;
}

sup_substep sup_system_substep(sup_system *system, double length) {
    if (system->medium) {
        sup_substep outcome = sup_medium_substep(system->medium, length);
        system->state.time += outcome == SUP_SUBSTEP_REFUSED ? 0 : length;
        return outcome;
    }
    sup_explicit *self = system->substeps;
    sup_state *state = &system->state;
    find_kick(system, length);
    for (size_t a = 0; a < system->size; a++)
        self->q[a] = sup_vec_step(state->q[a], length, self->velocity[a]);
    if (!find_forces(system, self->q, length))
        return SUP_SUBSTEP_REFUSED;
    double span = self->owed + length / 2;
    take_kick(system, &self->next, length);
    SUP_SWAP(state->q, self->q);
    state->time += length;

    // A stable vibration turns by less than half a cycle in a substep, and an unstable one by just
    // that.
    double jolt = dot(system, self->kick, self->impulse) / (span * span),
           overlap = dot(system, self->kick, self->last_force) / span;
    bool swung = jolt > self->last_jolt && overlap < -0.9 * sqrt(jolt * self->last_jolt);
    self->last_jolt = jolt;
    for (size_t a = 0; a < system->size; a++)
        self->last_force[a] = sup_vec_scale(1 / span, self->impulse[a]);
    return swung ? SUP_SUBSTEP_SWUNG : SUP_SUBSTEP_TAKEN;
}

// Each is its mean over the step: the force at an instant carries every vibration of the mesh.
static void find_pin_forces(sup_system *system, size_t body) {
    const sup_explicit *self = system->substeps;
    sup_member *member = &system->members[body];
    sup_vec3 *gained = system->scratch[0], *supplied = system->scratch[1];
    double step = system->state.time - self->opened;
    size_t first = member->first, end = first + member->count;
    for (size_t a = first; a < end; a++)
        gained[a] = sup_vec_sub(system->state.velocity[a], self->opening_velocity[a]);
    sup_pattern_apply(&member->table->pattern, member->linear.mass.gram, gained + first,
                      supplied + first);
    for (size_t a = first; a < end; a++)
        supplied[a] = sup_vec_sub(supplied[a], self->step_impulse[a]);
    sup_member_find_pin_forces(system, member, supplied, step);
    for (size_t k = 0; k < member->object->pin_count; k++)
        if (sup_member_sprung(member, k))
            member->pin_forces[k] = sup_pin_mask(
                &member->object->pins[k],
                sup_vec_scale(1 / step, self->spring_impulses[body * SUP_MOST_PINS + k]));
}

// Materials and contact can do no more work than the energy that they lose, but for a ripple:
// central differences keep the energy less that of a half kick, which stays below the stored
// energy.
double sup_system_close(sup_system *system) {
    if (system->medium)
        return 0; // its substeps have a bound that is proved, not estimated
    sup_explicit *self = system->substeps;
    find_kick(system, 0);
    take_kick(system, &self->now, 0);
    system->state.stored = self->now.stored;
    double stored = self->now.stored + self->now.touching, energy = fabs(stored);
    for (size_t b = 0; b < system->member_count; b++) {
        const sup_member *member = &system->members[b];
        double size = member->object->solid->size;
        find_pin_forces(system, b);
        energy += 0.5 * member->linear.mass.total.e[3] *
                  pow(size * sup_member_norm(system, member, system->state.velocity), 2);
        // An energy density is a difference of terms as large as the modulus.
        energy += 1e3 * DBL_EPSILON * system->model->scales.young * member->linear.volume;
    }
    double sum = self->work + stored,
           ripple = sup_min(0.5 * dot(system, self->kick, self->impulse), fabs(stored));
    self->least_sum = sup_min(self->least_sum, sum);
    self->most_energy = sup_max(self->most_energy, energy);
    return isfinite(energy + sum) ? sup_max(sum - ripple - self->least_sum, 0) / self->most_energy
                                  : INFINITY;
}

double sup_system_time_left(const sup_system *system) {
    const sup_model *model = system->model;
    return model->is_endless ? 0 : model->step * (double)model->steps - system->state.time;
}
