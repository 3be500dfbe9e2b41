// Cuts: what they sever, and the faces that they open.
#include "shape/cuts.h"

#include <string.h>

#include "shape/voxels.h"

// What is left of a kernel behind a cut; it moves material that no other kernel reaches.
static const double DEEPEST_SHADE = 1e-4;
// A face is drawn on a lattice with this many cells along the diagonal of the body's box.
enum { FACE_CELLS = 160 };

static double height(const sup_cut *cut, sup_vec3 point) {
    return sup_vec_dot(cut->normal, sup_vec_sub(point, cut->point));
}

static bool reaches(const sup_cut *cut, sup_vec3 point) {
    bool inside = true;
    if (cut->region)
        sup_shape_contains(cut->region, 1, &point, &inside);
    return inside;
}

static bool crosses(const sup_cut *cut, sup_vec3 a, sup_vec3 b) {
    double from = height(cut, a), to = height(cut, b);
    return (from < 0) != (to < 0) &&
           reaches(cut, sup_vec_step(a, from / (from - to), sup_vec_sub(b, a)));
}

bool sup_solid_severs(const sup_solid *solid, sup_vec3 a, sup_vec3 b) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    for (size_t k = 0; k < voxels->cut_count; k++)
        if (crosses(&voxels->cuts[k], a, b))
            return true;
    return false;
}

static sup_vec3 foot_of(const sup_cut *cut, sup_vec3 point) {
    return sup_vec_step(point, -height(cut, point), cut->normal);
}

// From the links by the plane that pass out of the cut's region.
static sup_tree find_front(const sup_solid *solid, const sup_cut *cut, sup_arena *arena) {
    sup_vec3 *front = NULL;
    size_t count = 0;
    for (size_t s = 0; s < solid->count && cut->region; s++) {
        sup_vec3 inner = foot_of(cut, solid->points[s]);
        if (fabs(height(cut, solid->points[s])) > solid->spacing || !reaches(cut, inner))
            continue;
        for (uint32_t k = solid->link_start[s]; k < solid->link_start[s + 1]; k++) {
            sup_vec3 outer = foot_of(cut, solid->points[solid->links[k]]);
            if (!reaches(cut, outer))
                SUP_PUSH(arena, front, count, sup_shape_crossing(cut->region, inner, outer, 8));
        }
    }
    return count ? sup_tree_create(arena, count, front) : (sup_tree){0};
}

sup_field sup_cuts_shade(const sup_solid *solid, sup_vec3 center, sup_vec3 point, double width) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    sup_field shade = {1};
    for (size_t k = 0; k < voxels->cut_count; k++) {
        const sup_cut *cut = &voxels->cuts[k];
        sup_vec3 foot = foot_of(cut, point);
        if (!cut->front.count || (height(cut, center) < 0) == (height(cut, point) < 0) ||
            !reaches(cut, foot))
            continue;
        uint32_t nearest = 0;
        double depth = 0, slack = solid->spacing / 2; // between the front's points
        sup_tree_nearest(&cut->front, foot, 1, &nearest, &depth);
        if (depth <= slack)
            continue;
        double t = sup_max(1 - (depth - slack) / width, 0),
               own = DEEPEST_SHADE + (1 - DEEPEST_SHADE) * t * t * t,
               slope = -3 * (1 - DEEPEST_SHADE) * t * t / width;
        shade.gradient =
            sup_vec_step(sup_vec_scale(own, shade.gradient), shade.value * slope / depth,
                         sup_vec_sub(foot, cut->front.points[nearest]));
        shade.value *= own;
    }
    return shade;
}

static bool read_cut(sup_context *context, sup_arena *arena, const sup_solid *solid,
                     const sup_node *config, sup_cut *cut) {
    sup_vec3 normal = sup_node_vector(config, "normal");
    if (!isnormal(sup_vec_norm(normal)) || (sup_is_plane(solid) && normal.z != 0))
        return sup_fail_at(context, sup_node_get(config, "normal")->position,
                           "the cut '%s' needs a 'normal' %s, as [1, 0, 0]", config->key,
                           sup_is_plane(solid) ? "in the plane" : "that has a direction");
    sup_node *region = sup_node_get(config, "region");
    *cut = (sup_cut){sup_node_vector(config, "point"), sup_vec_unit(normal),
                     region ? sup_shape_create(context, arena, region) : NULL};
    if (region && !cut->region)
        return false;
    cut->front = find_front(solid, cut, arena);
    for (size_t s = 0; s < solid->count; s++)
        for (uint32_t k = solid->link_start[s]; k < solid->link_start[s + 1]; k++)
            if (crosses(cut, solid->points[s], solid->points[solid->links[k]]))
                return true;
    return sup_fail_at(context, config->position,
                       "the cut '%s' crosses no material; move its 'point'%s into the body",
                       config->key, region ? " or its 'region'" : "");
}

bool sup_solid_cut(sup_context *context, sup_arena *arena, const sup_solid *solid,
                   const sup_node *cuts) {
    if (!cuts || cuts->count == 0)
        return true;
    sup_cut *list = SUP_NEW(arena, sup_cut, cuts->count);
    for (size_t k = 0; k < cuts->count; k++)
        if (!read_cut(context, arena, solid, cuts->items[k], &list[k]))
            return false;
    sup_voxels *voxels = (sup_voxels *)solid;
    // As by the boundary, a sample by a cut may be joined to none that it shares a face with.
    for (size_t s = 0; s < solid->count; s++)
        for (size_t k = 0; k < cuts->count; k++)
            voxels->clearance[s] =
                sup_min(voxels->clearance[s], fabs(height(&list[k], solid->points[s])) / 3);
    voxels->cut_count = cuts->count;
    voxels->cuts = list;
    voxels->solid.convex = false;
    voxels->solid.part_count = 0;
    sup_voxels_link(voxels, arena);
    return true;
}

static bool is_on_face(const sup_solid *solid, const sup_cut *cut, sup_vec3 point) {
    return sup_shape_holds(((const sup_voxels *)solid)->shape, point) && reaches(cut, point);
}

void sup_cuts_add_faces(const sup_solid *solid, sup_arena *arena, sup_vec3 **points,
                        size_t *count) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    for (size_t k = 0; k < voxels->cut_count; k++)
        for (size_t s = 0; s < solid->count; s++) {
            const sup_cut *cut = &voxels->cuts[k];
            double above = height(cut, solid->points[s]);
            sup_vec3 foot = sup_vec_step(solid->points[s],
                                         copysign(SUP_CUT_HALF_WIDTH * solid->size, above) - above,
                                         cut->normal);
            if (fabs(above) < solid->spacing && is_on_face(solid, cut, foot))
                SUP_PUSH(arena, *points, *count, foot);
        }
}

typedef struct colour {
    float e[3];
} colour;

typedef struct mesh {
    size_t vertex_count, corner_count;
    sup_vec3 *vertices;
    colour *colours;
    uint32_t *corners;
} mesh;

// Makes the mesh `to` from the triangles of another, whose vertices each lie above or below.
typedef struct clipper {
    sup_arena *arena;
    const sup_solid *solid;
    const sup_cut *cut;
    const mesh *from;
    mesh *to;
    const bool *above;
    int face; // 0 to part `from` at the cut; or the side whose face is clipped from a lattice
    // A hash table from an edge's two ends, or a vertex twice, to the vertex made for it.
    size_t slots;
    uint64_t *keys;
    uint32_t *made;
} clipper;

static sup_vec3 between(const mesh *m, uint32_t a, uint32_t b, double share) {
    return sup_vec_step(m->vertices[a], share, sup_vec_sub(m->vertices[b], m->vertices[a]));
}

// How far from a to b the edge leaves a's side.
static double edge_share(const clipper *c, uint32_t a, uint32_t b) {
    if (!c->face) {
        double from = height(c->cut, c->from->vertices[a]);
        return from / (from - height(c->cut, c->from->vertices[b]));
    }
    double share = 0;
    for (int halving = 1; halving <= 12; halving++)
        if (is_on_face(c->solid, c->cut, between(c->from, a, b, share + ldexp(1, -halving))))
            share += ldexp(1, -halving);
    return share;
}

// The vertex where the edge leaves a's side, or a itself if b is a.
static uint32_t vertex_for(const clipper *c, uint32_t a, uint32_t b) {
    double share = a == b ? 0 : edge_share(c, a, b);
    sup_vec3 point = between(c->from, a, b, share);
    bool is_cut = fabs(height(c->cut, point)) < SUP_CUT_HALF_WIDTH * c->solid->size / 2 &&
                  reaches(c->cut, point);
    int side = c->face ? c->face : !is_cut ? 0 : c->above[a] ? 1 : -1;
    // Beyond the end of a cut, both sides share the vertex.
    uint64_t key = 1 + (side || a < b ? (uint64_t)a << 32U | b : (uint64_t)b << 32U | a);
    size_t slot = (key * 0x9E3779B97F4A7C15U >> 32U) % c->slots;
    while (c->keys[slot] && c->keys[slot] != key)
        slot = (slot + 1) % c->slots;
    if (c->keys[slot])
        return c->made[slot];
    colour mixed;
    for (int i = 0; i < 3; i++)
        mixed.e[i] =
            (float)((1 - share) * c->from->colours[a].e[i] + share * c->from->colours[b].e[i]);
    size_t index = c->to->vertex_count;
    c->keys[slot] = key;
    c->made[slot] = (uint32_t)index;
    SUP_PUSH(c->arena, c->to->colours, index, mixed);
    SUP_PUSH(c->arena, c->to->vertices, c->to->vertex_count,
             sup_vec_step(point, side * SUP_CUT_HALF_WIDTH * c->solid->size, c->cut->normal));
    return c->made[slot];
}

static void clip_triangle(const clipper *c, const uint32_t *corners, bool above) {
    uint32_t polygon[4];
    size_t count = 0;
    for (size_t k = 0; k < 3; k++) {
        uint32_t a = corners[k], b = corners[(k + 1) % 3];
        if (c->above[a] == above)
            polygon[count++] = vertex_for(c, a, a);
        if (c->above[a] != c->above[b])
            polygon[count++] = c->above[a] == above ? vertex_for(c, a, b) : vertex_for(c, b, a);
    }
    for (size_t k = 2; k < count; k++) {
        SUP_PUSH(c->arena, c->to->corners, c->to->corner_count, polygon[0]);
        SUP_PUSH(c->arena, c->to->corners, c->to->corner_count, polygon[k - (c->face <= 0)]);
        SUP_PUSH(c->arena, c->to->corners, c->to->corner_count, polygon[k - (c->face > 0)]);
    }
}

static void clip(clipper c) {
    sup_arena *scratch = sup_arena_create(c.arena);
    bool *above = SUP_NEW(scratch, bool, c.from->vertex_count);
    for (size_t v = 0; v < c.from->vertex_count; v++)
        above[v] = c.face ? is_on_face(c.solid, c.cut, c.from->vertices[v])
                          : height(c.cut, c.from->vertices[v]) >= 0;
    c.above = above;
    c.slots = 2 * (c.from->vertex_count + c.from->corner_count);
    c.keys = SUP_NEW(scratch, uint64_t, c.slots);
    c.made = SUP_NEW(scratch, uint32_t, c.slots);
    for (size_t k = 0; k < c.from->corner_count; k += 3) {
        clip_triangle(&c, c.from->corners + k, true);
        if (!c.face)
            clip_triangle(&c, c.from->corners + k, false);
    }
    sup_arena_destroy(scratch);
}

// Triangles in the plane of a cut that face along its normal, and cover the body.
static mesh lay_lattice(const sup_solid *solid, const sup_cut *cut, sup_arena *arena,
                        colour paint) {
    enum { SIDE = FACE_CELLS + 1, VERTICES = SIDE * SIDE };
    sup_vec3 middle = sup_box_center(solid->bounds), n = cut->normal,
             u = sup_vec_unit(sup_vec_cross(n, sup_vec(fabs(n.x) < 0.7, fabs(n.x) >= 0.7, 0))),
             v = sup_vec_cross(n, u);
    double cell = 1.01 * sup_vec_norm(sup_box_sides(solid->bounds)) / FACE_CELLS;
    middle = foot_of(cut, middle);
    mesh m = {VERTICES, 0, SUP_NEW(arena, sup_vec3, VERTICES), SUP_NEW(arena, colour, VERTICES),
              SUP_NEW(arena, uint32_t, 6 * (size_t)VERTICES)};
    for (uint32_t k = 0; k < VERTICES; k++) {
        uint32_t i = k % SIDE, j = k / SIDE;
        m.vertices[k] = sup_vec_step(sup_vec_step(middle, cell * (i - 0.5 * FACE_CELLS), u),
                                     cell * (j - 0.5 * FACE_CELLS), v);
        m.colours[k] = paint;
        if (i == FACE_CELLS || j == FACE_CELLS)
            continue;
        const uint32_t square[6] = {k, k + 1, k + SIDE + 1, k, k + SIDE + 1, k + SIDE};
        memcpy(m.corners + m.corner_count, square, sizeof square);
        m.corner_count += 6;
    }
    return m;
}

sup_surface sup_cuts_split(const sup_solid *solid, sup_arena *arena, sup_surface surface,
                           bool capped) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    if (voxels->cut_count == 0 || surface.triangle_count == 0)
        return surface;
    size_t count = surface.vertex_count;
    mesh m = {count, 3 * surface.triangle_count, (sup_vec3 *)surface.vertices,
              surface.colours ? (colour *)surface.colours : SUP_NEW(arena, colour, count),
              (uint32_t *)surface.triangles};
    colour mean = {{0}};
    for (size_t k = 0; k < 3 * count; k++)
        mean.e[k % 3] += m.colours[k / 3].e[k % 3] / (float)count;
    // Each face is laid by its own cut and parted by all the others.
    mesh all = {0};
    for (size_t source = 0; source <= (capped ? voxels->cut_count : 0); source++) {
        if (source > 0) {
            const sup_cut *cut = &voxels->cuts[source - 1];
            mesh lattice = lay_lattice(solid, cut, arena, mean);
            m = (mesh){0};
            clip((clipper){arena, solid, cut, &lattice, &m, .face = 1});
            clip((clipper){arena, solid, cut, &lattice, &m, .face = -1});
        }
        for (size_t k = 0; k < voxels->cut_count; k++) {
            mesh whole = m;
            m = (mesh){0};
            clip((clipper){arena, solid, &voxels->cuts[k], &whole,
                           k + 1 == voxels->cut_count ? &all : &m});
        }
    }
    return (sup_surface){all.vertex_count, all.corner_count / 3, all.vertices, all.corners,
                         surface.colours ? all.colours->e : NULL};
}
