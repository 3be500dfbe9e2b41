// One body as the viewer's page gets it: what it is at rest, once, and then its poses.
#ifndef SUP_SIM_SHOW_EXHIBIT_H
#define SUP_SIM_SHOW_EXHIBIT_H

#include "sim/show/anchors.h"
#include "sim/show/tints.h"
#include "sim/track.h"

// What a pose holds.
typedef enum sup_travel {
    SUP_TRAVEL_POINTS, // where each point is, and the shape of each splat
    SUP_TRAVEL_SKIN,   // the coefficients; the page has the basis at each point
    SUP_TRAVEL_FRAMES  // the same; it has the basis and its gradient at frames that points follow
} sup_travel;

typedef struct sup_exhibit {
    sup_track *track;
    sup_travel travel;
    bool is_splats;
    sup_points points; // that move, at rest
    uint32_t *kept;    // which particles they are; NULL unless the body is shown as particles
    sup_embedding frames;
    uint32_t *follows; // NULL where each point has a frame of its own
    sup_tints tints;   // made when they are first asked for
} sup_exhibit;

// A stored surface travels as points, since the basis is the size of very many of its poses. Of
// more particles than `most`, an even choice is shown.
sup_exhibit sup_exhibit_create(sup_track *track, bool is_stored, size_t most);

// Both return new references. view/page/types.d.ts lists their keys.
json_t *sup_exhibit_describe(const sup_exhibit *exhibit, sup_packet *packet);
json_t *sup_exhibit_pose(sup_exhibit *exhibit, sup_packet *packet, bool is_tinted);

// Adds a surface's "rest", "triangles" and "colours", or its "colour", to a map.
void sup_surface_describe(sup_surface surface, sup_vec3 colour, sup_packet *packet, json_t *into);

#endif
