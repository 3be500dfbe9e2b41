// A light copy of a body's surface, with its motion over a run and some weights of its basis. A
// camera is framed on it, and an experiment's report is drawn from it.
#ifndef SUP_SIM_SKETCH_H
#define SUP_SIM_SKETCH_H

#include "render/grains.h"
#include "sim/reel.h"

enum { SUP_SKETCH_WEIGHTS = 6 };

typedef struct sup_sketch {
    sup_surface rest;
    size_t frames;
    const float *displacements; // [frames][vertices][3]; NaN for particles yet to be born
    // Of the basis's functions, the first few that are not constant, and the last. A nodal basis
    // has none.
    size_t weight_count;
    uint32_t columns[SUP_SKETCH_WEIGHTS];
    const float *weights; // [weight_count][vertices], each scaled to reach 1 or -1
    sup_grain grain;
} sup_sketch;

// False after a failure.
bool sup_sketch_create(sup_sketch *sketch, const sup_table *table, sup_arena *arena,
                       const sup_reel *reel);
void sup_sketch_add_weights(sup_sketch *sketch, const sup_table *table, sup_arena *arena);

// Where its vertices are.
sup_vec3 *sup_sketch_frame(const sup_sketch *sketch, sup_arena *arena, size_t frame);
// How it is drawn then, as a body of a scene.
sup_thing sup_sketch_thing(const sup_sketch *sketch, sup_arena *arena, size_t frame,
                           const sup_node *scene, size_t body);
// Adds points whose hull holds the whole motion, or very nearly.
void sup_sketch_extent(const sup_sketch *sketch, sup_arena *arena, sup_points *points);

// In a body's folder.
bool sup_sketch_write(sup_context *context, sup_arena *arena, const char *folder,
                      const sup_sketch *sketch);
// False, without a failure that matters, if there is no sound one.
bool sup_sketch_read(sup_context *context, sup_arena *arena, const char *folder,
                     sup_sketch *sketch);

#endif
