// The bodies and obstacles as contact sees them at rest, and the terms on which they meet.
#ifndef SUP_CONTACT_PARTIES_H
#define SUP_CONTACT_PARTIES_H

#include "contact/boundary.h"
#include "contact/field.h"
#include "supple/contact.h"

typedef struct sup_party {
    sup_boundary boundary;
    size_t first; // the place of its vertices among all
    // For an obstacle that bodies' vertices meet by its distance, and not by its cells: [bodies].
    const sup_distance_field *fields;
    // A body's mean. The areas of an obstacle's boundary are in units of this.
    double vertex_area;
} sup_party;

typedef struct sup_parties {
    size_t count, body_count, vertex_count;
    sup_party *list; // the bodies, and then the obstacles
    double
        *friction; // [bodies][count], for the second not before the first; NaN if they never meet
    const sup_contact_vtable *vtable;
    const void *self;
    sup_contact_law law;
    double slip_speed;
    double size; // of the smallest body
} sup_parties;

// Where the bodies' vertices end.
static inline size_t sup_bodies_end(const sup_parties *parties) {
    const sup_party *last = &parties->list[parties->body_count - 1];
    return last->first + last->boundary.vertex_count;
}

static inline double *sup_parties_friction(const sup_parties *parties, size_t a, size_t b) {
    return &parties->friction[a < b ? a * parties->count + b : b * parties->count + a];
}

#endif
