// A surface mesh as a solid: all that it winds about (Jacobson, Kavan and Sorkine-Hornung 2013), or
// all that is within half a thickness of it.
#include "core/files.h"
#include "formats.h"
#include "math/bvh.h"
#include "math/triangle.h"
#include "refine.h"
#include "repair.h"

// Of the longest side.
static const double sheet_thickness = 0.02;

typedef struct mesh {
    sup_repair repair;
    sup_bvh bvh;
    double thickness; // 0 if it is filled
    bool as_given;    // its edges are not halved, and its holes are not closed
    bool lacks_faces; // it looks as a file does whose last faces are missing
} mesh;

static void choose_thickness(const sup_setup *setup, mesh *m, const char *name) {
    bool given = sup_param_given(setup, "thickness");
    m->as_given = sup_param_given(setup, "open") && sup_param_boolean(setup, "open");
    given = given || m->as_given;
    bool is_sheet =
        !given && m->repair.open_edges > 0 && sup_bvh_closure(&m->bvh, m->repair.surface) < 0.5;
    double thickness = sup_number_round(sheet_thickness * sup_box_size(m->bvh.bounds), 2);
    m->thickness = sup_param_or(setup, "thickness", is_sheet ? thickness : 0);
    if (is_sheet)
        sup_note(setup->context,
                 "%s is an open sheet, so it is given a thickness of %g; set 'thickness' to change "
                 "that",
                 name, m->thickness);
    else if (!given && m->repair.open_edges > 0)
        sup_note(setup->context,
                 "%s has %zu open edges, and is filled as if its holes were closed; set "
                 "'thickness' to make it a hollow shell",
                 name, m->repair.open_edges);
}

static bool load(const sup_setup *setup, sup_arena *scratch, const char *path, mesh *m) {
    sup_polygons polygons;
    if (!sup_mesh_read(setup->context, scratch, path, &polygons))
        return false;
    sup_surface given = sup_polygons_triangulate(&polygons);
    given.vertices = sup_copy(setup->arena, given.vertices, given.vertex_count, sizeof(sup_vec3));
    if (given.colours)
        given.colours =
            sup_copy(setup->arena, given.colours, 3 * given.vertex_count, sizeof(float));
    m->repair = sup_mesh_repair(setup->arena, given);
    if (m->repair.surface.triangle_count == 0)
        return sup_fail(setup->context, SUP_BAD_INPUT, "%s: none of its faces has an area", path);
    m->lacks_faces = polygons.uncounted && m->repair.open_edges && m->repair.unused_vertices;
    if (m->lacks_faces && polygons.ends_within_line)
        return sup_fail(setup->context, SUP_BAD_INPUT,
                        "%s: the file is cut off: it ends within a line, and no face uses %zu of "
                        "its vertices; if it is whole, end it with a newline",
                        path, m->repair.unused_vertices);
    m->bvh = sup_bvh_create(setup->arena, m->repair.surface);
    return true;
}

static void *create(const sup_setup *setup) {
    const char *path = sup_param_text(setup, "path");
    mesh *m = SUP_NEW(setup->arena, mesh, 1);
    sup_arena *scratch = sup_arena_create(setup->arena);
    bool loaded = load(setup, scratch, path, m);
    sup_arena_destroy(scratch);
    if (!loaded)
        return sup_param_fail(setup, "path", "%s", sup_context_error(setup->context));
    if (m->lacks_faces)
        sup_note(setup->context,
                 "%s may be cut off: it is open, and no face uses %zu of its vertices",
                 sup_path_name(path), m->repair.unused_vertices);
    choose_thickness(setup, m, sup_path_name(path));
    return m;
}

static sup_box bounds(const void *self) {
    const mesh *m = self;
    sup_vec3 half = sup_vec_scale(m->thickness / 2, sup_vec(1, 1, 1));
    return (sup_box){sup_vec_sub(m->bvh.bounds.min, half), sup_vec_add(m->bvh.bounds.max, half)};
}

static bool winds_about(const mesh *m, sup_vec3 point) {
    if (sup_box_distance(m->bvh.bounds, point) > 0 || (m->as_given && m->repair.open_edges > 0))
        return false;
    double winding = m->repair.closed ? sup_bvh_winding_closed(&m->bvh, point, m->repair.gap)
                                      : sup_bvh_winding(&m->bvh, point);
    return fabs(winding) >= 0.5; // it is near -1 where a surface has passed through itself
}

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    const mesh *m = self;
    double half = m->thickness / 2;
    for (size_t p = 0; p < count; p++)
        occupied[p] = half > 0 ? sup_bvh_nearest(&m->bvh, points[p], half).distance <= half
                               : winds_about(m, points[p]);
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    const mesh *m = self;
    for (size_t p = 0; p < count; p++) {
        bool inside = m->thickness == 0 && winds_about(m, points[p]);
        distances[p] = sup_bvh_distance(&m->bvh, points[p], inside, &normals[p]) - m->thickness / 2;
    }
}

static double reach(const void *self, sup_vec3 direction) {
    const mesh *m = self;
    sup_surface surface = m->repair.surface;
    double furthest = -INFINITY;
    for (size_t i = 0; i < 3 * surface.triangle_count; i++)
        furthest =
            sup_max(furthest, sup_vec_dot(surface.vertices[surface.triangles[i]], direction));
    return furthest + m->thickness / 2 * sup_vec_norm(direction);
}

static sup_surface surface(const void *self, sup_arena *arena) {
    const mesh *m = self;
    return m->as_given ? m->repair.surface : sup_surface_refine(arena, m->repair.surface);
}

static const char *turned_warning(sup_arena *arena, sup_repair repair) {
    if (repair.turned == repair.surface.triangle_count)
        return "the mesh is inside out, and is read as if it were not";
    return sup_format(arena, "%zu of the %zu triangles face inward, and are turned", repair.turned,
                      repair.surface.triangle_count);
}

static sup_contents contents(const void *self, sup_arena *arena) {
    const mesh *m = self;
    sup_repair repair = m->repair;
    const char **warnings = SUP_NEW(arena, const char *, 4), **next = warnings;
    if (repair.turned)
        *next++ = turned_warning(arena, repair);
    if (repair.dropped)
        *next++ =
            sup_format(arena, "collapsed or repeated triangles are left out: %zu", repair.dropped);
    if (repair.unused_vertices && !m->lacks_faces)
        *next++ = sup_format(arena, "no face uses %zu of its vertices", repair.unused_vertices);
    return (sup_contents){repair.surface.vertex_count, "vertices", m->bvh.bounds, warnings};
}

static const sup_param params[] = {
    {"path", SUP_PATH, NULL, NULL, NULL, "an OBJ, PLY, STL, OFF, glTF or GLB file", SUP_REQUIRED},
    {"thickness", SUP_NUMBER, NULL, "[0, inf)", NULL,
     "makes the surface a shell this thick, in the file's units, or fills it if 0; by default 2% "
     "of the longest side for an open sheet, and otherwise 0"},
    {"open", SUP_BOOLEAN, NULL, NULL, NULL,
     "true takes the triangles as they are, so a mesh with open edges is a surface with two sides "
     "and no inside, of thickness 0 unless one is given; by default true for an obstacle"},
    {0}};

static const sup_geometry_vtable vtable = {
    bounds,  occupancy, distance, reach, surface, sup_mesh_recognises, sup_mesh_companions,
    contents};

const sup_plugin sup_geometry_mesh = {
    SUP_PLUGIN_HEAD,
    .kind = "geometry",
    .name = "mesh",
    .summary = "a surface from an OBJ, PLY, STL, OFF, glTF or GLB file; it need not be closed",
    .citation = "Barill, Dickson, Schmidt, Levin and Jacobson 2018, Fast Winding Numbers for Soups "
                "and Clouds",
    .params = params,
    .offers = SUP_BOUNDED | SUP_DISTANCE,
    .create = create,
    SUP_VTABLE(vtable)};
