// Draws strips from the runs' sketches. A run need not be at hand for that, and the camera can suit
// them all.
#include "study/gallery.h"

#include <string.h>

#include "core/npy.h"
#include "shape/obstacle.h"
#include "sim/scenery.h"
#include "sim/sketch.h"
#include "study/pictures.h"

enum { STRIP_WIDTH = 1000, FRAMES = 5, GUTTER = 2, FULL_CELLS = 8, MOST_CELLS = 72 };

static const sup_vec3 OVERLAY = {{0.86, 0.25, 0.05}}, NEGATIVE = {{0.13, 0.40, 0.80}},
                      NEUTRAL = {{0.93, 0.93, 0.92}}, POSITIVE = {{0.84, 0.19, 0.15}};

// A run that has left a sketch of each body.
typedef struct sketched {
    const sup_case *trial;
    size_t bodies;
    sup_sketch *sketches;
    size_t problem;                   // the place of its case
    const struct sketched *reference; // or NULL
} sketched;

typedef struct studio {
    sup_context *context;
    sup_arena *arena;
    const sup_plan *plan;
    const char *runs;
    sketched *rows; // the references, then the cells
    size_t count;
    int width; // of a strip; less when there are many, which keeps the page small
    sup_scenery scenery;
    sup_points recorded; // [frames][points]: a recorded reference, at the times of the sampling
} studio;

// `cell` is the run's, or one that has it as its reference.
static void add_row(studio *s, const sup_case *trial, size_t cell) {
    const sup_axis *cases = s->plan->experiment->sweep.cases;
    const sup_node *bodies = sup_node_get(trial->resolved, "bodies");
    sketched row = {trial, bodies->count, SUP_NEW(s->arena, sup_sketch, bodies->count),
                    cases ? sup_axis_place(cases, cell) : 0};
    for (size_t b = 0; b < row.bodies; b++)
        if (!sup_sketch_read(
                s->context, s->arena,
                sup_format(s->arena, "%s/%s/%s", s->runs, trial->name, bodies->items[b]->key),
                &row.sketches[b]) ||
            row.sketches[b].frames != row.sketches->frames)
            return;
    for (size_t r = 0; r < s->count; r++)
        row.reference = s->rows[r].trial == trial->reference ? &s->rows[r] : row.reference;
    s->rows[s->count++] = row;
}

static void read_rows(studio *s) {
    const sup_plan *plan = s->plan;
    size_t cells = plan->experiment->sweep.cell_count, shown = sup_size_min(cells, MOST_CELLS);
    s->width = (int)(STRIP_WIDTH * sqrt(sup_min(1.0 * FULL_CELLS / (double)shown, 1)));
    s->rows = SUP_NEW(s->arena, sketched, 2 * shown);
    for (size_t r = 0; r < plan->reference_count; r++)
        for (size_t k = 0; k < shown; k++)
            if (sup_plan_trial(plan, k * cells / shown, 0)->reference == plan->trials[r]) {
                add_row(s, plan->trials[r], k * cells / shown);
                break;
            }
    for (size_t k = 0; k < shown; k++)
        add_row(s, sup_plan_trial(plan, k * cells / shown, 0), k * cells / shown);
}

static void read_recording(studio *s) {
    const sup_node *files = sup_node_get(s->plan->experiment->recording, "probes");
    sup_sampling sampling = s->rows->trial->sampling;
    sup_array *arrays = SUP_NEW(s->arena, sup_array, files ? files->count : 0);
    for (size_t f = 0; files && f < sampling.count; f++)
        for (size_t b = 0; b < files->count; b++) {
            if (f == 0 && !sup_npy_read(s->context, s->arena, files->items[b]->text, &arrays[b]))
                arrays[b] = (sup_array){0};
            size_t points = arrays[b].shape[1],
                   frame = sup_size_min(f * sampling.reference_stride, arrays[b].shape[0] - 1);
            for (size_t p = 0; p < points; p += points / 300 + 1)
                SUP_PUSH(s->arena, s->recorded.points, s->recorded.count,
                         ((const sup_vec3 *)arrays[b].data)[frame * points + p]);
        }
}

// Obstacles are loaded again only where they differ from the last run's.
static void set_scene(studio *s, const sup_node *scene) {
    const sup_node *obstacles = sup_node_get(scene, "obstacles"),
                   *before = sup_node_get(s->scenery.scene, "obstacles");
    s->scenery.scene = scene;
    s->scenery.duration = sup_node_number(sup_node_get(scene, "time"), "step") *
                          sup_node_number(sup_node_get(scene, "time"), "steps");
    if (obstacles && before && sup_node_equal(obstacles, before))
        return;
    const sup_shape **shapes = NULL;
    sup_drive *drives = SUP_NEW(s->arena, sup_drive, obstacles ? obstacles->count : 0);
    s->scenery.obstacle_count = 0;
    for (size_t k = 0; obstacles && k < obstacles->count; k++) {
        sup_node *config = sup_node_copy(s->arena, obstacles->items[k]);
        const sup_shape *shape =
            sup_obstacle_create(s->context, s->arena, sup_node_get(config, "geometry"));
        // A resolved scene spells out every centre.
        if (shape && sup_drive_read(s->context, s->arena, config, sup_vec(0, 0, 0),
                                    &drives[s->scenery.obstacle_count]))
            SUP_PUSH(s->arena, shapes, s->scenery.obstacle_count, shape);
    }
    s->scenery.obstacles = shapes;
    s->scenery.drives = drives;
}

// The panel is as low as the motion allows, unless the scene fixes the view.
static sup_camera panel_camera(const sup_scenery *scenery, sup_arena *arena, int width) {
    sup_camera own = sup_scenery_camera(scenery, arena, 0, 0);
    if (sup_scenery_is_fixed(scenery->scene))
        return sup_scenery_camera(scenery, arena, width,
                                  (int)sup_clamp(1.0 * width * own.height / own.width, 16, 400));
    sup_box box = sup_box_empty();
    for (size_t p = 0; p < scenery->seen.count; p++)
        box = sup_box_include(
            box, sup_camera_project(&own, sup_camera_local(&own, scenery->seen.points[p])));
    double aspect = sup_clamp(sup_box_sides(box).y / sup_box_sides(box).x + 0.05, 0.4, 1);
    return sup_scenery_camera(scenery, arena, width, 8 * (int)(aspect * width / 8));
}

static sup_strip strip_create(sup_arena *arena, const char *label, size_t count, int width,
                              int height) {
    return (sup_strip){label, count, .width = width, .height = height,
                       SUP_NEW(arena, uint8_t, 3 * count * (size_t)width * (size_t)height)};
}

static uint8_t *panel_pixel(const sup_strip *strip, size_t panel, int x, int y) {
    return strip->pixels +
           3 * (((size_t)y * strip->count + panel) * (size_t)strip->width + (size_t)x);
}

// A pixel of the panel is the mean of those of the picture that it overlaps.
static void paste(const sup_strip *strip, size_t panel, const sup_picture *from) {
    for (int y = 0; y < strip->height; y++)
        for (int x = 0; x < strip->width; x++) {
            int left = x * from->width / strip->width, top = y * from->height / strip->height,
                across = ((x + 1) * from->width - 1) / strip->width + 1 - left,
                count = across * (((y + 1) * from->height - 1) / strip->height + 1 - top);
            for (size_t c = 0; c < 3; c++) {
                int sum = count / 2;
                for (int k = 0; k < count; k++)
                    sum += from->pixels[3 * (size_t)((top + k / across) * from->width + left +
                                                     k % across) +
                                        c];
                panel_pixel(strip, panel, x, y)[c] = (uint8_t)(sum / count);
            }
        }
}

static void draw(const sup_strip *strip, size_t panel, sup_arena *arena, const sup_stage *stage,
                 const sup_camera *camera) {
    const uint8_t *pixels = sup_image_bytes(arena, sup_render(arena, stage, camera));
    size_t row = 3 * (size_t)strip->width;
    for (int y = 0; y < strip->height; y++)
        memcpy(panel_pixel(strip, panel, 0, y), pixels + (size_t)y * row, row);
}

static void pose(const sketched *row, sup_arena *arena, size_t frame, sup_thing *things) {
    for (size_t b = 0; b < row->bodies; b++)
        things[b] = sup_sketch_thing(&row->sketches[b], arena, frame, row->trial->resolved, b);
}

// Draws, over all else, the outline of a simulated reference or the points of a recorded one.
static void overlay(const studio *s, const sketched *row, size_t sample, sup_arena *arena,
                    const sup_strip *strip, size_t panel, sup_stage stage,
                    const sup_camera *camera) {
    sup_sampling sampling = row->trial->sampling;
    const sketched *other = row->reference;
    if (other ? sample * sampling.reference_stride >= other->sketches->frames : !s->recorded.count)
        return;
    stage.count = other ? other->bodies : 1;
    stage.things = SUP_NEW(arena, sup_thing, stage.count);
    size_t points = s->recorded.count / sampling.count;
    if (other)
        pose(other, arena, sample * sampling.reference_stride, stage.things);
    else
        *stage.things = (sup_thing){
            SUP_THING_SURFACE, .surface = {points, 0, s->recorded.points + sample * points},
            sup_camera_local(camera, sup_box_center(stage.focus)).z / camera->focal};
    const float *cover = sup_render_cover(arena, &stage, camera).pixels;
    ptrdiff_t down = 3 * (ptrdiff_t)strip->width;
    for (int y = 1; y < strip->height - 1; y++)
        for (int x = 1; x < strip->width - 1; x++) {
            const float *at = cover + y * down + 3 * (ptrdiff_t)x;
            double edge = hypotf(at[3] - at[-3], at[down] - at[-down]),
                   ink = other ? sup_min(edge * edge, 1) : *at;
            uint8_t *pixel = panel_pixel(strip, panel, x, y);
            for (int c = 0; c < 3; c++)
                pixel[c] = (uint8_t)lround(pixel[c] + ink * (255 * OVERLAY.e[c] - pixel[c]));
        }
}

// The frames that a run was compared at, or else all, as far as it got.
static sup_sampling frames_of(const sketched *row) {
    const sup_node *scene = row->trial->resolved;
    sup_sampling sampling = row->trial->sampling;
    if (!sampling.count)
        sampling = (sup_sampling){SIZE_MAX, 1, 1,
                                  sup_node_number(sup_node_get(scene, "time"), "step") *
                                      sup_node_number(sup_node_get(scene, "output"), "every")};
    sampling.count =
        sup_size_min(sampling.count, (row->sketches->frames - 1) / sampling.stride + 1);
    return sampling;
}

// Without a camera, the run's own pictures are used.
static sup_strip motion_strip(studio *s, const sketched *row, sup_sampling sampling,
                              const sup_camera *camera) {
    const sup_case *trial = row->trial;
    size_t count = sup_size_min(sampling.count, FRAMES);
    sup_camera size =
        camera ? *camera
               : panel_camera(&s->scenery, s->arena, s->width / (int)sup_size_max(count, 3));
    sup_strip strip = strip_create(
        s->arena,
        trial->cause ? sup_format(s->arena, "%s, until it failed", trial->label) : trial->label,
        count, size.width, size.height);
    sup_arena *scratch = sup_arena_create(s->arena);
    sup_stage stage = camera ? sup_scenery_stage(&s->scenery, scratch) : (sup_stage){0};
    for (size_t k = 0; k < count; k++) {
        size_t sample =
            sampling.count <= FRAMES ? k : ((k + 1) * (sampling.count - 1) + 2) / FRAMES;
        strip.captions[k] = sup_format(s->arena, "%.4g s", (double)sample * sampling.seconds);
        sup_picture picture;
        if (camera) {
            sup_stage now =
                sup_scenery_at(&s->scenery, &stage, scratch, (double)sample * sampling.seconds);
            pose(row, scratch, sample * sampling.stride, now.things);
            draw(&strip, k, scratch, &now, camera);
            overlay(s, row, sample, scratch, &strip, k, stage, camera);
        } else if (sup_pictures_read(s->context, scratch, s->runs, trial, sample * sampling.stride,
                                     &picture)) {
            paste(&strip, k, &picture);
        }
    }
    for (size_t k = 1; k < count; k++)
        for (int y = 0; y < strip.height; y++)
            memset(panel_pixel(&strip, k, 0, y) - (ptrdiff_t)3 * GUTTER, 255, (size_t)6 * GUTTER);
    sup_arena_destroy(scratch);
    return strip;
}

// A camera that sees all the runs of the case that `first` belongs to.
static sup_camera frame_case(studio *s, const sketched *first) {
    s->scenery.seen = (sup_points){0};
    // A run that failed may have flown apart, so it is framed only if all did.
    for (int failed = 0; failed < 2 && !s->scenery.seen.count; failed++)
        for (const sketched *row = s->rows; row < s->rows + s->count; row++)
            for (size_t b = 0; b < row->bodies && row->problem == first->problem &&
                               (failed || !row->trial->cause);
                 b++)
                sup_sketch_extent(&row->sketches[b], s->arena, &s->scenery.seen);
    for (size_t p = 0; p < s->recorded.count; p++)
        SUP_PUSH(s->arena, s->scenery.seen.points, s->scenery.seen.count, s->recorded.points[p]);
    set_scene(s, first->trial->resolved);
    return panel_camera(&s->scenery, s->arena, s->width / FRAMES);
}

static void add_motions(studio *s, sup_gallery *gallery) {
    bool compared = sup_pictures_metric(&s->plan->experiment->measures) != NULL,
         own_pictures = compared || sup_pictures_suit_strips(s->plan);
    const sketched *framed = s->rows;
    sup_camera camera = frame_case(s, framed);
    const sketched *shown = NULL; // the last reference that has had a strip
    for (const sketched *row = s->rows; row < s->rows + s->count; row++) {
        if (s->plan->reference_count && !row->trial->reference)
            continue;
        if (row->problem != framed->problem)
            camera = frame_case(s, framed = row);
        set_scene(s, row->trial->resolved);
        sup_sampling sampling = frames_of(row), theirs = sampling;
        theirs.stride = sampling.reference_stride;
        if (own_pictures && row->reference && row->reference != shown)
            SUP_PUSH(s->arena, gallery->motions, gallery->motion_count,
                     motion_strip(s, shown = row->reference, theirs, NULL));
        SUP_PUSH(s->arena, gallery->motions, gallery->motion_count,
                 motion_strip(s, row, sampling, own_pictures ? NULL : &camera));
    }
    gallery->legend =
        compared ? "The pictures that were compared."
        : own_pictures
            ? "Each run's own pictures."
            : sup_format(s->arena, "One camera sees all the runs%s.%s",
                         s->plan->experiment->sweep.cases ? " of a case" : "",
                         s->recorded.count          ? " The dots are the recorded reference."
                         : s->plan->reference_count ? " The line is the reference's outline."
                                                    : "");
}

static const float *weight_colours(const sup_sketch *sketch, sup_arena *arena, size_t weight) {
    size_t count = sketch->rest.vertex_count;
    float *colours = SUP_NEW(arena, float, 3 * count);
    for (size_t k = 0; k < 3 * count; k++) {
        double w = sketch->weights[weight * count + k / 3];
        colours[k] = (float)(NEUTRAL.e[k % 3] +
                             fabs(w) * ((w < 0 ? NEGATIVE : POSITIVE).e[k % 3] - NEUTRAL.e[k % 3]));
    }
    return colours;
}

static sup_strip weight_strip(const studio *s, const sketched *row, size_t body,
                              const char *label) {
    const sup_sketch *sketch = &row->sketches[body];
    sup_arena *scratch = sup_arena_create(s->arena);
    sup_scenery scenery = {row->trial->resolved,
                           .seen = {sketch->rest.vertex_count, (sup_vec3 *)sketch->rest.vertices}};
    sup_camera camera = panel_camera(&scenery, scratch, s->width / SUP_SKETCH_WEIGHTS);
    sup_strip strip =
        strip_create(s->arena, label, sketch->weight_count, camera.width, camera.height);
    sup_thing thing = sup_scenery_body(scenery.scene, body, scratch, sketch->rest);
    sup_stage stage = sup_scenery_stage(&scenery, scratch);
    stage = (sup_stage){1, &thing, sup_vec(1, 1, 1), stage.up, stage.focus, stage.headlight};
    thing.checker = 0;
    for (size_t k = 0; k < strip.count; k++) {
        strip.captions[k] = sup_format(s->arena, "weight %u", sketch->columns[k]);
        thing.surface.colours = weight_colours(sketch, scratch, k);
        draw(&strip, k, scratch, &stage, &camera);
    }
    sup_arena_destroy(scratch);
    return strip;
}

// Runs that have the same weights share a strip.
static void add_weights(const studio *s, sup_gallery *gallery) {
    sup_hash *hashes = NULL;
    size_t hashed = 0;
    for (const sketched *row = s->rows; row < s->rows + s->count; row++)
        for (size_t b = 0; b < row->bodies; b++) {
            const sup_sketch *sketch = &row->sketches[b];
            if (!sketch->weight_count)
                continue;
            const char *body = sup_node_get(row->trial->resolved, "bodies")->items[b]->key,
                       *label = row->bodies > 1
                                    ? sup_format(s->arena, "%s: %s", row->trial->label, body)
                                    : row->trial->label;
            sup_hash hash = {0};
            sup_hash_bytes(&hash, sketch->weights,
                           sketch->weight_count * sketch->rest.vertex_count * sizeof(float));
            size_t same = 0;
            while (same < hashed && memcmp(&hashes[same], &hash, sizeof hash) != 0)
                same++;
            if (same < hashed) {
                sup_strip *strip = &gallery->weights[same];
                strip->label = sup_format(s->arena, "%s; %s", strip->label, label);
                continue;
            }
            SUP_PUSH(s->arena, hashes, hashed, hash);
            SUP_PUSH(s->arena, gallery->weights, gallery->weight_count,
                     weight_strip(s, row, b, label));
        }
}

sup_gallery sup_gallery_create(sup_context *context, sup_arena *arena, const sup_plan *plan,
                               const char *runs) {
    studio s = {context, arena, plan, runs, .scenery.bare = true};
    sup_gallery gallery = {0};
    read_rows(&s);
    if (!s.count)
        return gallery;
    read_recording(&s);
    add_motions(&s, &gallery);
    add_weights(&s, &gallery);
    if (plan->experiment->repeats > 1)
        gallery.legend = sup_format(arena, "%s Each cell shows its first seed.", gallery.legend);
    if (plan->experiment->sweep.cell_count > MOST_CELLS)
        gallery.legend = sup_format(arena, "%s Of %zu cells, %d are shown.", gallery.legend,
                                    plan->experiment->sweep.cell_count, MOST_CELLS);
    return gallery;
}
