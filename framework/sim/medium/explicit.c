// Explicit substeps, by symplectic Euler. The particles take up each substep's velocities in the
// pass that starts the next, unless they have to be sorted in between.
#include "sim/medium/state.h"

// The greatest acceleration that gravity and the loads may give within the model's step from now.
static double top_pull(const sup_medium *medium) {
    double most = 0;
    for (size_t t = 0; t < medium->swarm.troop_count; t++) {
        const sup_crowd *crowd = &medium->crowds[medium->bands[t].body];
        double pull = 0;
        for (size_t k = 0; k < crowd->object->load_count; k++) {
            const sup_load *load = &crowd->object->loads[k];
            if ((medium->bands[t].loads >> k & 1U) && load->until > medium->time &&
                load->from < medium->time + medium->model->step)
                pull += sup_vec_norm(load->force) / crowd->load_volumes[k];
        }
        most = sup_max(most, pull / medium->swarm.troops[t].substance->density);
    }
    return most + sup_vec_norm(medium->model->gravity);
}

// A step moves a knot by length (speed + length pull).
double sup_medium_crossing(const sup_medium *medium, double speed, double pull) {
    double room = medium->courant * medium->swarm.cell;
    return 2 * room / (speed + sqrt(speed * speed + 4 * room * pull));
}

static double find_limit(sup_medium *medium, double speed) {
    double room = medium->courant * medium->swarm.cell, pull = top_pull(medium),
           limit = sup_medium_crossing(medium, speed, pull);
    for (size_t t = 0; t < medium->swarm.troop_count; t++) {
        sup_band *band = &medium->bands[t];
        sup_urge urge = sup_hands_urge(medium, t);
        if (urge.pull > 0)
            limit = sup_min(limit, sup_medium_crossing(medium, speed, pull + urge.pull));
        if (medium->swarm.troops[t].count || medium->crowds[band->body].object->emitter.every > 0)
            limit = sup_min(limit, sup_troop_limit(&medium->swarm, t, band->springs + urge.springs,
                                                   &band->rigidity));
    }
    return sup_min(limit, room / sup_guides_foresee(medium, sup_min(limit, medium->model->step)));
}

double sup_medium_top_speed(const sup_medium *medium, double guides) {
    double speed = sup_max(medium->speed, guides);
    for (const sup_crowd *crowd = medium->crowds;
         crowd < medium->crowds + medium->model->object_count; crowd++)
        if (crowd->copies < crowd->object->emitter.copies)
            speed = sup_max(speed, sup_vec_norm(crowd->object->start.velocity));
    return speed;
}

double sup_medium_stable_substep(sup_medium *medium) {
    double guides = sup_guides_move(medium, 1e-3 * medium->model->step);
    return medium->told = find_limit(medium, sup_medium_top_speed(medium, guides));
}

// Infinite if any is not a number.
SUP_VECTORISED static double fastest_square(size_t count, const sup_knot *knots) {
    double fastest = 0, sum = 0;
#pragma omp simd reduction(max : fastest) reduction(+ : sum)
    for (size_t k = 0; k < count; k++) {
        double square = sup_vec_dot(knots[k].v, knots[k].v);
        fastest = square > fastest ? square : fastest;
        sum += square;
    }
    return isfinite(sum) ? fastest : INFINITY;
}

static double fastest_knot(size_t count, const sup_knot *knots) {
    enum { PART = 8192 };
    double square = 0;
#pragma omp parallel for reduction(max : square) if (count > PART)
    for (size_t first = 0; first < count; first += PART)
        square = sup_max(square, fastest_square(sup_size_min(count - first, PART), knots + first));
    return sqrt(square);
}

sup_substep sup_medium_substep(sup_medium *medium, double length) {
    SUP_PHASE(medium->model->context, PARTICLES);
    sup_swarm *swarm = &medium->swarm;
    if (medium->fault)
        return SUP_SUBSTEP_REFUSED;
    sup_pass pass = {0};
    if (medium->pending > 0)
        pass = (sup_pass){medium->knots, medium->knots, medium->plain, medium->pending};
    bool sorts = sup_medium_is_due(medium) ||
                 medium->pending * medium->speed >= sup_swarm_margin(swarm) - 0.01 * swarm->cell;
    if (sorts || sup_walls_are_due(medium)) {
        if (pass.motion)
            sup_swarm_pass(swarm, &pass);
        pass = (sup_pass){0};
        sup_walls_fence(medium);
        if ((sorts || sup_swarm_margin(swarm) <= 0.01 * swarm->cell) && !sup_medium_regrid(medium))
            return SUP_SUBSTEP_REFUSED;
    }
    sup_medium_load(medium, length);
    pass.sum = medium->knots;
    pass.plain = medium->plain;
    pass.push = pass.kick = length;
    sup_swarm_pass(swarm, &pass);
    double guides = sup_guides_move(medium, length);
    sup_guides_place(medium, length);
    sup_springs_apply(
        medium, (sup_springing){NULL, medium->time, false, medium->knots, -length, true, length});
    if (medium->burdens)
        sup_burdens_apply(medium, length);
    sup_guides_correct(medium, medium->knots);
    medium->speed = sup_max(swarm->resident ? sup_resident_fastest(swarm)
                                            : fastest_knot(swarm->knot_count, medium->knots),
                            guides);
    if (!isfinite(medium->speed)) {
        medium->fault = "the particles' forces are not finite: material is turned inside out or "
                        "strained to where its energy is undefined, or a force overflows; use a "
                        "stiffer material, or lower integrator.safety or the basis's courant";
        medium->pending = 0;
        return SUP_SUBSTEP_REFUSED;
    }
    medium->pending = length;
    medium->time += length;
    double ratio = find_limit(medium, sup_medium_top_speed(medium, guides)) / medium->told;
    return ratio < 0.95 || ratio > 1.5 ? SUP_SUBSTEP_STALE : SUP_SUBSTEP_TAKEN;
}
