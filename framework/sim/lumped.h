// What a system keeps for an integrator that sweeps over elements; see supple/elements.h.
#ifndef SUP_SIM_LUMPED_H
#define SUP_SIM_LUMPED_H

#include "sim/system.h"
#include "supple/elements.h"

enum { SUP_MOST_ROW = 16 }; // four points of a link, each in a tetrahedron

// The span of a press, as a sum over nodes.
typedef struct sup_press_row {
    size_t count, node[SUP_MOST_ROW];
    double weight[SUP_MOST_ROW];
    sup_vec3 mobility; // the change of the span for a unit push, on each axis
    sup_vec3 found;    // the sum when the press was found
} sup_press_row;

typedef struct sup_lumped_body {
    sup_elements elements;
    sup_element_block *blocks;
    const struct sup_lumped *lumped;
    sup_member *member;
    double *rest_energy;      // of each zone
    sup_vec3 **spring_forces; // [pins][nodes], in this substep; NULL for an exact pin
    sup_vec3 *spring_pushes;  // [pins], over the step
} sup_lumped_body;

// A push is a force times the squared length of a substep: a mass times a displacement.
typedef struct sup_lumped {
    sup_lumped_body *bodies;
    sup_span span; // of a substep
    double opened; // the time at the start of the step
    size_t taken;  // substeps since then
    bool is_found; // whether this substep's presses are
    sup_vec3 *q, *inverse_mass, *opening_velocity;
    sup_vec3 *pushes; // over the step; complete only where pins hold
    sup_presses presses;
    sup_press_row *rows;
} sup_lumped;

static inline double sup_lumped_end_time(const sup_lumped *self) {
    return self->opened + (double)(self->taken + 1) * self->span.step;
}

static inline void sup_lumped_push(sup_lumped *self, size_t node, sup_vec3 push) {
    for (int i = 0; i < 3; i++) {
        self->q[node].e[i] += self->inverse_mass[node].e[i] * push.e[i];
        self->pushes[node].e[i] += push.e[i];
    }
}

// Refuses a basis or a contact model that cannot be swept.
bool sup_model_check_sweeps(const sup_model *model);
// The same functions with one point for each element, in blocks that come colour by colour.
const sup_table *sup_table_colour(sup_arena *arena, const sup_table *table);
// The elements of such a table, without their mobilities.
void sup_elements_create(sup_arena *arena, sup_lumped_body *body);
// Prepares a system that has started.
void sup_lumped_create(sup_system *system);

#endif
