// Poses an implicit step, decides whether its solution can stand, and hands that to the particles.
#include "sim/medium/implicit.h"

#include <string.h>

// Solves of a step that keeps finding knots to hold.
enum { MOST_CATCHES = 4 };

// The trapezoidal rule keeps every vibration, and with finite strains those that a step cannot
// resolve grow: a bouncing block gained energy at 30 explicit substeps a step, and none at 10.
static double longest_undamped(sup_medium *medium) {
    const double substeps = 10;
    double longest = INFINITY;
    for (size_t t = 0; t < medium->swarm.troop_count; t++) {
        sup_rigidity *rigidity = &medium->bands[t].rigidity;
        sup_troop_limit(&medium->swarm, t, 0, rigidity);
        longest = sup_min(longest,
                          substeps * medium->swarm.cell *
                              sqrt(medium->swarm.troops[t].substance->density / rigidity->modulus));
    }
    return longest;
}

double sup_medium_stride(sup_medium *medium, double left) {
    double speed = sup_medium_top_speed(medium, sup_guides_move(medium, left)), pull = 0;
    sup_medium_load(medium, left);
    for (size_t t = 0; t < medium->swarm.troop_count; t++) {
        sup_urge urge = sup_hands_urge(medium, t);
        pull = sup_max(pull, sup_vec_norm(medium->swarm.troops[t].acceleration) + urge.pull);
        speed = sup_max(speed, urge.speed);
    }
    double longest = sup_medium_crossing(medium, speed, pull);
    if (medium->model->stepping.scheme == SUP_NEWMARK)
        longest = sup_min(longest, longest_undamped(medium));
    if (!(left / longest < 1e6))
        medium->fault = "the step would be cut into over a million; check the velocities and "
                        "forces, or shorten time.step";
    return left / sup_max(ceil(left / longest * (1 - 1e-9)), 1);
}

sup_knot *sup_implicit_spread(const sup_implicit *self, const sup_vec3 *x, sup_knot *field) {
    for (size_t row = 0; row < self->count; row++)
        field[self->knots[row]].v = x[row];
    return field;
}

sup_implicit *sup_implicit_renew(sup_medium *medium, double step, double lag) {
    const sup_model *model = medium->model;
    if (!medium->implicit)
        medium->implicit = SUP_NEW(model->arena, sup_implicit, 1);
    sup_implicit *self = medium->implicit;
    if (self->arena)
        sup_arena_destroy(self->arena);
    *self = (sup_implicit){
        sup_arena_create(model->arena), .step = step, lag,
        step * (model->contact.plugin ? sup_param_number(&model->contact.setup, "slip_speed") : 1)};
    return self;
}

void sup_implicit_allocate(sup_implicit *self, size_t knots, size_t rows) {
    sup_vec3 **vectors[] = {&self->inertial, &self->u, &self->residual, &self->work};
    for (size_t k = 0; k < SUP_COUNT(vectors); k++)
        *vectors[k] = SUP_NEW(self->arena, sup_vec3, rows);
    self->knots = SUP_NEW(self->arena, uint32_t, rows);
    self->mass = SUP_NEW(self->arena, double, rows);
    self->diagonal = SUP_NEW(self->arena, double, rows);
    self->hold_of = SUP_NEW(self->arena, uint32_t, rows);
    self->rows = SUP_NEW(self->arena, uint32_t, knots);
    self->field = SUP_NEW(self->arena, sup_knot, knots);
    self->second = SUP_NEW(self->arena, sup_knot, knots);
    self->sum = SUP_NEW(self->arena, sup_knot, knots);
}

static void number_rows(sup_medium *medium) {
    sup_implicit *self = medium->implicit;
    size_t all = medium->swarm.knot_count, count = 0;
    for (size_t knot = 0; knot < all; knot++)
        count += medium->knots[knot].mass > 0;
    sup_implicit_allocate(self, all, count);
    for (uint32_t knot = 0; knot < all; knot++) {
        if (!(medium->knots[knot].mass > 0))
            continue;
        self->total_mass += self->mass[self->count] = medium->knots[knot].mass;
        self->rows[knot] = (uint32_t)self->count;
        self->knots[self->count++] = knot;
    }
}

// `knots` has the velocity after an explicit step, `plain` before it, and `sum` after the loads
// alone. The first also says which knots will press on an obstacle.
static void pose_inertia(sup_medium *medium) {
    sup_implicit *self = medium->implicit;
    bool is_newmark = medium->model->stepping.scheme == SUP_NEWMARK;
    for (size_t row = 0; row < self->count; row++) {
        size_t knot = self->knots[row];
        sup_vec3 before = medium->plain[knot].v, loaded = self->sum[knot].v,
                 *stepped = &medium->knots[knot].v;
        if (is_newmark) {
            sup_vec3 mean = sup_vec_scale(0.5, sup_vec_add(before, *stepped));
            loaded = sup_vec_scale(
                0.5, sup_vec_add(mean, sup_vec_scale(0.5, sup_vec_add(before, loaded))));
            *stepped = mean;
        }
        self->inertial[row] = sup_vec_scale(self->step, loaded);
    }
    sup_holds_find(medium, medium->knots);
    for (size_t row = 0; row < self->count; row++)
        self->u[row] = self->hold_count
                           ? sup_vec_scale(self->step, medium->plain[self->knots[row]].v)
                           : self->inertial[row];
}

// The particles then go just where the map takes them, and so only follow their pins' knots.
static void map_particles(sup_medium *medium) {
    sup_implicit *self = medium->implicit;
    sup_swarm *swarm = &medium->swarm;
    const sup_crowd *last = &medium->crowds[medium->model->object_count - 1];
    size_t count = last->first + last->count, width = swarm->is_plane ? 9 : 27;
    self->map = (sup_map){count, width, SUP_NEW(self->arena, double, (count * width)),
                          SUP_NEW(self->arena, int32_t, (count * width))};
    for (size_t t = 0; t < swarm->troop_count; t++) {
        swarm->troops[t].held = 0;
        for (sup_particle at = sup_particle_before(swarm, t); sup_particle_next(&at);) {
            sup_reach reach = sup_particle_reach(&at);
            size_t start =
                width * (medium->crowds[medium->bands[t].body].first + at.troop->id[at.p]);
            for (size_t k = 0; k < width; k++) {
                self->map.value[start + k] = reach.weights[k];
                self->map.node[start + k] = (int32_t)self->rows[reach.knots[k]];
            }
        }
    }
}

const sup_map *sup_medium_map(const sup_medium *medium) { return &medium->implicit->map; }

bool sup_medium_pose(sup_medium *medium, double step) {
    SUP_PHASE(medium->model->context, PARTICLES);
    const sup_model *model = medium->model;
    sup_swarm *swarm = &medium->swarm;
    sup_implicit *self =
        sup_implicit_renew(medium, step, model->stepping.scheme == SUP_NEWMARK ? step / 2 : step);
    if (!medium->fault)
        sup_walls_fence(medium);
    if (medium->fault ||
        ((sup_medium_is_due(medium) || sup_swarm_margin(swarm) <= 0.01 * swarm->cell) &&
         !sup_medium_regrid(medium)))
        return false;
    sup_medium_load(medium, step);
    // The trapezoidal rule has viscosity at the mean velocity, and so none from the step before.
    sup_swarm_pass(swarm,
                   &(sup_pass){.sum = medium->knots, medium->plain, step, step, self->lag < step});
    number_rows(medium);
    sup_swarm_pass(swarm, &(sup_pass){.sum = self->sum, .push = step});
    sup_guides_move(medium, step);
    sup_guides_place(medium, step);
    sup_springs_apply(medium, (sup_springing){NULL, medium->time, false, medium->knots, -step, true,
                                              .impulse = 0});
    pose_inertia(medium);
    if (model->is_coupled)
        map_particles(medium);
    self->strain = sup_strain_create(self->arena, swarm, step, self->lag);
    return true;
}

size_t sup_medium_size(const sup_medium *medium) {
    return medium->implicit ? 3 * medium->implicit->count : 0;
}

void sup_medium_guess(sup_medium *medium, bool is_cautious, double *unknowns) {
    sup_implicit *self = medium->implicit;
    sup_vec3 *u = (sup_vec3 *)unknowns;
    for (size_t row = 0; row < self->count; row++)
        u[row] = is_cautious ? sup_vec(0, 0, 0) : self->u[row];
    sup_holds_impose(self, u);
}

void sup_medium_fit(sup_medium *medium, const double *unknowns) {
    sup_implicit *self = medium->implicit;
    if (self->strain)
        sup_strain_fit(self->strain,
                       sup_implicit_spread(self, (const sup_vec3 *)unknowns, self->field));
}

// The velocities that the knots would have without their guides. Each is as heavy as it is hard to
// move, so that a stiff body's light knots do not seem to fly.
static sup_knot *find_trial(const sup_implicit *self) {
    for (size_t row = 0; row < self->count; row++) {
        double stiffness = sup_max(self->diagonal[row], self->mass[row] / (self->lag * self->lag));
        self->second[self->knots[row]] =
            (sup_knot){sup_vec_scale(1 / self->step, sup_vec_step(self->u[row], -1 / stiffness,
                                                                  self->residual[row])),
                       stiffness * self->lag * self->lag};
    }
    return self->second;
}

static int most_solves(const sup_swarm *swarm) {
    int most = 1;
    for (const sup_troop *troop = swarm->troops; troop < swarm->troops + swarm->troop_count;
         troop++)
        most = troop->substance->max_iterations > most ? troop->substance->max_iterations : most;
    return most;
}

static double total_friction(const sup_implicit *self) {
    double sum = 0;
    for (size_t k = 0; k < self->hold_count; k++)
        sum += self->holds[k].friction;
    return sum;
}

sup_standing sup_medium_settle(sup_medium *medium, int solves) {
    sup_implicit *self = medium->implicit;
    const sup_model *model = medium->model;
    if (!self->strain)
        return (sup_standing){.fits = true};
    sup_misfit misfit =
        sup_strain_review(self->strain, sup_implicit_spread(self, self->u, self->field));
    sup_standing verdict = {.fits = misfit.miss <= misfit.stress,
                            .lost = !isfinite(misfit.miss + misfit.stress)};
    verdict.again = !verdict.fits && solves < most_solves(&medium->swarm);
    if (!model->contact.plugin || verdict.lost)
        return verdict;
    double moving = model->scales.size * sup_medium_norm(medium, self->u->e);
    bool breaches = solves < MOST_CATCHES &&
                    sup_holds_breach(medium) * self->step > sup_max(0.01 * moving, self->slip),
         lags = solves < sup_param_integer(&model->contact.setup, "friction_iterations");
    if (breaches || lags || (verdict.again && solves < MOST_CATCHES)) {
        double before = total_friction(self);
        sup_holds_find(medium, find_trial(self));
        verdict.again =
            verdict.again || breaches || fabs(total_friction(self) - before) > 1e-4 * before;
    }
    return verdict;
}

// Shares what guides have done to each knot among them, by the directions that each can push in.
static void count_impulses(sup_medium *medium) {
    sup_implicit *self = medium->implicit;

    for (size_t g = medium->guide_count; g-- > 0;) {
        sup_guide *guide = &medium->guides[g];
        for (size_t k = 0; k < guide->stop_count && guide->is_on; k++) {
            const sup_stop *stop = &guide->stops[k];
            uint32_t row = self->rows[stop->knot];
            if (!sup_guide_grips(medium, guide, stop) || !self->hold_of[row])
                continue;
            const sup_hold *hold = &self->holds[self->hold_of[row] - 1];
            sup_vec3 *left = &self->residual[row], own = *left;
            if (guide->pin)
                own = sup_pin_mask(guide->pin, own);
            else if (guide->cling != SUP_STICKY)
                own = sup_vec_step(sup_mat_apply(hold->free, own), sup_vec_dot(own, stop->normal),
                                   stop->normal);
            *left = sup_vec_sub(*left, own);
            guide->impulse = sup_vec_step(guide->impulse, self->lag, own);
        }
    }
}

// The trapezoidal rule would bounce a held knot's velocity back and forth for ever.
static sup_knot *end_velocity(const sup_medium *medium, const sup_knot *mean) {
    const sup_implicit *self = medium->implicit;
    for (size_t row = 0; row < self->count; row++)
        self->work[row] = sup_vec_sub(mean[self->knots[row]].v, medium->plain[self->knots[row]].v);
    sup_holds_project(self, self->work);
    for (size_t row = 0; row < self->count; row++)
        self->work[row] = sup_vec_add(self->work[row], mean[self->knots[row]].v);
    return sup_implicit_spread(self, self->work, self->second);
}

void sup_medium_commit(sup_medium *medium) {
    sup_implicit *self = medium->implicit;
    count_impulses(medium);
    double earlier = self->step - self->lag;
    if (earlier > 0)
        sup_springs_apply(medium, (sup_springing){NULL, medium->time, .impulse = earlier});
    sup_springs_apply(medium, (sup_springing){sup_implicit_spread(self, self->u, self->field),
                                              medium->time + self->step, .impulse = self->lag});
    for (size_t row = 0; row < self->count; row++)
        self->field[self->knots[row]].v = sup_vec_scale(1 / self->step, self->u[row]);
    sup_medium_measure(medium,
                       (sup_pass){self->field,
                                  earlier > 0 ? end_velocity(medium, self->field) : self->field,
                                  medium->plain, self->step});
    medium->time += self->step;
}
