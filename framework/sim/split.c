// What a split step asks of contact, before, within and after its implicit part.
#include "sim/split.h"

#include <string.h>

#include "math/dense.h"
#include "sim/medium/loose.h"

struct sup_split {
    sup_system *system;
    size_t first, count; // the particles' rows
    sup_vec3 *aims, *shown;
    sup_vec3 *ends[2]; // of a motion of all the bodies
    sup_encounter *encounters;
    sup_bearing *bearings;
    double penetration;
};

sup_split *sup_split_create(sup_system *system) {
    sup_arena *arena = system->arena;
    size_t first = sup_system_members_end(system), count = system->size - first;
    sup_split *self = SUP_NEW(arena, sup_split, 1);
    *self = (sup_split){
        system,
        first,
        count,
        SUP_NEW(arena, sup_vec3, count),
        SUP_NEW(arena, sup_vec3, count),
        {SUP_NEW(arena, sup_vec3, system->size), SUP_NEW(arena, sup_vec3, system->size)},
        SUP_NEW(arena, sup_encounter, count),
        SUP_NEW(arena, sup_bearing, count)};
    sup_loose_show(system->medium, self->shown);
    return self;
}

void sup_split_resume(sup_split *self, const sup_split *before) {
    memcpy(self->shown, before->shown, self->count * sizeof *self->shown);
}

// As in the paper, all is taken to move twice as far as it is about to. A particle that this misses
// stays where it is for the step, and so is not passed through either.
void sup_split_pose(sup_split *self, double step) {
    sup_system *system = self->system;
    const sup_model *model = system->model;
    const sup_vec3 *q = system->state.q, *starts = q + self->first;
    sup_vec3 *far = self->ends[1];
    sup_loose_aim(system->medium, step, self->aims);
    for (size_t a = 0; a < self->first; a++)
        far[a] = sup_vec_step(q[a], 2 * step, system->state.velocity[a]);
    for (size_t p = 0; p < self->count; p++)
        far[self->first + p] = sup_vec_step(starts[p], 2, sup_vec_sub(self->aims[p], starts[p]));
    double margin = model->parties.law.reach +
                    model->parties.list[model->fixed_count].boundary.radius +
                    2 * step * step * sup_vec_norm(model->gravity);
    sup_touch_encounter(system->touch, sup_system_now(system),
                        (sup_moment){far, system->state.time + step}, margin, self->encounters);
    sup_loose_pose(system->medium, step, starts, self->aims, self->encounters);
}

void sup_split_ride(sup_split *self, const double *unknowns, double *move) {
    sup_system *system = self->system;
    size_t bytes = system->size * sizeof(sup_vec3);
    memcpy(self->ends[0], system->state.q, bytes);
    if (unknowns)
        sup_axpy(3 * system->size, 1, unknowns, self->ends[0]->e);
    sup_axpy(3 * system->size, 1, move, memcpy(self->ends[1], self->ends[0], bytes));
    double end = system->state.time + system->problem.step;
    sup_touch_encounter(system->touch,
                        (sup_moment){self->ends[0], unknowns ? end : system->state.time},
                        (sup_moment){self->ends[1], end}, 0, self->encounters);
    const sup_map *map = sup_medium_map(system->medium);
    sup_vec3 *own = (sup_vec3 *)move + self->first, *rows = (sup_vec3 *)move + system->size;
    for (size_t p = 0; p < self->count; p++) {
        const sup_encounter *e = &self->encounters[p];
        if (e->time < 1 && map->value[p] > 0)
            rows[map->node[p]] = own[p] =
                sup_vec_step(e->carried, e->time, sup_vec_sub(own[p], e->carried));
    }
}

// Each particle is shown as far towards its own place as it can go. One that took no part in the
// step starts the next from there.
void sup_split_commit(sup_split *self) {
    sup_system *system = self->system;
    sup_touch_bear(system->touch, sup_system_now(system), self->bearings);
    sup_loose_commit(system->medium, self->bearings);
    if (sup_medium_fault(system->medium))
        return;
    sup_vec3 *own = self->ends[1] + self->first, *starts = system->state.q + self->first;
    memcpy(self->ends[1], system->state.q, self->first * sizeof *own);
    sup_loose_aim(system->medium, 0, own);
    sup_touch_encounter(system->touch, sup_system_now(system),
                        (sup_moment){self->ends[1], system->state.time}, 0, self->encounters);
    const sup_map *map = sup_medium_map(system->medium);
    for (size_t p = 0; p < self->count; p++) {
        self->shown[p] =
            sup_vec_step(starts[p], self->encounters[p].time, sup_vec_sub(own[p], starts[p]));
        self->penetration =
            sup_max(self->penetration, sup_vec_dot(sup_vec_sub(self->shown[p], own[p]),
                                                   sup_vec_unit(self->bearings[p].push)));
        starts[p] = map->value[p] > 0 ? starts[p] : self->shown[p];
    }
}

double sup_split_penetration(const sup_split *self) { return self->penetration; }
