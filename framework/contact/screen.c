// Crossings of a sheet, and depths behind it.
#include "contact/screen.h"

#include "contact/boxes.h"
#include "core/memory.h"
#include "math/bvh.h"

enum { MOST_CROSSINGS = 16 };

struct sup_screen {
    sup_bvh bvh;
    double radius;
    double tiny; // a point nearer than this is on neither side
    sup_boundary rim;
    sup_boxes rim_boxes;
};

const sup_screen *sup_screen_create(sup_arena *arena, const sup_hull *hull) {
    sup_screen *sheet = SUP_NEW(arena, sup_screen, 1);
    sheet->bvh = sup_bvh_create(arena, (sup_surface){hull->vertices.count, hull->cell_count,
                                                     hull->vertices.points, hull->cells});
    sheet->radius = hull->radius;
    sheet->tiny = 1e-10 * sup_box_size(sheet->bvh.bounds);
    sup_arena *scratch = sup_arena_create(arena);
    sup_boundary whole = sup_boundary_create(scratch, hull);
    sup_hull rim = {hull->vertices, 2, .breadth = 1};
    size_t ends = 0;
    for (const sup_edge *edge = whole.edges; edge < whole.edges + whole.edge_count; edge++)
        for (int k = 0; k < 2 && edge->weight == 0; k++)
            SUP_PUSH(scratch, rim.cells, ends, edge->vertex[k]);
    rim.cell_count = ends / 2;
    if (rim.cell_count) {
        sheet->rim = sup_boundary_create(arena, &rim);
        sheet->rim_boxes = sup_boxes_create(arena, &sheet->rim);
        sup_boxes_fit(&sheet->rim_boxes, sheet->rim.rest);
    }
    sup_arena_destroy(scratch);
    return sheet;
}

typedef struct way {
    sup_vec3 from, along;
    int count;
    double crossings[MOST_CROSSINGS]; // as shares of it
} way;

// Triangles overlap a little, so none is missed at an edge, and equal crossings count once.
static void cross_leaf(way *w, const sup_bvh_leaf *leaf) {
    const double slack = 1e-9;
    for (int lane = 0; lane < SUP_BVH_WIDTH && w->count < MOST_CROSSINGS; lane++) {
        sup_vec3 corner = sup_lanes_vector(leaf->corners[0], lane),
                 a = sup_vec_sub(sup_lanes_vector(leaf->corners[1], lane), corner),
                 b = sup_vec_sub(sup_lanes_vector(leaf->corners[2], lane), corner),
                 normal = sup_vec_cross(a, b), start = sup_vec_sub(w->from, corner);
        double share = -sup_vec_dot(start, normal) / sup_vec_dot(w->along, normal);
        if (!(share >= 0 && share <= 1))
            continue;
        sup_vec3 at = sup_vec_step(start, share, w->along);
        double u = sup_vec_dot(sup_vec_cross(at, b), normal) / sup_vec_dot(normal, normal),
               v = sup_vec_dot(sup_vec_cross(a, at), normal) / sup_vec_dot(normal, normal);
        bool is_new = u >= -slack && v >= -slack && u + v <= 1 + slack;
        for (int k = 0; k < w->count; k++)
            is_new = is_new && fabs(w->crossings[k] - share) > 1e-6;
        if (is_new)
            w->crossings[w->count++] = share;
    }
}

static void cross_node(way *w, const sup_screen *sheet, const sup_bvh_node *node) {
    for (int lane = 0; lane < SUP_BVH_WIDTH; lane++) {
        double enters = 0, leaves = node->min[0][lane] <= node->max[0][lane] ? 1 : -1;
        for (int i = 0; i < 3 && enters <= leaves; i++) {
            double low = node->min[i][lane] - sheet->tiny - w->from.e[i],
                   high = node->max[i][lane] + sheet->tiny - w->from.e[i], rate = w->along.e[i];
            if (rate == 0) {
                leaves = low <= 0 && high >= 0 ? leaves : -1;
                continue;
            }
            enters = sup_max(enters, (rate > 0 ? low : high) / rate);
            leaves = sup_min(leaves, (rate > 0 ? high : low) / rate);
        }
        int32_t child = node->children[lane];
        if (enters <= leaves && child >= 0)
            cross_node(w, sheet, &sheet->bvh.nodes[child]);
        else if (enters <= leaves)
            cross_leaf(w, &sheet->bvh.leaves[-1 - child]);
    }
}

static bool is_across(const sup_screen *sheet, sup_vec3 from, sup_vec3 to) {
    way w = {from, sup_vec_sub(to, from)};
    cross_node(&w, sheet, sheet->bvh.nodes);
    return w.count % 2 == 1;
}

// The way from the rim to the foot of a point, where that is shorter than the point's depth.
static bool is_by_rim(const sup_screen *sheet, sup_vec3 point, sup_nearest nearest,
                      sup_vec3 *inward) {
    sup_closest rim;
    if (sheet->rim.cell_count == 0 ||
        !sup_boxes_nearest((sup_drifted){&sheet->rim_boxes, sheet->rim.rest}, point,
                           sqrt(2) * nearest.distance, &rim))
        return false;
    *inward = sup_vec_sub(sup_vec_scale(rim.distance, rim.normal), nearest.offset);
    return true;
}

double sup_screen_distance(const sup_screen *sheet, sup_vec3 home, sup_vec3 point, double horizon,
                           sup_vec3 *normal) {
    bool is_through = is_across(sheet, home, point);
    double limit = is_through ? INFINITY : sup_max(horizon + sheet->radius, 0) + sheet->tiny;
    sup_nearest nearest = sup_bvh_nearest(&sheet->bvh, point, limit);
    *normal = sup_vec(0, 0, 0);
    if (!isfinite(nearest.distance))
        return limit - sheet->radius;
    if (nearest.distance <= sheet->tiny) {
        bool is_behind = sup_vec_dot(sup_vec_sub(home, point), nearest.face_normal) < 0;
        *normal = sup_vec_scale(is_behind ? -1 : 1, nearest.face_normal);
        return -sheet->radius;
    }
    // As from a solid, a point that is deep and near the rim leaves by the side.
    sup_vec3 inward = nearest.offset;
    if (is_through && is_by_rim(sheet, point, nearest, &inward))
        is_through = sup_vec_norm(inward) > sheet->tiny;
    sup_vec3 offset = is_through ? inward : nearest.offset;
    *normal = sup_vec_scale(is_through ? -1 : 1, sup_vec_unit(offset));
    return (is_through ? -1 : 1) * sup_vec_norm(offset) - sheet->radius;
}

// A point that is through has its mirror image for a home.
sup_vec3 sup_screen_home(const sup_screen *sheet, sup_vec3 home, sup_vec3 point) {
    sup_vec3 normal;
    double near = 100 * sheet->tiny,
           distance = sup_screen_distance(sheet, home, point, 2 * near - sheet->radius, &normal) +
                      sheet->radius;
    if (distance > near)
        return point;
    sup_vec3 image = sup_vec_step(point, 2 * fabs(distance) + near, normal);
    return is_across(sheet, home, image) ? home : image;
}
