// A host's hands on particles. They come and go, so unlike pins and loads they make no troops.
#include "sim/hands.h"

#include "sim/medium/state.h"

// Goes on to the next particle of which a hand has a share, and returns that; or 0 after the last.
static double next_held(const sup_crowd *crowd, const sup_hand *hand, sup_particle *at) {
    while (at->swarm->is_sorted && sup_particle_next(at)) {
        size_t id = at->troop->id[at->p];
        double share = hand->shares[id < crowd->count ? id : id % crowd->count];
        if (share > 0)
            return share;
    }
    return 0;
}

static double pull_troop(const sup_medium *medium, const sup_hand *hand, size_t troop,
                         const sup_springing *job) {
    if (medium->swarm.resident) {
        sup_troop_tug(&medium->swarm, troop, sup_resident_hand(medium, hand, troop, job->time),
                      job->scale, NULL);
        return 0;
    }
    size_t body = medium->bands[troop].body;
    sup_vec3 target = sup_hand_target(medium->hands, hand, job->time);
    sup_particle at = sup_particle_before(&medium->swarm, troop);
    double energy = 0, share = 0;
    while ((share = next_held(&medium->crowds[body], hand, &at)) > 0) {
        sup_reach reach = sup_particle_reach(&at);
        sup_vec3 move = {0}, gradient = {0}; // the second is before the first
        for (size_t k = 0; k < reach.count && job->u; k++)
            move = sup_vec_step(move, reach.weights[k], job->u[reach.knots[k]].v);
        if (!job->is_linear)
            gradient =
                sup_tug_gradient(share, hand->stiffness, hand->force,
                                 sup_vec_sub(sup_medium_displacement(medium, body, &at), target));
        double stiffness = share * hand->stiffness;
        energy += sup_vec_dot(sup_vec_step(gradient, stiffness / 2, move), move);
        sup_springing_add(job, &reach, sup_vec_step(gradient, stiffness, move), stiffness);
    }
    return energy;
}

double sup_hands_pull(const sup_medium *medium, const sup_springing *job) {
    double energy = 0;
    for (size_t t = 0; t < medium->swarm.troop_count && medium->hands && job->sum; t++) {
        const sup_object *object = medium->crowds[medium->bands[t].body].object;
        for (const sup_hand *hand = NULL; sup_hand_next(medium->hands, object, &hand);)
            energy += pull_troop(medium, hand, t, job);
    }
    return energy;
}

static sup_extremes find_extremes(const sup_medium *medium, const sup_hand *hand, size_t troop) {
    if (medium->swarm.resident)
        return sup_troop_extremes(&medium->swarm, troop,
                                  sup_resident_hand(medium, hand, troop, medium->time));
    size_t body = medium->bands[troop].body;
    bool is_explicit = medium->model->stepping.scheme == SUP_EXPLICIT;
    sup_vec3 target = sup_hand_target(medium->hands, hand, medium->time);
    sup_particle at = sup_particle_before(&medium->swarm, troop);
    sup_extremes most = {0};
    double share = 0;
    while ((share = next_held(&medium->crowds[body], hand, &at)) > 0) {
        most.lightest = sup_max(most.lightest, share / sup_particle_mass(&at));
        if (is_explicit && hand->stiffness > 0)
            most.farthest =
                sup_max(most.farthest,
                        sup_vec_distance(sup_medium_displacement(medium, body, &at), target));
    }
    return most;
}

sup_urge sup_hands_urge(const sup_medium *medium, size_t troop) {
    const sup_crowd *crowd = &medium->crowds[medium->bands[troop].body];
    sup_urge urge = {0};
    for (const sup_hand *hand = NULL; sup_hand_next(medium->hands, crowd->object, &hand);) {
        sup_extremes most = find_extremes(medium, hand, troop);
        urge.pull += most.lightest * (sup_vec_norm(hand->force) + hand->stiffness * most.farthest);
        urge.springs += most.lightest * hand->stiffness;
        if (hand->stiffness > 0)
            urge.speed =
                sup_max(urge.speed, sup_vec_distance(hand->from, hand->to) / medium->hands->step);
    }
    return urge;
}
