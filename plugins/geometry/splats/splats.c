// Gaussian splats as a solid: where their opacity field is high, and all that this encloses.
#include <string.h>

#include "config/node.h"
#include "core/context.h"
#include "formats.h"
#include "labels.h"
#include "solid.h"

// Splats further from the solid's box than this share of its size are background.
static const double attached_reach = 0.15;
// With more than these shares of background, or of splats outside the solid, a file is a scene.
static const double most_background = 0.02, most_floaters = 0.2;
// A splat fainter than this changes no pixel.
static const float least_opacity = 1.0F / 255;

typedef struct capture {
    sup_splat_file file;
    sup_splats splats;
    sup_box crop, bounds;
    sup_mat3 turn; // from the file's coordinates to the crop's
    sup_raster occupancy;
    const sup_part *region; // or NULL
    bool *picked;           // for the body, in the file's order; only while it is made
    const char *labels;     // those that it has, in words; or NULL
    size_t floaters, haze;  // counts of splats
    double filled;          // the share of the solid that was hollow
} capture;

static bool read_crop(const sup_setup *setup, sup_box *crop) {
    const sup_node *node = sup_node_get(setup->config, "crop");
    sup_box none = sup_box_empty();
    *crop = node ? (sup_box){sup_node_vector(node, "min"), sup_node_vector(node, "max")}
                 : (sup_box){none.max, none.min};
    for (int i = 0; i < 3; i++)
        if (!(crop->min.e[i] < crop->max.e[i]))
            return sup_param_fail(setup, "crop",
                                  "the crop's 'min' is not below its 'max' in %c; give the lowest "
                                  "corner as 'min' and the highest as 'max'",
                                  'x' + i);
    return true;
}

static sup_mat3 read_turn(const sup_setup *setup) {
    sup_vec3 degrees = sup_node_vector(sup_node_get(setup->config, "crop"), "rotate");
    sup_mat3 turn = sup_mat_identity();
    for (int i = 0; i < 3; i++)
        turn = sup_mat_mul(sup_mat_rotation(sup_vec_scale(degrees.e[i] * SUP_PI / 180,
                                                          sup_vec(i == 0, i == 1, i == 2))),
                           turn);
    return turn;
}

static bool is_cropped_in(const capture *c, sup_vec3 point) {
    return sup_box_distance(c->crop, sup_mat_apply(c->turn, point)) == 0;
}

static bool is_within(const capture *c, sup_vec3 point) {
    double occupied = is_cropped_in(c, point);
    if (c->region && occupied > 0)
        c->region->vtable->occupancy(c->region->self, 1, &point, &occupied);
    return occupied >= 0.5;
}

static sup_box box_of_centers(const sup_splats *splats) {
    sup_box box = sup_box_empty();
    for (size_t s = 0; s < splats->count; s++)
        box = sup_box_include(box, splats->centers[s]);
    return box;
}

static const char *box_text(sup_arena *arena, sup_box box) {
    return sup_format(arena, "{min: [%.4g, %.4g, %.4g], max: [%.4g, %.4g, %.4g]}", box.min.x,
                      box.min.y, box.min.z, box.max.x, box.max.y, box.max.z);
}

static sup_box overlap(sup_box box, sup_box crop) {
    for (int i = 0; i < 3; i++) {
        box.min.e[i] = sup_max(box.min.e[i], crop.min.e[i]);
        box.max.e[i] = sup_min(box.max.e[i], crop.max.e[i]);
    }
    return box;
}

static double given_or_zero(const sup_setup *setup, const char *name) {
    return sup_param_given(setup, name) ? sup_param_number(setup, name) : 0;
}

static bool make_solid(const sup_setup *setup, sup_arena *scratch, capture *c) {
    const sup_splats *splats = &c->splats;
    sup_splat_set set = {splats, 0, SUP_NEW(scratch, uint32_t, splats->count)};
    for (uint32_t s = 0; s < splats->count; s++)
        if (c->picked[s] && splats->opacities[s] >= least_opacity)
            set.members[set.count++] = s;
    sup_survey survey = {0};
    if (set.count > 0 && !sup_survey_take(&survey, scratch, set, given_or_zero(setup, "cell"),
                                          given_or_zero(setup, "threshold")))
        return sup_param_fail(
            setup, "cell", "the cell does not suit the size of %s; give at %s %g", c->file.path,
            survey.cell > given_or_zero(setup, "cell") ? "least" : "most", survey.cell);
    c->bounds = sup_box_empty();
    if (survey.set.count > 0) {
        c->occupancy = survey.field;
        c->occupancy.values = SUP_NEW(setup->arena, float, sup_cells_count(survey.field.nodes));
        c->filled = sup_survey_fill(&survey, scratch, sup_param_boolean(setup, "fill"),
                                    c->occupancy.values);
        c->bounds = sup_raster_bounds(&c->occupancy, 0.5);
        if (sup_mat_trace(c->turn) == 3)
            c->bounds = overlap(c->bounds, c->crop);
        if (c->region)
            c->bounds = overlap(c->bounds, c->region->vtable->bounds(c->region->self));
    }
    if (!(sup_box_size(c->bounds) > 0))
        return sup_param_fail(setup, "threshold", "%s: its splats make no solid; %s", c->file.path,
                              sup_param_given(setup, "threshold")
                                  ? "give a lower 'threshold'"
                                  : "they are transparent, or have no size");
    c->floaters = survey.floaters;
    c->haze = survey.haze;
    sup_param_or(setup, "cell", survey.cell);
    sup_param_or(setup, "threshold", survey.threshold);
    return true;
}

// Puts the rows that do not move last. Each group keeps its order.
static void sort_rows(sup_arena *arena, const sup_splats *splats, const bool *moves, void *rows,
                      size_t width) {
    char *front = rows, *still = SUP_NEW(arena, char, (splats->count - splats->moving) * width),
         *back = still;
    for (size_t s = 0; s < splats->count; s++) {
        char **to = moves[s] ? &front : &back;
        memmove(*to, (char *)rows + s * width, width);
        *to += width;
    }
    memcpy(front, still, (size_t)(back - still));
}

static void choose_moving(sup_arena *scratch, capture *c) {
    sup_splats *splats = &c->splats;
    bool *moves = SUP_NEW(scratch, bool, splats->count);
    double reach = attached_reach * sup_box_size(c->bounds);
    for (size_t s = 0; s < splats->count; s++) {
        moves[s] = c->picked[s] && sup_box_distance(c->bounds, splats->centers[s]) <= reach;
        splats->moving -= !moves[s];
    }
    if (splats->moving == splats->count)
        return;
    sort_rows(scratch, splats, moves, c->file.centers, sizeof(sup_vec3));
    sort_rows(scratch, splats, moves, c->file.scales, 3 * sizeof(float));
    sort_rows(scratch, splats, moves, c->file.rotations, 4 * sizeof(float));
    sort_rows(scratch, splats, moves, c->file.opacities, sizeof(float));
    sort_rows(scratch, splats, moves, c->file.harmonics,
              3 * sup_harmonics_count(splats->degree) * sizeof(float));
}

static void note_doubts(const sup_setup *setup, sup_arena *scratch, const capture *c) {
    const char *name = sup_path_name(c->file.path);
    double count = (double)c->splats.count;
    if (c->file.count + c->file.faint < c->file.stated)
        sup_note(setup->context, "%s: splats that are not finite are left out: %zu of %zu", name,
                 c->file.stated - c->file.count - c->file.faint, c->file.stated);
    if (!sup_param_given(setup, "crop") && !c->region && !sup_param_given(setup, "labels") &&
        (count - (double)c->splats.moving > most_background * count ||
         (double)c->floaters > most_floaters * count))
        sup_note(setup->context,
                 "%s looks like a scene with a background, so its densest part is taken for the "
                 "body; to choose, set 'crop', starting from %s",
                 name, box_text(scratch, c->bounds));
}

// Those that the crop, the region and the labels all take.
static bool pick(const sup_setup *setup, sup_arena *scratch, capture *c) {
    size_t count = c->splats.count, cropped = 0, placed = 0, picked = 0;
    c->picked = SUP_NEW(scratch, bool, count);
    for (size_t s = 0; s < count; s++) {
        cropped += is_cropped_in(c, c->splats.centers[s]);
        placed += c->picked[s] = is_within(c, c->splats.centers[s]);
    }
    if (placed == 0)
        return sup_param_fail(setup, cropped ? "region" : "crop",
                              "no splat of %s is within the %s; in the file's coordinates they "
                              "span %s",
                              c->file.path,
                              !cropped          ? "crop"
                              : cropped < count ? "crop and the region"
                                                : "region",
                              box_text(scratch, box_of_centers(&c->splats)));
    if (!sup_labels_pick(setup, &c->file, c->picked, &c->labels))
        return false;
    for (size_t s = 0; s < count; s++)
        picked += c->picked[s];
    return picked > 0 ||
           sup_param_fail(setup, "labels",
                          "no splat with these labels is within the %s; widen or remove it",
                          c->region ? "region" : "crop");
}

static bool read_file(const sup_setup *setup, sup_arena *scratch, capture *c) {
    sup_splat_file *file = &c->file;
    *file = (sup_splat_file){setup->context, setup->arena, sup_arena_create(scratch),
                             sup_param_text(setup, "path")};
    file->least_opacity = given_or_zero(setup, "min_opacity");
    file->label_property = sup_node_text(setup->config, "label_property");
    if (!sup_file_read(setup->context, file->scratch, file->path, &file->content) ||
        !sup_splat_file_parse(file))
        return sup_param_fail(setup, "path", "%s", sup_context_error(setup->context));
    if (file->count == 0)
        return sup_param_fail(setup, "min_opacity",
                              "every splat of %s is fainter than %g; give less", file->path,
                              file->least_opacity);
    c->splats = sup_splat_file_splats(file);
    bool picked = pick(setup, scratch, c);
    sup_arena_destroy(file->scratch);
    return picked;
}

static void *create(const sup_setup *setup) {
    capture *c = SUP_NEW(setup->arena, capture, 1);
    size_t regions = 0;
    if (!read_crop(setup, &c->crop))
        return NULL;
    const sup_part *region = sup_param_geometries(setup, "region", &regions);
    if (!region)
        return NULL;
    c->region = regions ? region : NULL;
    c->turn = read_turn(setup);
    sup_arena *scratch = sup_arena_create(setup->arena);
    bool made = read_file(setup, scratch, c) && make_solid(setup, scratch, c);
    if (made) {
        choose_moving(scratch, c);
        note_doubts(setup, scratch, c);
        c->splats.count =
            sup_param_boolean(setup, "background") ? c->splats.count : c->splats.moving;
    }
    sup_arena_destroy(scratch);
    return made ? c : NULL;
}

static sup_box bounds(const void *self) { return ((const capture *)self)->bounds; }

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    const capture *c = self;
    for (size_t p = 0; p < count; p++)
        occupied[p] = sup_box_distance(c->bounds, points[p]) == 0 && is_within(c, points[p])
                          ? sup_clamp(sup_raster_value(&c->occupancy, points[p]), 0, 1)
                          : 0;
}

static double reach(const void *self, sup_vec3 direction) {
    const capture *c = self;
    double of_box = 0;
    for (int i = 0; i < 3; i++)
        of_box += sup_max(direction.e[i] * c->bounds.min.e[i], direction.e[i] * c->bounds.max.e[i]);
    return sup_min(of_box, sup_raster_reach(&c->occupancy, 0.5, direction));
}

static sup_contents contents(const void *self, sup_arena *arena) {
    const capture *c = self;
    const sup_splats *splats = &c->splats;
    const char **facts = SUP_NEW(arena, const char *, 6), **fact = facts,
               **warnings = SUP_NEW(arena, const char *, 6), **warning = warnings;
    double opacity = 0;
    for (size_t s = 0; s < splats->count; s++)
        opacity += splats->opacities[s] / (double)splats->count;
    *fact++ = sup_format(arena, "format: %s", c->file.format);
    *fact++ = sup_format(arena, "degree: %d, of its harmonics", splats->degree);
    *fact++ = sup_format(arena, "opacity: %.3f on average", opacity);
    *fact++ = sup_format(arena, "cell: %g", c->occupancy.axes.e[0][0]);
    if (c->labels)
        *fact++ = sup_format(arena, "labels: %s", c->labels);
    if (c->filled >= 0.1)
        *warning++ = sup_format(
            arena,
            "it is hollow, and filling makes %.0f%% of its volume; 'fill: false' keeps the shell",
            100 * c->filled);
    if (c->floaters + c->haze)
        *warning++ = sup_format(arena,
                                "%zu floaters and %zu oversized splats are drawn, but left out of "
                                "the solid",
                                c->floaters, c->haze);
    if (splats->moving < splats->count)
        *warning++ = sup_format(arena, "%zu splats are away from the body, and stay still",
                                splats->count - splats->moving);
    if (c->file.stated_degree > splats->degree)
        *warning++ = "harmonics beyond degree 3 are not read";
    if (c->file.has_extensions)
        *warning++ = "its SPZ extensions are not read, so check which way is up";
    return (sup_contents){c->file.stated, "splats", box_of_centers(splats),
                          warnings,       facts,    c->file.up};
}

static sup_splats splats_of(const void *self) { return ((const capture *)self)->splats; }

static const sup_param crop_keys[] = {
    {"min", SUP_VECTOR, NULL, NULL, NULL, "the lowest corner", SUP_REQUIRED},
    {"max", SUP_VECTOR, NULL, NULL, NULL, "the highest corner", SUP_REQUIRED},
    {"rotate", SUP_VECTOR, NULL, NULL, "deg",
     "for a tilted capture: the box is in the coordinates that this turn, about x, y and z in that "
     "order, gives the file"},
    {0}};

static const sup_param params[] = {
    {"path", SUP_PATH, NULL, NULL, NULL, "a 3DGS PLY, compressed PLY, .splat or .spz file",
     SUP_REQUIRED},
    {"crop", SUP_GROUP, NULL, NULL, NULL,
     "a box about the body, in the file's coordinates; splats outside it are drawn, and stay still",
     0, crop_keys},
    {"region", SUP_PLUGIN, NULL, "geometry", NULL,
     "as 'crop', but any geometry, in the file's coordinates"},
    {"labels", SUP_INTEGER, NULL, NULL, NULL, "only splats with one of these labels make the body",
     SUP_LIST},
    {"label_property", SUP_TEXT, NULL, NULL, NULL,
     "the property of a PLY that has the labels; by default one with a usual name, as 'label' or "
     "'object_id'"},
    {"label_file", SUP_PATH, NULL, NULL, NULL,
     "in its place: a .npy or text file with a whole number for each splat, in the capture's "
     "order"},
    {"background", SUP_BOOLEAN, "true", NULL, NULL,
     "whether the splats that stay still are drawn; of the bodies from one file, the first draws "
     "them for all"},
    {"min_opacity", SUP_NUMBER, NULL, "[0, 1]", NULL, "fainter splats are left out altogether"},
    {"threshold", SUP_NUMBER, NULL, "(0, inf)", NULL,
     "the summed opacity at which material begins; by default 0.3, or less for faint splats"},
    {"cell", SUP_NUMBER, NULL, "(0, inf)", NULL,
     "the spacing of the opacity field, in the file's units; by default about a million cells "
     "cover the body"},
    {"fill", SUP_BOOLEAN, "true", NULL, NULL, "whether what the splats enclose is material too"},
    {0}};

static const sup_geometry_vtable vtable = {bounds,
                                           occupancy,
                                           .reach = reach,
                                           .recognises = sup_splats_recognises,
                                           .contents = contents,
                                           .splats = splats_of};

const sup_plugin sup_geometry_splats = {
    SUP_PLUGIN_HEAD,
    .kind = "geometry",
    .name = "splats",
    .summary = "Gaussian splats from a PLY, .splat or .spz file, with what they enclose",
    .citation = "Xie, Zong, Qiu, Li, Feng, Yang and Jiang 2024, PhysGaussian",
    .params = params,
    .offers = SUP_BOUNDED,
    .create = create,
    SUP_VTABLE(vtable)};
