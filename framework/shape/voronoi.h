// Voronoi cells of a solid's samples. They grow along its links, so none spans a gap or a cut.
#ifndef SUP_SHAPE_VORONOI_H
#define SUP_SHAPE_VORONOI_H

#include "supple/body.h"

typedef struct sup_voronoi {
    sup_arena *arena;
    const sup_solid *solid;
    const uint32_t *group; // of each sample, or NULL; a cell keeps within one
    size_t count;
    sup_vec3 *sites;
    uint32_t *seeds; // the sample that each site's cell grows from
    uint32_t *owner; // the site of each sample, or SUP_UNOWNED
    double *gap;     // the squared distance to it, or infinity
    uint32_t *queue;
    bool *queued;
} sup_voronoi;

#define SUP_UNOWNED UINT32_MAX

// With no sites yet.
sup_voronoi sup_voronoi_create(sup_arena *arena, const sup_solid *solid, const uint32_t *group);
// Adds a site at a point in the material, or close to it.
void sup_voronoi_add(sup_voronoi *cells, sup_vec3 point);
// Adds `wanted` sites, each at the sample that is farthest from all so far, and then centres them
// in their cells by Lloyd's relaxation; earlier sites stay. Only the samples marked in `counts`, or
// all if it is NULL, are looked at. It adds more if some are still out of reach of every site, and
// fewer if they run out.
void sup_voronoi_spread(sup_voronoi *cells, const bool *counts, size_t wanted, int relaxations);

#endif
