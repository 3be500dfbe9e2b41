// What the parts of the importer share. "Theirs" is PhysGaussian's, and the scene is in its space.
#ifndef SUP_IMPORT_PHYSGAUSSIAN_STATE_H
#define SUP_IMPORT_PHYSGAUSSIAN_STATE_H

#include "import/draft.h"
#include "sim/solids.h"

typedef struct sup_pg_span {
    double from, until;
} sup_pg_span;

// Where and when a pin holds. The box may be larger than its region.
typedef struct sup_pg_hold {
    sup_box box;
    sup_pg_span span;
    bool moves;
} sup_pg_hold;

typedef struct sup_pg {
    sup_context *context;
    sup_arena *arena;
    const sup_node *config; // checked
    const char *splats, *folder;
    const char *splats_file; // as it is opened
    double cell, substep, frame;
    sup_shape placement; // only its scale, rotation and translation: from the file to their space
    sup_box bounds;      // of the body, in the file, as the geometry finds it by its own defaults
    size_t moving;       // splats, by the same
    // The scene's parts. Those from the geometry to the loads are of its one body.
    sup_draft notes, head, geometry, basis, matter, regions, pins, loads, obstacles, output;
    size_t hold_count;
    sup_pg_hold *holds;
    // A model of the body alone, and its particles; made when first asked for.
    const sup_model *trial;
    sup_solids *solids;
    sup_rule particles;
} sup_pg;

// NULL after a failure.
const sup_node *sup_pg_read(sup_context *context, sup_arena *arena, const char *path);

// Each writes its part, in this order.
bool sup_pg_space(sup_pg *pg);
bool sup_pg_filling(sup_pg *pg);
bool sup_pg_material(sup_pg *pg);
bool sup_pg_camera(sup_pg *pg);

// And each of these one of the boundary conditions, under a name.
typedef bool sup_pg_condition(sup_pg *pg, const sup_node *condition, const char *name);
sup_pg_condition sup_pg_bounding_box, sup_pg_cuboid, sup_pg_collider, sup_pg_impulse,
    sup_pg_translation, sup_pg_rotation, sup_pg_release;

typedef struct sup_pg_type {
    const char *name, *short_name;
    const sup_param *keys;
    sup_pg_condition *write;
} sup_pg_type;

// NULL if a condition names none.
const sup_pg_type *sup_pg_type_of(const sup_node *condition);

// Tells the user, and the scene's reader, how a value is not honoured to the letter.
void sup_pg_note(sup_pg *pg, const sup_node *node, const char *format, ...) SUP_PRINTF(3);
// The same if the user gave a key, as "'key' has no effect: reason".
void sup_pg_idle(sup_pg *pg, const sup_node *map, const char *key, const char *reason);
// The key's value if the user gave it, and otherwise NULL.
const sup_node *sup_pg_given(const sup_node *map, const char *key);
// What to blame for a line: that value, or else the map.
const sup_node *sup_pg_origin(const sup_node *map, const char *key);

// The geometry so far, with `more` lines. NULL after a failure.
const sup_shape *sup_pg_shape(const sup_pg *pg, sup_arena *arena, const sup_draft *more);
// The scene so far. Without `whole`, only the geometry and the basis.
sup_draft sup_pg_scene(const sup_pg *pg, bool whole);
// That, checked. NULL after a failure.
sup_node *sup_pg_check(const sup_pg *pg, const sup_draft *scene);
// Makes pg->trial, from the geometry and the basis so far.
bool sup_pg_try(sup_pg *pg);
// Counts the particles in a region, given as YAML or as NULL for an empty one.
bool sup_pg_count(sup_pg *pg, const char *region, size_t *count);
// The same, with a note that what has that name is left out if there are none.
bool sup_pg_take(sup_pg *pg, const sup_node *origin, const char *name, const char *region,
                 size_t *count);

// From [xmin, xmax, ymin, ymax, zmin, zmax].
bool sup_pg_limits(const sup_pg *pg, const sup_node *list, sup_box *box);
// From a `point` and a `size` of half-extents.
sup_box sup_pg_box(const sup_node *map);
bool sup_pg_is_empty(sup_box box);
// "min: [...], max: [...]"
const char *sup_pg_corners(const sup_pg *pg, sup_box box);
// A geometry, or NULL if the box is empty.
const char *sup_pg_box_text(const sup_pg *pg, sup_box box);
bool sup_pg_direction(const sup_pg *pg, const sup_node *map, const char *key, sup_vec3 *unit);

sup_pg_span sup_pg_span_of(const sup_node *condition);
// Whether a condition's span is empty, which it notes.
bool sup_pg_never_acts(sup_pg *pg, const sup_node *condition, const char *name);
// Adds `from` and `until`, where they say anything.
void sup_pg_say_span(sup_draft *draft, const sup_node *origin, int indent, sup_pg_span span);

#define SUP_PG_NUMBER(number) sup_draft_number(pg->arena, number)
#define SUP_PG_VECTOR(vector) sup_draft_vector(pg->arena, vector)

#endif
