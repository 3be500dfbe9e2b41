// Which coefficients the pins hold, and what becomes of a body's state when that changes.
#include "sim/system.h"

void sup_member_hold(sup_system *system, sup_member *member) {
    for (int axis = 0; axis < 3; axis++) {
        sup_pin_set pins = sup_pins_holding(member->object, member->active, axis);
        for (size_t a = 0; a < member->count; a++) {
            size_t row = 3 * (member->first + a) + (size_t)axis;
            system->holder[row] = axis < system->model->dimensions
                                      ? sup_table_holder(member->table, a, pins)
                                      : SUP_UNUSED;
            system->is_free[row] = system->holder[row] == SUP_FREE;
        }
    }
}

void sup_member_prescribe(const sup_system *system, const sup_member *member, double time,
                          bool velocity, sup_vec3 *x) {
    const sup_object *object = member->object;
    sup_affine fields[SUP_MOST_PINS];
    for (size_t k = 0; k < object->pin_count; k++)
        fields[k] = (velocity ? sup_drive_velocity : sup_drive_displacement)(&object->pins[k].drive,
                                                                             object->solid, time);
    for (size_t a = 0; a < member->count; a++)
        for (size_t axis = 0; axis < 3; axis++) {
            int holder = system->holder[3 * (member->first + a) + axis];
            if (holder != SUP_FREE)
                x[member->first + a].e[axis] =
                    holder == SUP_UNUSED
                        ? 0
                        : sup_affine_apply(&fields[holder], member->table->roles[a].anchor).e[axis];
        }
}

// Changes the free coefficients of x so that its field is nearest, over the body's mass, to the
// field whose integrals against the shape functions are `wanted`. That keeps momentum.
static void fit(sup_system *system, sup_member *member, sup_vec3 *wanted, sup_vec3 *x) {
    const sup_pattern *pattern = &member->table->pattern;
    sup_vec3 *have = system->scratch[2];
    bool differs = false;
    x += member->first;
    sup_pattern_apply(pattern, member->linear.mass.gram, x, have);
    for (size_t a = 0; a < member->count; a++) {
        wanted[a] = sup_vec_sub(wanted[a], have[a]);
        differs = differs || sup_vec_norm(wanted[a]) > 0;
    }
    if (!differs)
        return;
    for (size_t k = 0; k < sup_pattern_entries(pattern); k++)
        member->matrix[k] = sup_mat_scale(member->linear.mass.gram[k], sup_mat_identity());
    system->factored_step = 0;
    if (!sup_member_factor(system, member, true))
        return;
    sup_factor_solve(member->factor, (double *)wanted);
    for (size_t a = 0; a < member->count; a++)
        x[a] = sup_vec_add(x[a], wanted[a]);
}

void sup_member_fit(sup_system *system, sup_member *member, bool velocity, sup_vec3 *wanted) {
    sup_vec3 *x = velocity ? system->state.velocity : system->state.q;
    sup_member_prescribe(system, member, system->state.time, velocity, x);
    fit(system, member, wanted, x);
}

void sup_member_start(sup_system *system, sup_member *member) {
    member->dofs = 0;
    for (size_t row = 0; row < 3 * member->count; row++)
        member->dofs += system->is_free[3 * member->first + row];
    if (system->model->stepping.scheme == SUP_STATIC)
        return;
    const sup_table *table = member->table;
    sup_affine field = sup_drive_velocity(&member->object->start, member->object->solid, 0);
    sup_vec3 *wanted = system->scratch[0], *velocity = system->state.velocity;
    for (size_t a = 0; a < member->count; a++) {
        wanted[a] = sup_affine_apply(&field, member->linear.mass.first[a]);
        // Exact for nodes, whose mass matrix can be nearly singular in cut cells.
        velocity[member->first + a] = sup_affine_apply(&field, table->roles[a].anchor);
    }
    sup_member_prescribe(system, member, 0, true, velocity);
    if (!table->pattern.column || member->object->pin_count > 0)
        fit(system, member, wanted, velocity);
}

// Global functions were built to vanish on the old pins, so the state moves to others.
static void hand_over(sup_system *system, sup_member *member) {
    sup_state *state = &system->state;
    sup_vec3 *vectors[] = {state->q, state->velocity};
    for (size_t k = 0; k < (system->model->stepping.scheme == SUP_STATIC ? 1U : 2U); k++) {
        sup_pattern_apply(&member->table->pattern, member->linear.mass.gram,
                          vectors[k] + member->first, system->scratch[0]);
        sup_member_fit(system, member, k == 1, system->scratch[0]);
    }
    sup_elastic_commit(member->elastic, state->q + member->first);
}

bool sup_system_release(sup_system *system) {
    bool released = false;
    for (sup_member *member = system->members; member < system->members + system->member_count;
         member++) {
        sup_pin_set active = sup_pins_active(system->model, member->object, system->state.time),
                    gone = member->active & ~active;
        if (!gone)
            continue;
        released = true;
        member->active = active;
        sup_member_hold(system, member);
        bool was_exact = false;
        for (int axis = 0; axis < 3; axis++)
            was_exact = was_exact || sup_pins_holding(member->object, gone, axis);
        if (was_exact && !member->table->pattern.column)
            hand_over(system, member);
    }
    return released;
}
