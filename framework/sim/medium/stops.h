// What an obstacle or a pin does to a knot, on the CPU and in a device's kernel.
#ifndef SUP_SIM_MEDIUM_STOPS_H
#define SUP_SIM_MEDIUM_STOPS_H

#include "device/kernel.h"
#include "particles/columns.h"
#include "supple/contact.h"

// A knot that an obstacle or a pin may hold.
typedef struct sup_stop {
    uint32_t knot;
    double mass; // for a pin: what its particles give the knot
    sup_vec3 position, normal;
} sup_stop;

// How it holds them in a substep.
typedef struct sup_grasp {
    sup_stream stream;
    sup_cling cling;
    double friction;
    bool is_pin;
    sup_vec3 axes;   // 1 on those that a pin holds
    double heaviest; // of a pin's stops
} sup_grasp;

// A pin holds the knots that lie in it or about half a cell beyond, or a few particles' heaviest.
SUP_KERNEL bool sup_grasp_holds(const sup_grasp *grasp, const sup_stop *stop, double mass) {
    return mass > 0 && (!grasp->is_pin || stop->mass >= 0.2 * sup_min(mass, grasp->heaviest));
}

SUP_KERNEL sup_vec3 sup_grasp_correct(const sup_grasp *grasp, const sup_stop *stop,
                                      sup_vec3 velocity) {
    sup_vec3 own = sup_stream_at(&grasp->stream, stop->position), slip = sup_vec_sub(velocity, own);
    if (grasp->is_pin)
        return sup_vec_sub(velocity, sup_vec_times(grasp->axes, slip));
    double away = sup_vec_dot(slip, stop->normal);
    if (grasp->cling == SUP_STICKY)
        return own;
    if (grasp->cling == SUP_SEPARATING && away >= 0)
        return velocity;
    slip = sup_vec_step(slip, -away, stop->normal);
    double speed = sup_vec_norm(slip), braked = grasp->friction * sup_max(-away, 0);
    return speed > braked ? sup_vec_step(own, 1 - braked / speed, slip) : own;
}

SUP_KERNEL void sup_grasp_apply(const sup_grasp *grasp, const sup_stop *stop, sup_knot *knots,
                                sup_vec3 *impulse) {
    sup_knot *knot = &knots[stop->knot];
    if (!sup_grasp_holds(grasp, stop, knot->mass))
        return;
    sup_vec3 v = sup_grasp_correct(grasp, stop, knot->v);
    *impulse = sup_vec_step(*impulse, knot->mass, sup_vec_sub(v, knot->v));
    knot->v = v;
}

// A thread for each stop. Those of one knot lie together, and the first thread takes them in order.
typedef struct sup_stops_correct_job {
    sup_grasp grasp;
    size_t count;
    const sup_stop *stops;
    sup_knot *knots;
    sup_vec3 *impulse;
} sup_stops_correct_job;

SUP_KERNEL void sup_stops_correct(const sup_stops_correct_job *job, size_t thread) {
    uint32_t knot = job->stops[thread].knot;
    if (thread > 0 && job->stops[thread - 1].knot == knot)
        return;
    sup_vec3 impulse = sup_vec(0, 0, 0);
    for (size_t k = thread; k < job->count && job->stops[k].knot == knot; k++)
        sup_grasp_apply(&job->grasp, &job->stops[k], job->knots, &impulse);
    for (int i = 0; i < 3; i++)
        if (impulse.e[i] != 0)
            SUP_ATOMIC_ADD(&job->impulse->e[i], impulse.e[i]);
}

#endif
