// A host's forces. Each hand is a load and a spring on the same material, as a scene's are, but it
// can take hold, move and let go between any two steps.
#ifndef SUP_SIM_HANDS_H
#define SUP_SIM_HANDS_H

#include "sim/linear.h"

typedef struct sup_hand {
    const sup_object *object; // NULL while it holds nothing
    const sup_shape *region;
    sup_points points;
    sup_vec3 force;
    double stiffness;
    sup_vec3 from, to; // the spring's offset at the start of the step, and at its end
    sup_arena *arena;
    // From sup_hand_measure.
    const sup_table *table;
    sup_integrals means;       // of a member; with the gram if the hand was a spring then
    double *shares;            // of each particle in one copy of the body
    const double *sent_shares; // the same on a device
} sup_hand;

typedef struct sup_hands {
    sup_hand list[SUP_FORCE_SLOTS];
    double start, step;
    // False once a hand has come, gone or changed its stiffness, or the system is a new one.
    bool is_summed;
} sup_hands;

// Finds how a hand's points bear on its body's unknowns.
void sup_hand_measure(const sup_system *system, sup_hand *hand);
// Whether any holds something. `hands` may be NULL.
bool sup_hands_are_busy(const sup_hands *hands);
// About each step of a system that has hands.
void sup_hands_open(sup_system *system);
void sup_hands_close(sup_hands *hands);

// Goes on to the next that holds a body, from NULL to the first. `hands` may be NULL.
static inline bool sup_hand_next(const sup_hands *hands, const sup_object *object,
                                 const sup_hand **hand) {
    if (!hands)
        return false;
    const sup_hand *next = *hand ? *hand + 1 : hands->list, *end = hands->list + SUP_FORCE_SLOTS;
    while (next < end && next->object != object)
        next++;
    *hand = next;
    return next < end;
}

static inline sup_vec3 sup_hand_target(const sup_hands *hands, const sup_hand *hand, double time) {
    return sup_vec_step(hand->from, sup_clamp((time - hands->start) / hands->step, 0, 1),
                        sup_vec_sub(hand->to, hand->from));
}

#endif
