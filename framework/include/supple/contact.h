// The contact kind: the pressure between two surfaces, as a function of the gap between them.
// The host finds the gaps, adds Coulomb friction, and carries the forces to each body's unknowns
// through its basis, whichever that is.
#ifndef SUPPLE_CONTACT_H
#define SUPPLE_CONTACT_H

#include "supple/plugin.h"

// What an obstacle does to the material that meets it on a grid.
typedef enum sup_cling {
    SUP_STICKY = 1, // holds it
    SUP_SLIPPING,   // holds it to the surface, along which it slides
    SUP_SEPARATING  // lets it slide and leave
} sup_cling;

typedef struct sup_contact_law {
    double reach; // m: there is no pressure at this gap or beyond
    // A barrier's pressure grows without bound as the gap closes, and the host lets no step close
    // it. Its gaps are between all the vertices, edges and triangles of the surfaces. Any other
    // law's are from points of each body to the obstacles and the other bodies, and are negative
    // inside.
    bool is_barrier;
    // For a barrier: whether a body may pass through itself; and whether a vertex that is near an
    // edge counts once for each of its triangles, as in Li et al. 2020, and not just once.
    bool ignores_self, repeats;
    // Set by a law for particles, which has no `press`: the host corrects their grid's velocity.
    sup_cling cling;
} sup_contact_law;

typedef struct sup_pressure {
    double energy;    // J/m^2
    double pressure;  // minus its derivative by the gap
    double stiffness; // its second derivative
} sup_pressure;

typedef struct sup_contact_vtable {
    sup_contact_law (*law)(const void *self);
    // The gaps are below the reach, and for a barrier above 0.
    void (*press)(const void *self, size_t count, const double *gaps, sup_pressure *pressures);
} sup_contact_vtable;

#endif
