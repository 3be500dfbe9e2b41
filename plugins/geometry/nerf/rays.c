// Volume rendering by even steps over the grid, and its adjoint.
#include "rays.h"

#include "core/memory.h"

enum { SLAB = 4 }; // planes of nodes that stay together in a share

static const float step_cells = 0.7F;
static const float least_light = 0.005F;
// In half-sides of the box: where an endless scene is taken to end.
static const double horizon = 64;

// A ray in half-sides from the box's centre, and the map from there to the grid.
typedef struct course {
    sup_vec3 origin, direction, scale, middle;
    double shell;
} course;

// The place at a distance, and the distance that moves it by one cell. Returns the longest leap.
SUP_KERNEL int locate(const course *c, double t, double cell, float *at, double *pace) {
    sup_vec3 p = sup_vec_step(c->origin, t, c->direction);
    int most = UINT8_MAX;
    *pace = cell;
    if (c->shell > 0) {
        int axis = fabs(p.x) > fabs(p.y) ? 0 : 1;
        axis = fabs(p.z) > fabs(p.e[axis]) ? 2 : axis;
        double norm = fabs(p.e[axis]);
        if (norm > 1) {
            double r = 1 / norm, gain = r * (1 + c->shell - c->shell * r),
                   change = r * r * (2 * c->shell * r - 1 - c->shell) * r * p.e[axis] *
                            c->direction.e[axis];
            sup_vec3 speed = sup_vec_step(sup_vec_scale(gain, c->direction), change, p);
            for (int i = 0; i < 3; i++)
                speed.e[i] *= c->scale.e[i];
            *pace = sup_min(1 / sup_vec_norm(speed), 0.25 * norm / sup_vec_norm(c->direction));
            p = sup_vec_scale(gain, p);
            most = 3; // the pace changes on the way
        }
    }
    for (int i = 0; i < 3; i++)
        at[i] = (float)(c->middle.e[i] + c->scale.e[i] * p.e[i]);
    return most;
}

static course plot(const sup_field_grid *grid, const sup_surroundings *about, sup_vec3 origin,
                   sup_vec3 direction, double *span) {
    course c = {.shell = grid->shell};
    span[0] = about->near;
    span[1] = INFINITY;
    for (int i = 0; i < 3; i++) {
        double center = sup_box_center(grid->box).e[i], half = sup_box_sides(grid->box).e[i] / 2;
        c.origin.e[i] = (origin.e[i] - center) / half;
        c.direction.e[i] = direction.e[i] / half;
        c.scale.e[i] = half / grid->cell;
        c.middle.e[i] = 0.5 * (grid->nodes.e[i] - 1);
        double reach = grid->shell > 0 ? horizon * half : c.middle.e[i] * grid->cell,
               low = sup_max(center - reach, about->extent.min.e[i]) - origin.e[i],
               high = sup_min(center + reach, about->extent.max.e[i]) - origin.e[i],
               rate = direction.e[i] != 0 ? direction.e[i] : 1e-100;
        span[0] = sup_max(span[0], (rate > 0 ? low : high) / rate);
        span[1] = sup_min(span[1], (rate > 0 ? high : low) / rate);
    }
    return c;
}

SUP_KERNEL void shade(const sup_radiance_field *field, const float *at, float along,
                      sup_field_ray *ray) {
    sup_stencil stencil = sup_field_stencil(field, at);
    sup_row row;
    sup_field_mix(field, &stencil, &row);
    float raw = row.e[SUP_LOG_DEPTH];
    if (raw <= sup_faint_depth)
        return;
    sup_ray_sample *s = &ray->samples[ray->count++];
    float depth = step_cells * expf(raw < sup_greatest_depth ? raw : sup_greatest_depth);
    sup_row_colour(&row, ray->direction, s->value, s->slope);
    s->value[3] = depth;
    s->light = ray->light * expf(-depth);
    s->weight = ray->light - s->light;
    s->along = along;
    ray->light = s->light;
    for (int i = 0; i < 3; i++) {
        s->at[i] = at[i];
        ray->colour[i] += s->weight * s->value[i];
    }
}

SUP_VECTORISED void sup_ray_march(const sup_radiance_field *field, const sup_surroundings *about,
                                  sup_vec3 origin, sup_vec3 direction, double phase,
                                  sup_field_ray *ray) {
    const sup_field_grid *grid = &field->grid;
    *ray = (sup_field_ray){ray->samples,
                           0,
                           {(float)direction.x, (float)direction.y, (float)direction.z},
                           .light = 1,
                           .depth = INFINITY};
    double span[2], pace = 0;
    course c = plot(grid, about, origin, direction, span);
    // No ray is longer than this, unless rounding keeps it from advancing.
    float at[3], along = 0,
                 longest = 4 * (float)(grid->nodes.e[0] + grid->nodes.e[1] + grid->nodes.e[2]);
    locate(&c, span[0], grid->cell, at, &pace);
    double t = span[0] + phase * step_cells * pace;
    while (t < span[1] && along < longest && ray->light > least_light &&
           ray->count < SUP_MOST_RAY_SAMPLES) {
        int most = locate(&c, t, grid->cell, at, &pace);
        ptrdiff_t cell = sup_field_cell(grid, at);
        int leap = cell < 0 ? 1 : field->leaps[cell];
        if (leap == 0) {
            shade(field, at, along, ray);
            ray->depth = ray->light < 0.5F ? sup_min(ray->depth, t) : ray->depth;
        }
        leap = leap < most ? leap : most;
        float moved = step_cells * (leap > 1 ? ceilf((float)(leap - 1) / step_cells) : 1);
        along += moved;
        t += moved * pace;
    }
}

float sup_ray_loss(sup_field_ray *ray, const uint8_t *pixel, const float *backdrop,
                   float tightness) {
    float error[3], loss = 0, clear = 1 - (float)pixel[3] / 255;
    for (int c = 0; c < 3; c++) {
        error[c] = ray->colour[c] + (ray->light - clear) * backdrop[c] - (float)pixel[c] / 255;
        loss += error[c] * error[c];
    }
    ray->error = loss;
    float weight = 0, moment = 0, weight_after = 0, moment_after = 0, behind = 0;
    for (size_t k = 0; k < ray->count; k++) {
        weight += ray->samples[k].weight;
        moment += ray->samples[k].weight * ray->samples[k].along;
    }
    for (size_t k = ray->count; k-- > 0;) {
        sup_ray_sample *s = &ray->samples[k];
        float apart = s->along * (weight - 2 * weight_after) - (moment - 2 * moment_after) +
                      s->weight * step_cells / 3;
        float by_weight = 2 * tightness * apart;
        loss += tightness * s->weight * apart;
        for (int c = 0; c < 3; c++) {
            by_weight += 2 * error[c] * (s->value[c] - backdrop[c]);
            s->value[c] = 2 * error[c] * s->weight * s->slope[c];
        }
        s->value[3] *= s->light * by_weight - behind;
        behind += s->weight * by_weight;
        weight_after += s->weight;
        moment_after += s->weight * s->along;
    }
    return loss;
}

SUP_VECTORISED void sup_ray_scatter(const sup_radiance_field *field, const sup_field_ray *ray,
                                    size_t share, size_t shares, sup_gathered gathered) {
    const float harmonics[4] = {1, ray->direction[0], ray->direction[1], ray->direction[2]};
    for (size_t k = 0; k < ray->count; k++) {
        const sup_ray_sample *s = &ray->samples[k];
        uint32_t plane = (uint32_t)s->at[0];
        bool mine[2] = {plane / SLAB % (uint32_t)shares == share,
                        (plane + 1) / SLAB % (uint32_t)shares == share};
        if (!mine[0] && !mine[1])
            continue;
        sup_row gradient;
        for (int e = 0; e < SUP_ROW; e++)
            gradient.e[e] = harmonics[e / 4] * s->value[e % 4];
        sup_stencil stencil = sup_field_stencil(field, s->at);
        for (int c = 0; c < 8; c++) {
            uint32_t row = stencil.rows[c];
            if (!mine[c / 4] || !row)
                continue;
            float *restrict sum = gathered.gradients[row].e, most = gathered.weights[row];
#pragma omp simd
            for (int e = 0; e < SUP_ROW; e++)
                sum[e] += stencil.weights[c] * gradient.e[e];
            gathered.weights[row] = s->weight > most ? s->weight : most;
        }
    }
}
