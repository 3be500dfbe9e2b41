// Adam on batches of random rays, on ever finer grids that keep only the nodes that rays showed.
#include "train.h"

#include <string.h>

#include "core/files.h"
#include "core/random.h"
#include "core/threads.h"
#include "device/device.h"

// For each unit of the resolution, a step takes about so many samples, so that hazy scenes cost no
// more than sharp ones, and at most so many rays.
enum { SAMPLES = 256, RAYS = 32, PIECE = 64 };
enum { COARSEST = 16, CHART_EVERY = 32, SCORED_PIXELS = 1 << 21 };

// Each stage's share of the resolution, and the share of the steps by its end.
static const struct {
    double resolution, end;
} stages[] = {{0.25, 0.08}, {0.35, 0.2}, {0.5, 0.35}, {0.7, 0.55}, {1, 0.75}, {1, 1}};

// Log depths at the start. A far wall takes up the background, which would else be painted on
// whatever haze is nearest.
static const float first_depth = -4.5F;
static const float far_depth = 1;
// A row outlasts its stage if, in the second half, a sample beside it had this share of a ray's
// colour. Coarse stages ask for less, since thin parts are faint there.
static const float least_share = 0.03F;
// On the finest grids, where few rays come by each row, so does a row of this log depth.
static const float solid_depth = -1;
// Adam's rates at the start, and the part of them that is left at the end.
static const float depth_rate = 0.4F;
static const float colour_rate = 0.1F;
static const float sheen_rate = 0.03F;
static const float last_pace = 0.1F;
// The weights of the penalties, in the mean squared error of a ray. As a prior's would, they count
// for more while the fit is poor, and with noisy photographs.
static const float spread_cost = 10;
static const float depth_cost = 0.01F;
static const float colour_cost = 0.08F;
static const float sheen_cost = 0.3F;

typedef struct trainer {
    sup_context *context;
    const sup_views *views;
    sup_training plan;
    sup_surroundings about;
    size_t pieces, most_pieces; // of rays, in the next step and in any
    float error;                // the mean squared, of the last step
    sup_field_ray *rays;
    sup_ray_sample *samples;
    // The rest lasts for a stage.
    sup_arena *arena;
    sup_radiance_field field;
    sup_gathered gathered;
    sup_row *means, *squares;
    uint32_t *nodes; // of each row
    bool *kept;      // whether a row had a part in some ray's colour
} trainer;

static void begin_stage(trainer *t, sup_arena *arena, sup_radiance_field field) {
    if (t->arena)
        sup_arena_destroy(t->arena);
    size_t rows = field.row_count;
    t->arena = arena;
    t->field = field;
    t->gathered = (sup_gathered){SUP_NEW(arena, sup_row, rows), SUP_NEW(arena, float, rows)};
    t->means = SUP_NEW(arena, sup_row, rows);
    t->squares = SUP_NEW(arena, sup_row, rows);
    t->nodes = SUP_NEW(arena, uint32_t, rows);
    t->kept = SUP_NEW(arena, bool, rows);
    for (size_t n = 0; n < sup_cells_count(field.grid.nodes); n++)
        t->nodes[field.links[n]] = (uint32_t)n;
    sup_field_chart(arena, &t->field);
}

static void trace_piece(const trainer *t, size_t step, size_t piece) {
    sup_random random = sup_random_create(step, piece);
    sup_ray_sample *room = t->samples + piece * PIECE * SUP_MOST_RAY_SAMPLES;
    // It starts from nothing, or surfaces would set before the views agree on where they are.
    float tightness = spread_cost * t->error * (float)step / (float)t->plan.steps *
                      (float)(t->field.grid.cell / sup_box_size(t->field.grid.box));
    for (sup_field_ray *ray = t->rays + piece * PIECE, *end = ray + PIECE; ray < end; ray++) {
        const sup_view *view = &t->views->all[sup_random_next(&random) % t->views->training];
        int column = (int)(sup_random_uniform(&random) * view->width),
            row = (int)(sup_random_uniform(&random) * view->height);
        float backdrop[3];
        for (int c = 0; c < 3; c++)
            backdrop[c] =
                t->about.has_backdrop ? t->about.backdrop[c] : (float)sup_random_uniform(&random);
        ray->samples = room;
        sup_ray_march(&t->field, &t->about, view->eye, sup_view_direction(view, column, row),
                      sup_random_uniform(&random), ray);
        sup_ray_loss(ray, view->pixels + 4 * ((size_t)row * (size_t)view->width + (size_t)column),
                     backdrop, tightness);
        room += ray->count;
    }
}

// Adds the gradient of a penalty on the differences between neighbours, which is quadratic for
// small ones and linear for large, and of one on colours that change with the direction.
SUP_VECTORISED static void smooth_rows(const trainer *t, size_t first, size_t last) {
    const float d = depth_cost * t->error, c = colour_cost * t->error, w = sheen_cost * t->error;
    const sup_row pull = {{c, c, c, d, c, c, c, 0, c, c, c, 0, c, c, c, 0}},
                  shrink = {{0, 0, 0, 0, w, w, w, 0, w, w, w, 0, w, w, w, 0}};
    ptrdiff_t dy = t->field.grid.nodes.e[2], dx = dy * t->field.grid.nodes.e[1];
    const ptrdiff_t offsets[6] = {-dx, -dy, -1, 1, dy, dx};
    for (size_t r = first; r < last; r++) {
        if (t->gathered.weights[r] == 0)
            continue;
        const float *own = t->field.rows[r].e, *others[6];
        for (int k = 0; k < 6; k++) {
            uint32_t link = t->field.links[t->nodes[r] + offsets[k]];
            others[k] = t->field.rows[link ? link : r].e;
        }
        float *restrict gradient = t->gathered.gradients[r].e;
#pragma omp simd
        for (int e = 0; e < SUP_ROW; e++) {
            float sum = 0;
#pragma GCC unroll 6
            for (int k = 0; k < 6; k++) {
                float gap = own[e] - others[k][e];
                gap = gap < 1 ? gap : 1;
                sum += gap > -1 ? gap : -1;
            }
            gradient[e] += pull.e[e] * sum + shrink.e[e] * own[e];
        }
    }
}

// Only the rows that rays came by are moved. These decay rates need no correction for bias: the
// first step of a row is as long as its rate.
SUP_VECTORISED static void move_rows(const trainer *t, size_t first, size_t last, float pace,
                                     float share) {
    const float d = depth_rate * pace, c = colour_rate * pace, h = sheen_rate * pace;
    const sup_row rate = {{c, c, c, d, h, h, h, 0, h, h, h, 0, h, h, h, 0}};
    for (size_t r = first; r < last; r++) {
        if (t->gathered.weights[r] == 0)
            continue;
        t->kept[r] = t->kept[r] || t->gathered.weights[r] > share;
        t->gathered.weights[r] = 0;
        float *restrict value = t->field.rows[r].e, *restrict g = t->gathered.gradients[r].e,
                        *restrict mean = t->means[r].e, *restrict square = t->squares[r].e;
#pragma omp simd
        for (int e = 0; e < SUP_ROW; e++) {
            mean[e] = 0.9F * mean[e] + 0.1F * g[e];
            square[e] = 0.99F * square[e] + 0.01F * g[e] * g[e] + 1e-14F;
            value[e] -= rate.e[e] * mean[e] / sqrtf(square[e]);
            g[e] = 0;
        }
    }
}

static void take_step(trainer *t, size_t step, float share) {
    float pace = powf(last_pace, (float)step / (float)t->plan.steps);
    size_t rows = t->field.row_count, runs = rows / 1024 + 1;
#pragma omp parallel
    {
#pragma omp for schedule(dynamic)
        for (size_t piece = 0; piece < t->pieces; piece++)
            trace_piece(t, step, piece);
        for (size_t r = 0; r < t->pieces * PIECE; r++)
            sup_ray_scatter(&t->field, &t->rays[r], sup_thread_index(),
                            (size_t)omp_get_num_threads(), t->gathered);
#pragma omp barrier
#pragma omp for schedule(dynamic)
        for (size_t p = 0; p < runs; p++)
            smooth_rows(t, sup_piece_start(rows, runs, p), sup_piece_start(rows, runs, p + 1));
#pragma omp for schedule(dynamic)
        for (size_t p = 0; p < runs; p++)
            move_rows(t, sup_piece_start(rows, runs, p), sup_piece_start(rows, runs, p + 1), pace,
                      share);
    }
    size_t samples = 1;
    t->error = 0;
    for (size_t r = 0; r < t->pieces * PIECE; r++) {
        samples += t->rays[r].count;
        t->error += t->rays[r].error / (float)(t->pieces * PIECE);
    }
    t->pieces =
        sup_size_min(1 + t->pieces * SAMPLES * t->plan.resolution / samples, t->most_pieces);
}

static double cells_at(const trainer *t, size_t stage) {
    return sup_max(stages[stage].resolution * t->plan.resolution, COARSEST);
}

static void begin_with_haze(trainer *t, sup_arena *parent, sup_field_grid grid) {
    sup_arena *arena = sup_arena_create(parent);
    grid = sup_field_grid_create(grid.box, grid.shell, cells_at(t, 0));
    size_t count = sup_cells_count(grid.nodes);
    sup_radiance_field field =
        sup_field_create(arena, grid, memset(SUP_NEW(arena, uint8_t, count), 1, count));
    for (size_t n = 0; n < count; n++) {
        sup_vec3 point = sup_field_point(&grid, sup_cell_index(grid.nodes, n));
        double out = 0; // from 0 in the box to 1 at the far side of the shell
        for (int i = 0; i < 3 && grid.shell > 0; i++)
            out = sup_max(out,
                          sup_max(grid.box.min.e[i] - point.e[i], point.e[i] - grid.box.max.e[i]) /
                              (grid.shell * sup_box_sides(grid.box).e[i] / 2));
        if (field.links[n])
            field.rows[field.links[n]].e[SUP_LOG_DEPTH] =
                first_depth + (far_depth - first_depth) * (float)sup_min(out * out, 1);
    }
    begin_stage(t, arena, field);
}

// The part of the box that the kept rows need.
static sup_box kept_box(const trainer *t) {
    const sup_field_grid *grid = &t->field.grid;
    sup_box box = sup_box_empty();
    for (size_t r = 1; r < t->field.row_count; r++)
        if (t->kept[r])
            box = sup_box_include(box,
                                  sup_field_point(grid, sup_cell_index(grid->nodes, t->nodes[r])));
    for (int i = 0; i < 3; i++) {
        box.min.e[i] = sup_max(box.min.e[i] - grid->cell, grid->box.min.e[i]);
        box.max.e[i] = sup_min(box.max.e[i] + grid->cell, grid->box.max.e[i]);
    }
    return box;
}

static bool refine(trainer *t, sup_arena *parent, size_t stage) {
    sup_field_grid grid = t->field.grid;
    for (size_t r = 1; r < t->field.row_count && stages[stage].resolution == 1; r++)
        t->kept[r] = t->kept[r] || t->field.rows[r].e[SUP_LOG_DEPTH] > solid_depth;
    sup_box needed = kept_box(t);
    sup_vec3 sides = sup_box_sides(needed);
    if (!(sides.x > 0 && sides.y > 0 && sides.z > 0))
        return sup_fail(t->context, SUP_BAD_INPUT,
                        "%s: training found nothing; the images may be blank, the cameras wrong, "
                        "'steps' too few or 'bounds' beside the object",
                        t->views->path);
    if (stages[stage].resolution > stages[stage - 1].resolution)
        grid = sup_field_grid_create(grid.shell > 0 ? grid.box : needed, grid.shell,
                                     cells_at(t, stage));
    sup_arena *arena = sup_arena_create(parent);
    begin_stage(t, arena, sup_field_resample(arena, &t->field, t->kept, grid));
    return true;
}

static bool run_stages(trainer *t, sup_arena *scratch) {
    const char *task = sup_format(scratch, "training on %s", sup_path_name(t->views->path));
    size_t step = 0;
    for (size_t stage = 0; stage < SUP_COUNT(stages); stage++) {
        if (stage > 0 && !refine(t, scratch, stage))
            return false;
        size_t end = (size_t)lround(stages[stage].end * t->plan.steps), middle = (step + end) / 2;
        for (; step < end; step++) {
            sup_progress(t->context, task, step, t->plan.steps);
            take_step(t, step,
                      step < middle ? INFINITY : least_share * (float)stages[stage].resolution);
            if ((step + 1) % CHART_EVERY == 0)
                sup_field_chart(t->arena, &t->field);
        }
    }
    sup_progress(t->context, task, step, step);
    return true;
}

bool sup_field_train(sup_context *context, sup_arena *arena, const sup_views *views,
                     sup_training training, sup_trained *trained) {
    trainer t = {context, views, training, .pieces = 1,
                 .most_pieces = (size_t)training.resolution * RAYS / PIECE};
    sup_field_grid grid;
    if (!sup_survey_scene(context, views, training.bounds, &grid, &t.about))
        return false;
    sup_device_decline(context, "nerf", "training a radiance field");
    t.rays = SUP_NEW(arena, sup_field_ray, t.most_pieces * PIECE);
    t.samples = SUP_NEW(arena, sup_ray_sample, t.most_pieces * PIECE * SUP_MOST_RAY_SAMPLES);
    begin_with_haze(&t, arena, grid);
    if (!run_stages(&t, arena))
        return false;
    sup_field_chart(t.arena, &t.field);
    const sup_view *held = views->all + views->training;
    size_t held_count = views->count - views->training;
    double psnr = 0;
    for (size_t v = 0; v < held_count; v++)
        psnr += sup_survey_psnr(arena, &t.field, &t.about, &held[v], SCORED_PIXELS / held_count);
    *trained = (sup_trained){t.field,
                             sup_survey_clear(arena, &t.field, &t.about, views),
                             {(uint32_t)views->training, (uint32_t)held_count, training.steps,
                              (uint32_t)held->width, (uint32_t)held->height, views->has_test_file,
                              psnr / (double)held_count, views->up}};
    return true;
}
