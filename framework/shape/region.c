// Points and planes of the material in a region.
#include "shape/region.h"

#include "math/cloud.h"
#include "shape/skin.h"
#include "shape/voxels.h"

enum { MOST_LATTICE_POINTS = 2000000 };

double sup_region_slack(const sup_solid *solid) {
    // Far from the origin, coordinates are coarser than the body's size suggests.
    return 1e-10 * solid->size + 1e-15 * sup_vec_norm(sup_box_center(solid->bounds));
}

sup_vec3 sup_points_center(const sup_solid *solid, sup_points points) {
    sup_vec3 mean = sup_cloud_moments(points.count, points.points).mean;
    double scale = pow(10, 6 - floor(log10(solid->size)));
    return sup_vec(round(mean.x * scale) / scale + 0, round(mean.y * scale) / scale + 0,
                   round(mean.z * scale) / scale + 0);
}

sup_points sup_points_section(const sup_solid *solid, sup_arena *arena, sup_points points) {
    if (!sup_is_plane(solid))
        return points;
    sup_points flat = {points.count, SUP_NEW(arena, sup_vec3, points.count)};
    for (size_t p = 0; p < points.count; p++)
        flat.points[p] = sup_section_point(solid, points.points[p]);
    return flat;
}

void sup_region_filter(const sup_solid *solid, const sup_shape *region, sup_points *points) {
    size_t kept = 0;
    double slack = sup_region_slack(solid);
    for (size_t p = 0; p < points->count; p++) {
        bool inside = false;
        if (sup_box_distance(region->bounds, points->points[p]) <= slack)
            sup_shape_covers(region, slack, 1, &points->points[p], &inside);
        if (inside)
            points->points[kept++] = points->points[p];
    }
    points->count = kept;
}

static void keep_material(const sup_solid *solid, const sup_shape *region, sup_points *points) {
    if (region)
        sup_region_filter(solid, region, points);
    sup_region_filter(solid, ((const sup_voxels *)solid)->shape, points);
}

// The part of `box` within `limit`; flat on the nearest face of `limit` where they are apart.
static sup_box clip(sup_box box, sup_box limit) {
    for (int i = 0; i < 3; i++) {
        box.min.e[i] = sup_clamp(box.min.e[i], limit.min.e[i], limit.max.e[i]);
        box.max.e[i] = sup_clamp(box.max.e[i], limit.min.e[i], limit.max.e[i]);
    }
    return box;
}

static sup_points cell_centres(const sup_lattice *lattice, sup_arena *arena) {
    size_t count = sup_cells_count(lattice->cells);
    sup_points centres = {count, SUP_NEW(arena, sup_vec3, count)};
    for (size_t c = 0; c < count; c++)
        centres.points[c] =
            sup_box_center(sup_lattice_cell(lattice, sup_cell_index(lattice->cells, c)));
    return centres;
}

sup_points sup_region_points(const sup_solid *solid, const sup_shape *region, sup_arena *arena,
                             size_t wanted) {
    sup_box box = clip(region->bounds, sup_section_bounds(solid));
    sup_points found = {0};
    double cells = (double)wanted;
    // Where the material fills little of the box, close in on it and look more finely.
    for (int pass = 0; pass < 4 && found.count < wanted / 2; pass++) {
        sup_lattice lattice = sup_lattice_create(box, cells);
        sup_points points = cell_centres(&lattice, arena);
        keep_material(solid, region, &points);
        found = points.count > found.count ? points : found;
        sup_box around = sup_box_empty();
        sup_vec3 sides = sup_lattice_sides(&lattice);
        for (size_t p = 0; p < points.count; p++)
            around = sup_box_include(
                sup_box_include(around, sup_vec_step(points.points[p], -1.5, sides)),
                sup_vec_step(points.points[p], 1.5, sides));
        around = points.count ? clip(around, box) : box;
        for (int i = 0; i < 3; i++)
            cells *= sides.e[i] > 0 ? sup_box_sides(around).e[i] / sup_box_sides(box).e[i] : 1;
        cells = sup_clamp(cells * (double)wanted / ((double)points.count + 1), (double)wanted, 1e5);
        box = around;
    }
    if (found.count > 0)
        return found;
    // A region that touches a slanted face, or a few vertices, holds no volume.
    found = sup_solid_skin(solid, arena).points;
    sup_region_filter(solid, region, &found);
    return found;
}

bool sup_region_lattice(const sup_solid *solid, const sup_shape *region, sup_arena *arena,
                        double spacing, sup_points *points) {
    sup_box bounds = sup_section_bounds(solid);
    sup_box box = region ? clip(region->bounds, bounds) : bounds;
    sup_vec3 first, count;
    for (int i = 0; i < 3; i++) {
        first.e[i] = floor((box.min.e[i] - bounds.min.e[i]) / spacing);
        count.e[i] = floor((box.max.e[i] - bounds.min.e[i]) / spacing + 1e-6) - first.e[i] + 1;
    }
    if (!(count.x * count.y * count.z <= MOST_LATTICE_POINTS))
        return false;
    sup_index3 cells = {{(int)count.x, (int)count.y, (int)count.z}};
    *points =
        (sup_points){sup_cells_count(cells), SUP_NEW(arena, sup_vec3, sup_cells_count(cells))};
    for (size_t p = 0; p < points->count; p++) {
        sup_index3 at = sup_cell_index(cells, p);
        points->points[p] = sup_vec_step(bounds.min, spacing,
                                         sup_vec_add(first, sup_vec(at.e[0], at.e[1], at.e[2])));
    }
    keep_material(solid, region, points);
    return true;
}

static bool has_face(const sup_solid *solid, const sup_shape *region, int axis, double at) {
    sup_box box = clip(region->bounds, sup_section_bounds(solid));
    box.min.e[axis] = box.max.e[axis] = at;
    // A round region touches the face of its box at a point or along a line, never at two points
    // of a diagonal and one beside it.
    sup_vec3 center = sup_box_center(box), step = sup_vec_scale(0.1, sup_box_sides(box)),
             aside = center;
    aside.e[(axis + 1) % 3] += step.e[(axis + 1) % 3];
    sup_points points = {3,
                         (sup_vec3[]){sup_vec_add(center, step), sup_vec_sub(center, step), aside}};
    sup_region_filter(solid, region, &points);
    return points.count == 3;
}

void sup_region_planes(const sup_solid *solid, const sup_shape *region, sup_arena *arena,
                       sup_planes *planes) {
    double least_gap = 1e-5 * solid->size;
    for (int face = 0; face < 2 * solid->dimensions; face++) {
        int i = face / 2;
        double at = face % 2 ? region->bounds.max.e[i] : region->bounds.min.e[i];
        bool is_new =
            at > solid->bounds.min.e[i] + least_gap && at < solid->bounds.max.e[i] - least_gap;
        size_t place = 0;
        for (size_t k = 0; k < planes->count[i]; k++) {
            is_new = is_new && fabs(planes->at[i][k] - at) > least_gap;
            place += planes->at[i][k] < at;
        }
        if (!is_new || !has_face(solid, region, i, at))
            continue;
        double *sorted = SUP_NEW(arena, double, planes->count[i] + 1);
        for (size_t k = 0; k < planes->count[i]; k++)
            sorted[k + (k >= place)] = planes->at[i][k];
        sorted[place] = at;
        planes->at[i] = sorted;
        planes->count[i]++;
    }
}
