// The terms of a body's energy that are linear or quadratic in its coefficients: mass, gravity,
// loads and springs. Each is summed over its points once, here.
#ifndef SUP_SIM_LINEAR_H
#define SUP_SIM_LINEAR_H

#include "sim/table.h"

// Integrals over some measure of N_a N_b, on the table's pattern, and of N_a times the anchor.
typedef struct sup_integrals {
    double *gram;
    sup_anchor *first;
    sup_anchor total; // of the anchor alone
} sup_integrals;

// They are zero.
sup_integrals sup_integrals_create(sup_arena *arena, const sup_table *table, bool with_gram);
void sup_integrals_add(const sup_table *table, double scale, const sup_integrals *from,
                       sup_integrals *to);

typedef struct sup_linear {
    const sup_table *table;
    double volume;
    sup_integrals mass;
    sup_integrals *springs; // for each pin: means over its points, times its stiffness; or none
    sup_integrals *loads;   // for each load: means over its points, without the gram
    bool is_skewed;         // densities have changed, so that global functions are not orthonormal
    // A host's, or NULL; and the sum of their springs on this body, which comes after the pins'.
    const struct sup_hands *hands;
    sup_integrals handled;
} sup_linear;

sup_linear sup_linear_create(sup_arena *arena, const sup_table *table);
// Means over some points.
sup_integrals sup_linear_means(sup_arena *arena, const sup_table *table, sup_points points,
                               bool with_gram);
// Makes the mass anew in the arena, for a body whose materials were `before`.
void sup_linear_reweigh(sup_linear *linear, sup_arena *arena, const sup_substance *before);
// Moves the mass of a nodal body to its nodes.
void sup_linear_lump(sup_linear *linear);

// Adds `scale` times the forces of gravity and the loads, averaged from one time to a later one, or
// just before that time if the two are equal.
void sup_linear_external(const sup_linear *linear, sup_vec3 gravity, double from, double to,
                         double scale, sup_vec3 *force);
static inline const sup_integrals *sup_linear_spring(const sup_linear *linear, size_t pin) {
    return pin < linear->table->object->pin_count ? &linear->springs[pin] : &linear->handled;
}
// The gradient of a spring's energy at q, on all three axes.
void sup_spring_gradient(const sup_linear *linear, size_t pin, double time, const sup_vec3 *q,
                         sup_vec3 *gradient);
// The force that it exerts on the body.
sup_vec3 sup_spring_force(const sup_linear *linear, size_t pin, double time, const sup_vec3 *q);

#endif
