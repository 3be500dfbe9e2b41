// Orients normals. Signs pass between neighbours, the surest pairs first, as over a spanning tree
// (Hoppe et al. 1992). Views from all round vote on which side is out, and keep one wrong pair from
// turning all that lies beyond it.
#include <stdlib.h>

#include "../primitive.h"
#include "core/memory.h"
#include "vicinity.h"

enum { VIEWS = 48, MOST_PIXELS = 400, LINKS = 8 };

// A patch of points whose signs are tied together, as a node of a disjoint set.
typedef struct patch {
    uint32_t parent, size;
    bool turned;        // against its parent
    double votes, cast; // for its root's normal less those against it; and all of them
} patch;

typedef struct pair {
    uint32_t a, b;
    float agreement;
} pair;

// From -1 to 1. One normal is mirrored in the plane between the points (Xie et al. 2003), which is
// right across a sharp edge and between the sides of a thin wall too.
static double agreement(const sup_vicinity *cloud, size_t a, size_t b) {
    sup_vec3 along = sup_vec_unit(sup_vec_sub(cloud->points[b], cloud->points[a]));
    return sup_vec_dot(cloud->normals[a], cloud->normals[b]) -
           2 * sup_vec_dot(cloud->normals[a], along) * sup_vec_dot(cloud->normals[b], along);
}

typedef struct view {
    sup_mat3 frame; // from an offset to pixels across, and depth
    sup_vec3 corner;
    int side;
    uint32_t *front; // the point nearest to the eye at each pixel, counted from 1
    float *depth;
} view;

static void draw(const sup_vicinity *cloud, const view *v, uint32_t p, double reach) {
    sup_vec3 at = sup_mat_apply(v->frame, sup_vec_sub(cloud->points[p], v->corner));
    int from[2], to[2];
    for (int i = 0; i < 2; i++) {
        from[i] = (int)sup_clamp(ceil(at.e[i] - reach), 0, v->side);
        to[i] = (int)sup_clamp(floor(at.e[i] + reach), -1, v->side - 1);
    }
    for (int x = from[0]; x <= to[0]; x++)
        for (int y = from[1]; y <= to[1]; y++) {
            // A cone, so that of points side by side each has its own pixels.
            double aside = sqrt((x - at.x) * (x - at.x) + (y - at.y) * (y - at.y));
            size_t pixel = (size_t)x * (size_t)v->side + (size_t)y;
            if (aside <= reach && (!v->front[pixel] || at.z - aside > v->depth[pixel])) {
                v->front[pixel] = p + 1;
                v->depth[pixel] = (float)(at.z - aside);
            }
        }
}

// The normal of a point that is seen faces the eye.
static void vote(const sup_vicinity *cloud, sup_arena *scratch, patch *patches) {
    double width = sup_vec_norm(sup_box_sides(cloud->bounds)),
           pixel = sup_max(cloud->usual_radius / 3, width / MOST_PIXELS);
    view v = {.side = (int)(width / pixel) + 1};
    size_t pixels = (size_t)v.side * (size_t)v.side;
    v.front = SUP_NEW(scratch, uint32_t, pixels);
    v.depth = SUP_NEW(scratch, float, pixels);
    for (int k = 0; k < VIEWS; k++) {
        double z = 1 - (2 * k + 1.0) / VIEWS, angle = k * SUP_PI * (3 - sqrt(5));
        sup_vec3 eye = sup_vec(sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z),
                 right = sup_primitive_across(eye), up = sup_vec_cross(eye, right);
        v.frame = sup_mat_scale(1 / pixel, sup_mat_transpose(sup_mat_from_columns(right, up, eye)));
        v.corner = sup_vec_step(sup_box_center(cloud->bounds), -width / 2, sup_vec_add(right, up));
        for (uint32_t p = 0; p < cloud->count; p++)
            draw(cloud, &v, p,
                 sup_max(0.55 * sup_min(cloud->radius[p], 4 * cloud->usual_radius) / pixel, 0.8));
        for (size_t at = 0; at < pixels; at++) {
            if (!v.front[at])
                continue;
            double facing = sup_vec_dot(cloud->normals[v.front[at] - 1], eye);
            patches[v.front[at] - 1].votes += facing;
            patches[v.front[at] - 1].cast += fabs(facing);
            v.front[at] = 0;
        }
    }
}

static uint32_t root_of(const patch *patches, uint32_t p, bool *turned) {
    for (; patches[p].parent != p; p = patches[p].parent)
        *turned = *turned != patches[p].turned;
    return p;
}

static bool is_decided(const patch *p) {
    return p->size >= 4 && fabs(p->votes) > 0.4 * p->cast + 10;
}

static void tie(patch *patches, pair link) {
    bool turned = link.agreement < 0;
    patch *a = &patches[root_of(patches, link.a, &turned)],
          *b = &patches[root_of(patches, link.b, &turned)];
    if (a == b || (is_decided(a) && is_decided(b) && (a->votes * b->votes < 0) != turned))
        return;
    patch *large = a->size < b->size ? b : a, *small = a->size < b->size ? a : b;
    small->parent = large->parent;
    small->turned = turned;
    large->size += small->size;
    large->votes += turned ? -small->votes : small->votes;
    large->cast += small->cast;
}

static int surest_first(const void *first, const void *second) {
    const pair *a = first, *b = second;
    if (fabsf(a->agreement) != fabsf(b->agreement))
        return fabsf(a->agreement) > fabsf(b->agreement) ? -1 : 1;
    return a->a != b->a ? (a->a > b->a) - (a->a < b->a) : (a->b > b->b) - (a->b < b->b);
}

void sup_vicinity_orient(sup_vicinity *cloud, sup_arena *arena) {
    sup_arena *scratch = sup_arena_create(arena);
    size_t links = sup_size_min(cloud->neighbours, LINKS), count = cloud->count * links,
           against = 0;
    pair *pairs = SUP_NEW(scratch, pair, count);
    for (size_t k = 0; k < count; k++) {
        uint32_t a = (uint32_t)(k / links), b = cloud->nearest[a][k % links];
        // Where the normals differ, as at an edge, they are less to be trusted.
        double likeness = 0.5 + 0.5 * fabs(sup_vec_dot(cloud->normals[a], cloud->normals[b]));
        pairs[k] = (pair){a, b, (float)(likeness * agreement(cloud, a, b))};
        against += pairs[k].agreement < -0.8;
    }
    if (cloud->has_normals && 100 * against < count) {
        sup_arena_destroy(scratch);
        return;
    }
    patch *patches = SUP_NEW(scratch, patch, cloud->count);
    for (uint32_t p = 0; p < cloud->count; p++)
        patches[p] = (patch){p, 1};
    vote(cloud, scratch, patches);
    qsort(pairs, count, sizeof *pairs, surest_first);
    for (size_t k = 0; k < count; k++)
        tie(patches, pairs[k]);
    for (uint32_t p = 0; p < cloud->count; p++) {
        bool turned = false;
        uint32_t root = root_of(patches, p, &turned);
        if (turned != (patches[root].votes < 0))
            cloud->normals[p] = sup_vec_scale(-1, cloud->normals[p]);
    }
    sup_arena_destroy(scratch);
}
