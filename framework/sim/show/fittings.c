// What the renderer knows only by its distance becomes faces of a lattice's cells, with their
// corners drawn onto its surface.
#include "sim/show/fittings.h"

#include "math/grid.h"
#include "sim/scenery.h"
#include "sim/show/exhibit.h"

enum { SOLID_CELLS = 48, SECTION_CELLS = 160 }; // along each side
static const double REACH = 1.2;                // from the middle of the focus, in its sizes

typedef struct carving {
    const sup_thing *thing;
    sup_arena *arena;
    sup_vec3 corner;
    double cell;
    size_t vertex_count, index_count;
    sup_vec3 *vertices;
    uint32_t *indices;
} carving;

static bool holds(const carving *c, sup_vec3 at) {
    return c->thing->distance(c->thing->data, sup_vec_step(c->corner, c->cell, at), &at) < 0;
}

// `middle` is in cells, and the face is across `axis`.
static void add_face(carving *c, sup_vec3 middle, int axis) {
    static const uint32_t halves[] = {0, 1, 3, 0, 3, 2};
    bool is_section = c->thing->kind == SUP_THING_SECTION;
    for (size_t k = 0; k < SUP_COUNT(halves); k++)
        SUP_PUSH(c->arena, c->indices, c->index_count, (uint32_t)c->vertex_count + halves[k]);
    for (unsigned k = 0; k < 4; k++) {
        sup_vec3 at = middle, normal;
        at.e[(axis + 1) % 3] += k & 1U ? 0.5 : -0.5;
        at.e[(axis + 2) % 3] += k & 2U ? 0.5 : -0.5;
        at = sup_vec_step(c->corner, c->cell, at);
        double distance = c->thing->distance(c->thing->data, at, &normal);
        normal.z = is_section ? 0 : normal.z;
        SUP_PUSH(c->arena, c->vertices, c->vertex_count,
                 sup_vec_step(at, is_section ? -sup_max(distance, 0) : -distance, normal));
    }
}

static void carve_solid(carving *c) {
    sup_index3 cells = {{SOLID_CELLS, SOLID_CELLS, SOLID_CELLS}};
    for (size_t k = 0; k < sup_cells_count(cells); k++) {
        sup_index3 index = sup_cell_index(cells, k);
        sup_vec3 at = sup_vec(index.e[0], index.e[1], index.e[2]);
        bool inside = holds(c, at);
        for (int axis = 0; axis < 3; axis++) {
            sup_vec3 along = sup_vec(axis == 0, axis == 1, axis == 2);
            if (holds(c, sup_vec_add(at, along)) != inside)
                add_face(c, sup_vec_step(at, 0.5, along), axis);
        }
    }
}

static void carve_section(carving *c) {
    c->corner.z = c->thing->point.z;
    for (int i = 0; i < SECTION_CELLS; i++)
        for (int j = 0; j < SECTION_CELLS; j++) {
            sup_vec3 at = sup_vec(i, j, 0), normal;
            if (c->thing->distance(c->thing->data, sup_vec_step(c->corner, c->cell, at), &normal) <
                0.75 * c->cell)
                add_face(c, at, 2);
        }
}

static sup_surface carve(const sup_thing *thing, sup_box focus, sup_arena *arena) {
    bool is_section = thing->kind == SUP_THING_SECTION;
    double reach = REACH * sup_box_size(focus);
    carving c = {thing, arena, sup_vec_step(sup_box_center(focus), -reach, sup_vec(1, 1, 1)),
                 2 * reach / (is_section ? SECTION_CELLS : SOLID_CELLS)};
    (is_section ? carve_section : carve_solid)(&c);
    return (sup_surface){c.vertex_count, c.index_count / 3, c.vertices, c.indices};
}

json_t *sup_fittings_describe(const sup_stage *stage, size_t first, sup_packet *packet) {
    json_t *list = json_array();
    for (const sup_thing *thing = stage->things + first; thing < stage->things + stage->count;
         thing++) {
        size_t obstacle = sup_scenery_obstacle(thing);
        json_t *item = obstacle == SIZE_MAX ? json_object()
                                            : json_pack("{sI}", "obstacle", (json_int_t)obstacle);
        if (thing->kind == SUP_THING_PLANE) {
            json_object_set_new(item, "colour", sup_json_numbers(3, thing->colour.e));
            json_object_set_new(
                item, "plane",
                json_pack("{so so sf}", "point", sup_json_numbers(3, thing->point.e), "normal",
                          sup_json_numbers(3, thing->normal.e), "checker", thing->checker));
        } else {
            sup_surface_describe(thing->kind == SUP_THING_SURFACE
                                     ? thing->surface
                                     : carve(thing, stage->focus, packet->arena),
                                 thing->colour, packet, item);
            json_object_set_new(item, "radius", json_real(thing->radius));
        }
        json_array_append_new(list, item);
    }
    return list;
}
