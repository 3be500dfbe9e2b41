// A point cloud as a solid: what a scan's points wind about (Barill et al. 2018), a shell about
// them, or the volume that they are samples of.
#include "../primitive.h"
#include "formats.h"
#include "math/bvh.h"
#include "vicinity.h"

// A larger cloud is thinned to find its solid; all its points are still displayed.
enum { LEAST_POINTS = 4, MOST_POINTS = 60000, LEAST_COARSE = 800 };

// Of the longest side, as for a mesh.
static const double sheet_thickness = 0.02;
// A surface's roughness is below the first, and a volume's above the second.
static const double smooth = 0.22, rough = 0.35;

typedef struct cloud {
    sup_point_file file;
    sup_box bounds; // of the points
    size_t used;
    double spacing;
    bool has_normals, is_volume, is_rough;
    sup_raster field;
    sup_surface tiles;
    sup_bvh bvh;
    double closure;
    double thickness; // 0 if it is filled
} cloud;

static void lay_tiles(cloud *c, sup_vicinity *points, sup_arena *arena) {
    sup_vicinity_orient(points, c->file.scratch);
    c->tiles = sup_vicinity_tiles(points, arena);
    c->bvh = sup_bvh_create(arena, c->tiles);
    c->closure = sup_bvh_closure(&c->bvh, c->tiles);
    c->used = points->count;
    c->spacing = points->usual_radius * sqrt(SUP_PI / (double)points->neighbours);
}

// Noise that is wider than the spacing makes a scan look like a volume, until it is averaged out.
// Lays the tiles if the cloud then is a closed surface.
static bool closes_when_averaged(cloud *c, const sup_vicinity *points, sup_arena *arena) {
    for (sup_vicinity fewer = *points; fewer.count / 3 >= LEAST_COARSE;) {
        fewer = sup_vicinity_create(c->file.scratch, points->count, points->points, NULL,
                                    fewer.count / 3, true);
        if (fewer.roughness < smooth) {
            lay_tiles(c, &fewer, arena);
            return c->closure >= 0.75;
        }
    }
    return false;
}

static void fill_volume(cloud *c, const sup_vicinity *points, sup_shares shares, sup_arena *arena) {
    c->is_volume = true;
    c->field = sup_vicinity_field(points, shares.volumes, arena, &c->is_rough);
    c->used = points->count;
    c->spacing = cbrt(sup_quantile(c->file.scratch, points->count, shares.volumes, 0.5));
}

static void find_solid(const sup_setup *setup, cloud *c, sup_vicinity *points) {
    const char *samples = sup_param_text(setup, "samples");
    bool as_volume = sup_string_equal(samples, "volume"),
         as_surface = sup_string_equal(samples, "surface") || sup_param_given(setup, "thickness");
    c->has_normals = points->has_normals;
    bool plain = points->has_normals || points->roughness < smooth,
         may_fill = as_volume || (!as_surface && !plain && points->roughness > rough);
    sup_shares shares = may_fill ? sup_vicinity_shares(points, c->file.scratch) : (sup_shares){0};
    bool is_deep = as_volume || shares.deep_share > 0.02;
    if (!is_deep && !plain && closes_when_averaged(c, points, setup->arena))
        return;
    if (is_deep || (may_fill && points->unevenness < 1.6))
        fill_volume(c, points, shares, setup->arena);
    else
        lay_tiles(c, points, setup->arena);
}

static void choose_thickness(const sup_setup *setup, cloud *c, const char *name) {
    bool given = sup_param_given(setup, "thickness"), is_sheet = !given && c->closure < 0.5;
    double thickness =
        sup_number_round(sup_max(sheet_thickness * sup_box_size(c->bounds), c->spacing), 2);
    c->thickness = sup_param_or(setup, "thickness", is_sheet ? thickness : 0);
    if (is_sheet)
        sup_note(setup->context,
                 "%s is a scan that encloses nothing, as one from a single side, so it is given a "
                 "thickness of %g; set 'thickness' to change that",
                 name, c->thickness);
    else if (!given && c->closure < 0.8)
        sup_note(setup->context,
                 "%s is a scan with large gaps, and is filled as if they were closed; set "
                 "'thickness' to make it a hollow shell",
                 name);
}

static bool load(const sup_setup *setup, cloud *c) {
    sup_point_file *file = &c->file;
    if (!sup_point_file_read(file))
        return false;
    c->bounds = sup_box_empty();
    for (size_t p = 0; p < file->count; p++)
        c->bounds = sup_box_include(c->bounds, file->points[p]);
    sup_vicinity points = sup_vicinity_create(file->scratch, file->count, file->points,
                                              file->normals, MOST_POINTS, false);
    if (points.count < LEAST_POINTS)
        return sup_point_file_fail(file,
                                   "it has only %zu distinct point%s; a solid needs at least %d",
                                   points.count, points.count > 1 ? "s" : "", LEAST_POINTS);
    if (!(points.usual_radius > 1e-30 + 1e-12 * sup_box_size(c->bounds)))
        return sup_point_file_fail(
            file, "its points are %.2g apart in a box of %.2g, beyond what can be computed",
            points.usual_radius, sup_box_size(c->bounds));
    find_solid(setup, c, &points);
    return !c->is_volume || isfinite(sup_raster_reach(&c->field, 0.5, sup_vec(1, 0, 0))) ||
           sup_point_file_fail(file, "its points are too scattered to fill a volume; remove the "
                                     "strays, or set 'thickness' to make a shell of them");
}

static void *create(const sup_setup *setup) {
    const char *path = sup_param_text(setup, "path");
    if (sup_string_equal(sup_param_text(setup, "samples"), "volume") &&
        sup_param_given(setup, "thickness"))
        return sup_param_fail(
            setup, "thickness",
            "samples of a volume take no 'thickness'; remove it, or set 'samples: surface'");
    cloud *c = SUP_NEW(setup->arena, cloud, 1);
    c->file = (sup_point_file){setup->context, setup->arena, sup_arena_create(setup->arena), path};
    bool loaded = load(setup, c);
    sup_arena_destroy(c->file.scratch);
    if (!loaded)
        return sup_param_fail(setup, "path", "%s", sup_context_error(setup->context));
    if (!c->is_volume)
        choose_thickness(setup, c, sup_path_name(path));
    else if (c->is_rough)
        sup_note(setup->context,
                 "%s is taken as samples of a volume, but few lie deep within it, so its volume "
                 "is rough; set 'samples: surface' if it is a scan",
                 sup_path_name(path));
    return c;
}

static double reach(const void *self, sup_vec3 direction) {
    const cloud *c = self;
    if (c->is_volume)
        return sup_raster_reach(&c->field, 0.5, direction);
    double furthest = -INFINITY, of_box = 0;
    for (size_t v = 0; v < c->tiles.vertex_count; v++)
        furthest = sup_max(furthest, sup_vec_dot(c->tiles.vertices[v], direction));
    for (int i = 0; i < 3; i++)
        of_box += direction.e[i] * (direction.e[i] > 0 ? c->bounds.max : c->bounds.min).e[i];
    return c->thickness > 0 ? furthest + c->thickness / 2 * sup_vec_norm(direction)
                            : sup_min(furthest, of_box);
}

static sup_box bounds(const void *self) { return sup_primitive_bounds(reach, self); }

static double occupancy_at(const cloud *c, sup_vec3 point) {
    if (c->is_volume)
        return sup_clamp(sup_raster_value(&c->field, point), 0, 1);
    if (c->thickness > 0)
        return sup_bvh_nearest(&c->bvh, point, c->thickness / 2).distance <= c->thickness / 2;
    // It is near -1 within a scan whose normals face inward.
    return sup_box_distance(c->bounds, point) > 0
               ? 0
               : sup_min(fabs(sup_bvh_winding(&c->bvh, point)), 1);
}

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    for (size_t p = 0; p < count; p++)
        occupied[p] = occupancy_at(self, points[p]);
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    const cloud *c = self;
    for (size_t p = 0; p < count; p++) {
        sup_nearest nearest = sup_bvh_nearest(&c->bvh, points[p], INFINITY);
        distances[p] = nearest.distance - c->thickness / 2;
        normals[p] = nearest.distance > 1e-9 * c->thickness ? sup_vec_unit(nearest.offset)
                                                            : nearest.face_normal;
    }
}

// Only a shell has a distance of its own.
static unsigned offers(const void *self) {
    return SUP_BOUNDED | (((const cloud *)self)->thickness > 0 ? SUP_DISTANCE : 0U);
}

static sup_surface surface(const void *self, sup_arena *arena) {
    const sup_point_file *file = &((const cloud *)self)->file;
    return (sup_surface){file->count, 0, file->points, NULL, file->colours};
}

static sup_contents contents(const void *self, sup_arena *arena) {
    const cloud *c = self;
    const sup_point_file *file = &c->file;
    const char **facts = SUP_NEW(arena, const char *, 6), **fact = facts,
               **warnings = SUP_NEW(arena, const char *, 3), **warning = warnings;
    *fact++ = c->is_volume ? "samples: of a volume"
                           : sup_format(arena, "samples: of a surface, %.0f%% closed",
                                        100 * sup_min(c->closure, 1));
    *fact++ = sup_format(arena, "spacing: %.3g, among the %zu points that make the solid",
                         c->spacing, c->used);
    if (!c->is_volume)
        *fact++ = c->has_normals ? "normals: from the file" : "normals: estimated";
    if (file->colours)
        *fact++ = "colours: from the file";
    // Eastings and northings, with a height.
    sup_vec3 center = sup_box_center(c->bounds);
    bool on_map = sup_min(fabs(center.x), fabs(center.y)) > 1e5 && fabs(center.z) < 1e4;
    if (on_map)
        *fact++ = "up: +z, as these look like a map's coordinates";
    if (file->count < file->stated)
        *warning++ = sup_format(arena, "%zu of its %zu points are not finite, and are left out",
                                file->stated - file->count, file->stated);
    if (c->used < 200)
        *warning++ = "it has so few points that its shape is a guess";
    return (sup_contents){file->count, "points", c->bounds, warnings, facts, sup_vec(0, 0, on_map)};
}

static const sup_param params[] = {
    {"path", SUP_PATH, NULL, NULL, NULL, "a PLY, PCD, XYZ, PTS, CSV or NPY file", SUP_REQUIRED},
    {"samples", SUP_CHOICE, "auto", "auto|surface|volume", NULL,
     "what the points are samples of; auto tells it from how they lie"},
    {"thickness", SUP_NUMBER, NULL, "[0, inf)", NULL,
     "makes a surface a shell this thick, in the file's units, or fills it if 0; by default 2% of "
     "the longest side or one spacing for a scan that encloses nothing, and otherwise 0"},
    {0}};

static const sup_geometry_vtable vtable = {bounds,
                                           occupancy,
                                           distance,
                                           reach,
                                           surface,
                                           sup_points_recognises,
                                           .contents = contents,
                                           .offers = offers};

const sup_plugin sup_geometry_points = {
    SUP_PLUGIN_HEAD,
    .kind = "geometry",
    .name = "points",
    .summary = "a scan of a surface, or samples of a volume, from a PLY, PCD, XYZ, CSV or NPY file",
    .citation = "Barill, Dickson, Schmidt, Levin and Jacobson 2018, Fast Winding Numbers for Soups "
                "and Clouds",
    .params = params,
    .offers = SUP_BOUNDED | SUP_DISTANCE,
    .create = create,
    SUP_VTABLE(vtable)};
