// A whole scene as the viewer's page gets it: a packet of type "scene", and then "frame"s.
#ifndef SUP_SIM_SHOW_SHOW_H
#define SUP_SIM_SHOW_SHOW_H

#include "sim/scenery.h"
#include "sim/show/exhibit.h"

typedef struct sup_show {
    const sup_system *system;
    sup_exhibit *exhibits;
} sup_show;

// From a track for each body, on the terms of sup_exhibit_create.
sup_show sup_show_create(sup_track *tracks, bool is_stored, size_t most_particles);

sup_packet sup_show_scene(const sup_show *show, sup_arena *arena, const sup_scenery *scenery);
sup_packet sup_show_frame(const sup_show *show, sup_arena *arena, bool is_tinted);

// Adds the corners of a box to some points.
void sup_points_add_box(sup_arena *arena, sup_points *points, sup_box box);

#endif
