// A point's tile is its Voronoi cell in its tangent plane, the area that Barill et al. (2018) give
// it. As triangles, tiles have a winding number that is exact near them too.
#include <string.h>

#include "../primitive.h"
#include "core/memory.h"
#include "vicinity.h"

enum { FIRST_CORNERS = 6, MOST_CORNERS = FIRST_CORNERS + SUP_NEIGHBOURS + 2 };

// About its point.
typedef struct tile {
    size_t count;
    sup_vec3 corners[MOST_CORNERS];
} tile;

// Keeps what is at most `reach` along a unit direction.
static void clip(tile *t, sup_vec3 direction, double reach) {
    sup_vec3 kept[2 * MOST_CORNERS];
    size_t count = 0;
    for (size_t k = 0; k < t->count; k++) {
        sup_vec3 a = t->corners[k], b = t->corners[(k + 1) % t->count];
        double over_a = sup_vec_dot(a, direction) - reach,
               over_b = sup_vec_dot(b, direction) - reach;
        if (over_a <= 0)
            kept[count++] = a;
        if ((over_a < 0 && over_b > 0) || (over_a > 0 && over_b < 0))
            kept[count++] = sup_vec_step(a, over_a / (over_a - over_b), sup_vec_sub(b, a));
    }
    t->count = sup_size_min(count, MOST_CORNERS);
    memcpy(t->corners, kept, t->count * sizeof *kept);
}

// A stray point is much further from its neighbours than most of them are from theirs.
static bool is_stray(const sup_vicinity *cloud, size_t p) {
    size_t denser = 0;
    for (size_t k = 0; k < cloud->neighbours; k++)
        denser += 2 * cloud->radius[cloud->nearest[p][k]] < cloud->radius[p];
    return 4 * denser > 3 * cloud->neighbours;
}

static tile tile_of(const sup_vicinity *cloud, size_t p) {
    double radius = sup_min(cloud->radius[p], 6 * cloud->usual_radius);
    sup_vec3 normal = cloud->normals[p], u = sup_primitive_across(normal),
             v = sup_vec_cross(normal, u);
    tile t = {FIRST_CORNERS};
    for (size_t k = 0; k < FIRST_CORNERS; k++) {
        double angle = 2 * SUP_PI * (double)k / FIRST_CORNERS;
        t.corners[k] = sup_vec_step(sup_vec_scale(0.75 * radius * cos(angle), u),
                                    0.75 * radius * sin(angle), v);
    }
    sup_vec3 directions[SUP_NEIGHBOURS], away = {{0}};
    size_t count = 0;
    for (size_t k = 0; k < cloud->neighbours; k++) {
        uint32_t other = cloud->nearest[p][k];
        sup_vec3 offset = sup_vec_sub(cloud->points[other], cloud->points[p]),
                 along = sup_vec_step(offset, -sup_vec_dot(offset, normal), normal);
        double facing = sup_vec_dot(normal, cloud->normals[other]);
        // The far side of a thin wall takes nothing from this one.
        if (facing < -0.7 || sup_vec_norm(along) <= 1e-9 * radius)
            continue;
        directions[count] = sup_vec_unit(along);
        // Round an edge the way is longer than it looks from above; through noise it is not.
        clip(&t, directions[count], sup_vec_norm(facing < 0.7 ? offset : along) / 2);
        away = sup_vec_sub(away, directions[count++]);
    }
    // At the rim of a scan, a tile ends half a spacing beyond its point.
    bool on_rim = sup_vec_norm(away) > 0;
    for (size_t k = 0; k < count; k++)
        on_rim = on_rim && sup_vec_dot(directions[k], sup_vec_unit(away)) < 0.4;
    if (on_rim)
        clip(&t, sup_vec_unit(away), radius / 6);
    return t;
}

sup_surface sup_vicinity_tiles(const sup_vicinity *cloud, sup_arena *arena) {
    sup_vec3 *vertices = NULL;
    uint32_t *triangles = NULL;
    size_t vertex_count = 0, corner_count = 0;
    for (size_t p = 0; p < cloud->count; p++) {
        tile t = is_stray(cloud, p) ? (tile){0} : tile_of(cloud, p);
        uint32_t first = (uint32_t)vertex_count;
        for (uint32_t k = 0; k < t.count; k++) {
            SUP_PUSH(arena, vertices, vertex_count, sup_vec_add(cloud->points[p], t.corners[k]));
            for (uint32_t corner = 0; corner < 3 && k >= 2; corner++)
                SUP_PUSH(arena, triangles, corner_count, corner ? first + k + corner - 2 : first);
        }
    }
    return (sup_surface){vertex_count, corner_count / 3, vertices, triangles};
}
