// Pins with a stiffness, which pull each of their particles to where the pin would have it.
#include "sim/medium/state.h"

void sup_springing_add(const sup_springing *job, const sup_reach *reach, sup_vec3 gradient,
                       double stiffness) {
    for (size_t k = 0; k < reach->count && job->sum; k++) {
        sup_knot *knot = &job->sum[reach->knots[k]];
        double weight = job->scale * reach->weights[k];
        if (job->divides)
            weight = knot->mass > 0 ? weight / knot->mass : 0;
        else
            knot->mass += weight * stiffness;
        knot->v = sup_vec_step(knot->v, weight, gradient);
    }
}

static double pull_troop(sup_medium *medium, sup_guide *guide, size_t troop,
                         const sup_springing *job) {
    if (medium->swarm.resident) {
        sup_resident_spring(medium, guide, troop, job);
        return 0;
    }
    const sup_crowd *crowd = &medium->crowds[guide->body];
    const double *stiffness = crowd->springs[guide->pin - crowd->object->pins];
    sup_affine target = sup_drive_displacement(guide->drive, crowd->object->solid, job->time);
    double energy = 0;
    for (sup_particle at = sup_particle_before(&medium->swarm, troop); sup_particle_next(&at);) {
        size_t id = at.troop->id[at.p];
        sup_reach reach = sup_particle_reach(&at);
        sup_vec3 offset = {0};
        if (!job->is_linear)
            offset = sup_vec_sub(
                sup_medium_displacement(medium, guide->body, &at),
                sup_affine_apply(
                    &target, sup_anchor_of(crowd->object->solid, crowd->table->rule.points[id])));
        for (size_t k = 0; k < reach.count && job->u; k++)
            offset = sup_vec_step(offset, reach.weights[k], job->u[reach.knots[k]].v);
        sup_vec3 gradient = sup_vec_scale(stiffness[id], sup_pin_mask(guide->pin, offset));
        energy += sup_vec_dot(gradient, offset) / 2;
        guide->impulse = sup_vec_step(guide->impulse, -job->impulse, gradient);
        sup_springing_add(job, &reach, gradient, stiffness[id]);
    }
    return energy;
}

double sup_springs_apply(sup_medium *medium, sup_springing job) {
    double energy = sup_hands_pull(medium, &job);
    for (sup_guide *guide = medium->guides; guide < medium->guides + medium->guide_count; guide++) {
        if (!guide->pin || guide->pin->stiffness == 0 || !guide->is_on)
            continue;
        for (size_t t = 0; t < medium->swarm.troop_count; t++)
            energy += sup_guide_has(medium, guide, t) ? pull_troop(medium, guide, t, &job) : 0;
    }
    return energy;
}
