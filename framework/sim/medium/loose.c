// Loose particles in the implicit part of a split step, and their forces on the grid after it.
#include "sim/medium/loose.h"

#include "sim/medium/implicit.h"

// What contact gives a particle, or in sum a knot.
typedef struct burden {
    sup_vec3 normal, friction; // forces
    sup_vec3 carried;          // the velocity of what it rubs on, times the weight
    double weight;
} burden;

typedef struct bearer {
    sup_particle at;
    const burden *burden;
} bearer;

struct sup_burdens {
    const burden *of_row;
    // For the present grid.
    size_t sorts, count;
    bearer *bearers;
    burden *of_knot;
    uint32_t *knots; // that have any
};

static size_t index_of(const sup_medium *medium, size_t troop, const sup_particle *at) {
    return medium->crowds[medium->bands[troop].body].first + at->troop->id[at->p];
}

void sup_loose_aim(sup_medium *medium, double step, sup_vec3 *aims) {
    if (step > 0)
        sup_medium_load(medium, step);
    for (size_t t = 0; t < medium->swarm.troop_count; t++)
        for (sup_particle at = sup_particle_before(&medium->swarm, t); sup_particle_next(&at);)
            aims[index_of(medium, t, &at)] = sup_vec_step(
                sup_medium_displacement(medium, medium->bands[t].body, &at), step,
                sup_vec_step(sup_particle_vector(&at, SUP_V), step, at.troop->acceleration));
}

static double count_substeps(sup_medium *medium, double time) {
    const sup_splitting *splitting = &medium->model->stepping.splitting;
    double longest =
        sup_min(splitting->safety * sup_medium_stable_substep(medium), splitting->substep);
    return sup_max(ceil(time / longest * (1 - 1e-12)), 1);
}

// A force moves a mass (N + 1) / 2 N as far in N substeps as in one implicit step. Heavier
// particles call for as much more force (4.2.4.4).
static double mass_scale(sup_medium *medium, double step) {
    double substeps = sup_min(count_substeps(medium, step), 1e9);
    return medium->model->stepping.splitting.scales_mass ? 2 * substeps / (substeps + 1) : 1;
}

void sup_loose_pose(sup_medium *medium, double step, const sup_vec3 *starts, const sup_vec3 *aims,
                    const sup_encounter *encounters) {
    const sup_crowd *last = &medium->crowds[medium->model->object_count - 1];
    size_t all = last->first + last->count, count = 0;
    for (size_t p = 0; p < all; p++)
        count += encounters[p].is_near;
    sup_implicit *self = sup_implicit_renew(medium, step, step);
    sup_implicit_allocate(self, count + 1, count + 1);
    self->map =
        (sup_map){all, 1, SUP_NEW(self->arena, double, all), SUP_NEW(self->arena, int32_t, all)};
    double scale = mass_scale(medium, step);
    for (size_t t = 0; t < medium->swarm.troop_count; t++)
        for (sup_particle at = sup_particle_before(&medium->swarm, t); sup_particle_next(&at);) {
            size_t p = index_of(medium, t, &at), row = self->count;
            if (!encounters[p].is_near)
                continue;
            self->map.value[p] = 1;
            self->map.node[p] = (int32_t)self->count++;
            self->knots[row] = (uint32_t)row;
            self->total_mass += self->mass[row] = scale * sup_particle_mass(&at);
            self->u[row] = self->inertial[row] = sup_vec_sub(aims[p], starts[p]);
        }
    // The map needs a row to point at, even if no particle is near.
    if (count == 0)
        self->total_mass = self->mass[self->count++] = sup_medium_vitals(medium, 0).mass;
}

// The force is taken from the particle's inertia, which unlike a barrier is not far off when the
// solution is a little off.
static burden burden_of(const sup_implicit *self, size_t row, const sup_bearing *bearing) {
    sup_vec3 force = self->residual[row], normal = sup_vec_unit(bearing->push);
    if (!(bearing->grip > 0))
        return (burden){force};
    normal = sup_vec_scale(sup_vec_dot(force, normal), normal);
    return (burden){normal, sup_vec_sub(force, normal),
                    sup_vec_scale(1 / self->step,
                                  sup_vec_step(self->u[row], -1 / bearing->grip, bearing->slid)),
                    1};
}

static void find_bearers(sup_medium *medium) {
    const sup_implicit *implicit = medium->implicit;
    struct sup_burdens *self = medium->burdens;
    const sup_swarm *swarm = &medium->swarm;
    self->sorts = medium->sorts;
    self->count = 0;
    self->of_knot = sup_reserve(implicit->arena, self->of_knot, swarm->knot_count, sizeof(burden));
    self->knots = sup_reserve(implicit->arena, self->knots, swarm->knot_count, sizeof(uint32_t));
    for (size_t t = 0; t < swarm->troop_count; t++)
        for (sup_particle at = sup_particle_before(swarm, t); sup_particle_next(&at);) {
            size_t p = index_of(medium, t, &at);
            const burden *own = &self->of_row[implicit->map.node[p]];
            if (implicit->map.value[p] > 0 && sup_vec_dot(own->normal, own->normal) > 0)
                self->bearers[self->count++] = (bearer){at, own};
        }
}

// Friction may stop a knot's sliding, but never turn it back (4.53).
static sup_vec3 rub(const burden *sum, double scale, sup_vec3 v) {
    sup_vec3 normal = sup_vec_unit(sum->normal),
             slide = sup_vec_step(v, -1 / sum->weight, sum->carried);
    slide = sup_vec_step(slide, -sup_vec_dot(slide, normal), normal);
    return sup_vec_step(v, -sup_min(scale * sup_vec_norm(sum->friction), sup_vec_norm(slide)),
                        sup_vec_unit(slide));
}

void sup_burdens_apply(sup_medium *medium, double length) {
    struct sup_burdens *self = medium->burdens;
    if (self->sorts != medium->sorts)
        find_bearers(medium);
    size_t count = 0;
    for (const bearer *b = self->bearers; b < self->bearers + self->count; b++) {
        sup_reach reach = sup_particle_reach(&b->at);
        for (size_t k = 0; k < reach.count; k++) {
            sup_knot *knot = &medium->knots[reach.knots[k]];
            burden *sum = &self->of_knot[reach.knots[k]];
            double weight = reach.weights[k];
            if (!(knot->mass > 0 && weight > 0))
                continue;
            knot->v = sup_vec_step(knot->v, length * weight / knot->mass, b->burden->normal);
            if (b->burden->weight == 0)
                continue;
            if (sum->weight == 0)
                self->knots[count++] = reach.knots[k];
            *sum = (burden){sup_vec_step(sum->normal, weight, b->burden->normal),
                            sup_vec_step(sum->friction, weight, b->burden->friction),
                            sup_vec_step(sum->carried, weight, b->burden->carried),
                            sum->weight + weight};
        }
    }
    for (size_t k = 0; k < count; k++) {
        sup_knot *knot = &medium->knots[self->knots[k]];
        knot->v = rub(&self->of_knot[self->knots[k]], length / knot->mass, knot->v);
        self->of_knot[self->knots[k]] = (burden){0};
    }
}

static void take_substeps(sup_medium *medium, double left) {
    double count = count_substeps(medium, left);
    while (count > 0 && !medium->fault) {
        double length = left / count;
        if (!(count < 1e9)) {
            medium->fault =
                "a step needs over 1e9 substeps: use a shorter time.step, or softer particles";
            return;
        }
        sup_substep outcome = sup_medium_substep(medium, length);
        left -= length;
        if (--count > 0 && outcome == SUP_SUBSTEP_STALE)
            count = count_substeps(medium, left);
    }
    if (!medium->fault)
        sup_medium_measure(
            medium, (sup_pass){medium->knots, medium->knots, medium->plain, medium->pending});
}

void sup_loose_commit(sup_medium *medium, const sup_bearing *bearings) {
    const sup_implicit *implicit = medium->implicit;
    burden *of_row = SUP_NEW(implicit->arena, burden, implicit->count);
    for (size_t p = 0; p < implicit->map.count; p++) {
        size_t row = (size_t)implicit->map.node[p];
        if (implicit->map.value[p] > 0 && sup_vec_norm(bearings[p].push) > 0)
            of_row[row] = burden_of(implicit, row, &bearings[p]);
    }
    medium->burdens = SUP_NEW(implicit->arena, struct sup_burdens, 1);
    *medium->burdens = (struct sup_burdens){
        of_row, SIZE_MAX, .bearers = SUP_NEW(implicit->arena, bearer, implicit->count)};
    take_substeps(medium, implicit->step);
    medium->burdens = NULL;
}

void sup_loose_show(sup_medium *medium, const sup_vec3 *shown) { medium->shown = shown; }
