// Contact as a list of constraints, for a solver that meets them one at a time.
#ifndef SUP_CONTACT_PRESSES_H
#define SUP_CONTACT_PRESSES_H

#include "contact/world.h"

typedef struct sup_press {
    sup_link link;
    sup_vec3 normal;
    sup_vec3 moved;          // the change of the link's span since the start
    double force, stiffness; // by the contact model, along the normal
    double friction;
    double pushed; // the solver's forces on the first party: along the normal, and across it
    sup_vec3 grip;
} sup_press;

typedef struct sup_presses {
    size_t count;
    sup_press *list;
} sup_presses;

// Replaces the list by the gaps that press at an instant, which the bodies are taken to reach.
void sup_world_presses(sup_world *world, const sup_instant *start, const sup_instant *instant,
                       sup_presses *presses);

#endif
