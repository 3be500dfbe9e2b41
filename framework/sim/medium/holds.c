// Guides in an implicit step. Which knots press on an obstacle, and how hard, is decided before a
// solve. Each then slides on its plane, against the smoothed Coulomb friction of Li et al. (2020).
#include <string.h>

#include "sim/medium/implicit.h"

static sup_hold *hold_at(sup_implicit *self, uint32_t row) {
    if (!self->hold_of[row]) {
        SUP_PUSH(self->arena, self->holds, self->hold_count, ((sup_hold){row, sup_mat_identity()}));
        self->hold_of[row] = (uint32_t)self->hold_count;
    }
    return &self->holds[self->hold_of[row] - 1];
}

// Nearly parallel planes count as one, or they would squeeze a knot out sideways at any speed.
static void fix(sup_hold *hold, sup_vec3 direction, sup_vec3 target) {
    sup_vec3 open = sup_mat_apply(hold->free, direction);
    double square = sup_vec_dot(open, open);
    if (square < 0.05)
        return;
    hold->fixed = sup_vec_step(
        hold->fixed, sup_vec_dot(direction, sup_vec_sub(target, hold->fixed)) / square, open);
    hold->free = sup_mat_mix(1, hold->free, -1 / square, sup_mat_outer(open, open));
}

static void add_stop(sup_implicit *self, const sup_guide *guide, const sup_stop *stop,
                     const sup_knot *trial) {
    sup_vec3 own = sup_stream_at(&guide->stream, stop->position),
             target = sup_vec_scale(self->step, own);
    double away = sup_vec_dot(sup_vec_sub(trial->v, own), stop->normal);
    if (guide->cling == SUP_SEPARATING && away > 0)
        return;
    sup_hold *hold = hold_at(self, self->rows[stop->knot]);
    if (guide->pin || guide->cling == SUP_STICKY) {
        for (int i = 0; i < 3; i++)
            if (!guide->pin || guide->pin->axes[i])
                fix(hold, sup_vec(i == 0, i == 1, i == 2), target);
        return;
    }
    fix(hold, stop->normal, target);
    double friction =
        guide->friction * trial->mass * sup_max(-away, 0) * self->step / (self->lag * self->lag);
    hold->friction += friction;
    if (friction > 0)
        hold->carried = sup_vec_step(hold->carried, friction / hold->friction,
                                     sup_vec_sub(target, hold->carried));
}

// Pins come first, so that they win.
void sup_holds_find(sup_medium *medium, sup_knot *trial) {
    sup_implicit *self = medium->implicit;
    memset(self->hold_of, 0, self->count * sizeof *self->hold_of);
    self->hold_count = 0;
    for (size_t g = medium->guide_count; g-- > 0;) {
        const sup_guide *guide = &medium->guides[g];
        for (size_t k = 0; k < guide->stop_count && guide->is_on; k++)
            if (sup_guide_grips(medium, guide, &guide->stops[k]))
                add_stop(self, guide, &guide->stops[k], &trial[guide->stops[k].knot]);
    }
}

void sup_holds_impose(const sup_implicit *self, sup_vec3 *u) {
    for (size_t k = 0; k < self->hold_count; k++) {
        const sup_hold *hold = &self->holds[k];
        u[hold->row] = sup_vec_add(hold->fixed, sup_mat_apply(hold->free, u[hold->row]));
    }
}

void sup_holds_project(const sup_implicit *self, sup_vec3 *x) {
    for (size_t k = 0; k < self->hold_count; k++)
        x[self->holds[k].row] = sup_mat_apply(self->holds[k].free, x[self->holds[k].row]);
}

static sup_vec3 slide_of(const sup_hold *hold, const sup_vec3 *u) {
    return sup_mat_apply(hold->free, sup_vec_sub(u[hold->row], hold->carried));
}

// The share of the sliding force, over the length of the slide.
static double grip(double length, double slip) {
    return length < slip ? (2 - length / slip) / slip : 1 / length;
}

double sup_holds_rub(const sup_implicit *self, const sup_vec3 *u, sup_vec3 *gradient) {
    double energy = 0, slip = self->slip;
    for (size_t k = 0; k < self->hold_count; k++) {
        const sup_hold *hold = &self->holds[k];
        sup_vec3 slide = slide_of(hold, u);
        double length = sup_vec_norm(slide), share = length / slip;
        energy +=
            hold->friction * (share < 1 ? length * share * (1 - share / 3) : length - slip / 3);
        gradient[hold->row] =
            sup_vec_step(gradient[hold->row], hold->friction * grip(length, slip), slide);
    }
    return energy;
}

// A sliding knot has no stiffness along its way. With none, Newton's steps would overshoot where it
// comes to a stop, so it keeps three tenths of what it has across.
void sup_holds_linearise(const sup_implicit *self, const sup_vec3 *u) {
    for (size_t k = 0; k < self->hold_count; k++) {
        sup_hold *hold = &self->holds[k];
        sup_vec3 slide = slide_of(hold, u);
        double length = sup_vec_norm(slide), share = sup_min(length / self->slip, 1);
        hold->stiffness = hold->friction * grip(length, self->slip);
        hold->give =
            sup_vec_scale(sqrt(0.7 * hold->stiffness * share / (2 - share)), sup_vec_unit(slide));
    }
}

double sup_holds_breach(const sup_medium *medium) {
    const sup_implicit *self = medium->implicit;
    double sum = 0;
    for (size_t g = 0; g < medium->model->obstacle_count; g++) {
        const sup_guide *guide = &medium->guides[g];
        for (size_t k = 0; k < guide->stop_count && guide->is_on; k++) {
            const sup_stop *stop = &guide->stops[k];
            uint32_t row = self->rows[stop->knot];
            if (!sup_guide_grips(medium, guide, stop) || self->hold_of[row])
                continue;
            sup_vec3 v = sup_vec_sub(sup_vec_scale(1 / self->step, self->u[row]),
                                     sup_stream_at(&guide->stream, stop->position));
            sum += self->mass[row] * pow(sup_min(sup_vec_dot(v, stop->normal), 0), 2);
        }
    }
    return sum > 0 ? sqrt(sum / self->total_mass) : 0;
}

void sup_medium_project(const sup_medium *medium, double *vector) {
    sup_holds_project(medium->implicit, (sup_vec3 *)vector);
}

bool sup_medium_rest(const sup_medium *medium, const double *unknowns, double *move) {
    const sup_implicit *self = medium->implicit;
    sup_vec3 *rest = memset(move, 0, self->count * sizeof *rest);
    bool is_left = false;
    for (size_t k = 0; k < self->hold_count; k++) {
        const sup_hold *hold = &self->holds[k];
        sup_vec3 u = ((const sup_vec3 *)unknowns)[hold->row];
        rest[hold->row] = sup_vec_sub(hold->fixed, sup_vec_sub(u, sup_mat_apply(hold->free, u)));
        is_left = is_left || sup_vec_norm(rest[hold->row]) > 0;
    }
    return is_left;
}
