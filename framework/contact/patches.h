// Most of a surface that is near itself is so only because it is joined there. A patch is a packet
// of cells with the later packets that are near it at rest. While an affine map fits it well, its
// parts are known to stay apart, and need no search.
#ifndef SUP_CONTACT_PATCHES_H
#define SUP_CONTACT_PATCHES_H

#include "contact/boxes.h"

typedef struct sup_patch {
    size_t start, count; // of its vertices, in the list of all patches'
    sup_vec3 center;
    sup_mat3 axes;    // as rows, from its longest to its thinnest
    sup_vec3 moments; // the vertices' summed squares along each
} sup_patch;

typedef struct sup_patches {
    const sup_boundary *boundary;
    size_t count;
    sup_patch *list;
    uint32_t *vertices;
    sup_packet_pairs joined;
} sup_patches;

// From the pairs of cells that are near at rest, which it sorts by their first.
sup_patches sup_patches_create(sup_arena *arena, const sup_boundary *boundary,
                               sup_cell_pairs *near);

// Two places that were a distance apart at rest are at least `stretch` times that, less `drift`.
typedef struct sup_strain {
    double stretch, drift;
} sup_strain;

// For the whole of a steady motion. The two ends may be the same.
sup_strain sup_patch_strain(const sup_patches *patches, size_t patch, const sup_vec3 *from,
                            const sup_vec3 *to);

#endif
