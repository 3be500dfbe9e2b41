// Where the boundaries of two parties touch or cross at rest.
#ifndef SUP_CONTACT_CLASH_H
#define SUP_CONTACT_CLASH_H

#include "contact/parties.h"

// A point on a cell of each, and the outward normals of those cells.
typedef struct sup_crossing {
    sup_vec3 where, normals[2];
} sup_crossing;

typedef struct sup_clash {
    size_t party[2];
    bool touches; // for a barrier: they leave it no gap
    sup_vec3 where;
    size_t crossing_count;
    sup_crossing *crossings;
} sup_clash;

// Those of all the pairs that meet, in order. Returns how many there are.
size_t sup_parties_clashes(const sup_parties *parties, sup_arena *arena, sup_clash **clashes);

#endif
