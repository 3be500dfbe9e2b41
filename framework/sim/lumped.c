// Substeps with lumped masses, in which the integrator corrects predicted positions, and the
// velocities follow from those (Macklin et al. 2019, Algorithm 1).
#include "sim/lumped.h"

#include <string.h>

static double mass_of(const sup_member *member, size_t node) {
    return member->linear.mass.first[node].e[3];
}

static void find_mobilities(const sup_system *system, sup_lumped_body *body) {
    const sup_member *member = body->member;
    sup_vec3 *inverse = system->lumped->inverse_mass + member->first;
    const int *holder = system->holder + 3 * member->first;
    for (size_t a = 0; a < member->count; a++)
        for (size_t i = 0; i < 3; i++)
            inverse[a].e[i] = holder[3 * a + i] == SUP_FREE && mass_of(member, a) > 0
                                  ? 1 / mass_of(member, a)
                                  : 0;
    for (sup_element_block *block = body->blocks; block < body->blocks + member->table->blocks;
         block++) {
        block->is_held = false;
        for (int k = 0; k < 4; k++)
            for (int p = 0; p < SUP_BLOCK; p++) {
                size_t a = (size_t)block->node[k][p];
                block->mobility[k][p] = sup_max(inverse[a].x, sup_max(inverse[a].y, inverse[a].z));
                for (size_t i = 0; i < 3; i++)
                    block->is_held = block->is_held || holder[3 * a + i] >= 0;
            }
    }
}

void sup_lumped_create(sup_system *system) {
    sup_arena *arena = system->arena;
    sup_lumped *self = system->lumped = SUP_NEW(arena, sup_lumped, 1);
    sup_vec3 **vectors[] = {&self->q, &self->inverse_mass, &self->opening_velocity, &self->pushes};
    for (size_t k = 0; k < SUP_COUNT(vectors); k++)
        *vectors[k] = SUP_NEW(arena, sup_vec3, system->size);
    self->bodies = SUP_NEW(arena, sup_lumped_body, system->member_count);
    for (size_t b = 0; b < system->member_count; b++) {
        sup_lumped_body *body = &self->bodies[b];
        const sup_object *object = system->members[b].object;
        *body =
            (sup_lumped_body){.lumped = self,
                              &system->members[b],
                              .spring_forces = SUP_NEW(arena, sup_vec3 *, object->pin_count + 1),
                              SUP_NEW(arena, sup_vec3, object->pin_count + 1)};
        for (size_t k = 0; k <= object->pin_count; k++)
            if (k < object->pin_count ? object->pins[k].stiffness > 0 : system->model->is_endless)
                body->spring_forces[k] = SUP_NEW(arena, sup_vec3, body->member->count);
        sup_elements_create(arena, body);
        find_mobilities(system, body);
    }
}

void sup_lumped_open(sup_system *system, double length) {
    sup_lumped *self = system->lumped;
    bool released = sup_system_release(system);
    self->span = (sup_span){length, system->model->stepping.damping / length};
    self->opened = system->state.time;
    self->taken = 0;
    memcpy(self->opening_velocity, system->state.velocity, system->size * sizeof(sup_vec3));
    memset(self->pushes, 0, system->size * sizeof(sup_vec3));
    for (sup_lumped_body *body = self->bodies; body < self->bodies + system->member_count; body++) {
        memset(body->spring_pushes, 0, (body->member->object->pin_count + 1) * sizeof(sup_vec3));
        if (released)
            find_mobilities(system, body);
    }
}

void sup_lumped_predict(sup_system *system) {
    sup_lumped *self = system->lumped;
    const sup_state *state = &system->state;
    double h = self->span.step, end = sup_lumped_end_time(self);
    sup_vec3 *external = memset(system->scratch[0], 0, system->size * sizeof(sup_vec3));
    self->is_found = false;
    for (sup_lumped_body *body = self->bodies; body < self->bodies + system->member_count; body++) {
        const sup_member *member = body->member;
        sup_linear_external(&member->linear, system->model->gravity, state->time, end, h * h,
                            external + member->first);
        for (size_t a = member->first; a < member->first + member->count; a++) {
            self->q[a] = sup_vec_step(state->q[a], h, state->velocity[a]);
            sup_lumped_push(self, a, external[a]);
        }
        if (member->active)
            sup_member_prescribe(system, member, end, false, self->q);
        for (size_t k = 0; k <= member->object->pin_count; k++)
            if (body->spring_forces[k])
                memset(body->spring_forces[k], 0, member->count * sizeof(sup_vec3));
    }
}

// A sweep sees an element before its neighbours have moved, so the histories are not taken from
// there, but from where the substep ends.
void sup_lumped_accept(sup_system *system) {
    sup_lumped *self = system->lumped;
    sup_state *state = &system->state;
    for (size_t a = 0; a < system->size; a++) {
        state->velocity[a] =
            sup_vec_scale(1 / self->span.step, sup_vec_sub(self->q[a], state->q[a]));
        state->q[a] = self->q[a];
    }
    for (size_t b = 0; b < system->member_count; b++) {
        const sup_member *member = &system->members[b];
        if (sup_elastic_remembers(member->elastic)) {
            sup_elastic_relax(member->elastic, state->q + member->first, self->span,
                              system->scratch[0]);
            sup_elastic_remember(member->elastic);
        }
        sup_elastic_commit(member->elastic, state->q + member->first);
    }
    if (system->touch)
        sup_touch_exert(system->touch, self->presses, self->span.step);
    state->time = sup_lumped_end_time(self);
    self->taken++;
}

// Each is its mean over the step. An exact pin supplies the momentum that the pushes do not.
static void find_pin_forces(sup_system *system, const sup_lumped_body *body) {
    const sup_lumped *self = system->lumped;
    sup_member *member = body->member;
    sup_vec3 *supplied = system->scratch[0];
    double h = self->span.step, step = h * (double)self->taken;
    for (size_t a = member->first; a < member->first + member->count; a++)
        supplied[a] = sup_vec_step(
            sup_vec_scale(mass_of(member, a - member->first),
                          sup_vec_sub(system->state.velocity[a], self->opening_velocity[a])),
            -1 / h, self->pushes[a]);
    sup_member_find_pin_forces(system, member, supplied, step);
    for (size_t k = 0; k < member->object->pin_count; k++)
        if (sup_member_sprung(member, k))
            member->pin_forces[k] = sup_vec_scale(1 / (h * step), body->spring_pushes[k]);
}

bool sup_lumped_close(sup_system *system) {
    sup_state *state = &system->state;
    double speeds = 0;
    state->stored = 0;
    for (size_t b = 0; b < system->member_count; b++) {
        const sup_member *member = &system->members[b];
        find_pin_forces(system, &system->lumped->bodies[b]);
        state->stored += sup_elastic_relax(member->elastic, state->q + member->first, (sup_span){0},
                                           system->scratch[0])
                             .stored;
        speeds += sup_member_norm(system, member, state->velocity);
    }
    return isfinite(state->stored + speeds);
}
