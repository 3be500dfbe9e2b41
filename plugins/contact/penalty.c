// Penalty contact with obstacles: a pressure in proportion to the depth, and Coulomb friction with
// the normal force lagged and the law smoothed near rest (Li et al. 2020).
#include <string.h>

#include "core/text.h"
#include "supple/contact.h"

// A point that pressed on an obstacle at the start of the step.
typedef struct rub {
    size_t point;
    sup_vec3 start, normal;
    double limit; // the friction coefficient times the normal force
} rub;

typedef struct penalty {
    const sup_contact_world *world;
    double stiffness, friction, slip_speed;
    double slip; // the distance within a step below which friction fades
    double *distance;
    sup_vec3 *normal;
    size_t rub_count;
    rub *rubs;
    // For explicit steps.
    double reach;   // within which an obstacle may soon be touched
    sup_vec3 *last; // each point's position at the last call
    sup_vec3 *grip; // [obstacles][points]: minus the force of friction
} penalty;

static void *create(const sup_setup *setup) {
    penalty *self = SUP_NEW(setup->arena, penalty, 1);
    self->friction = sup_param_number(setup, "friction");
    // Far stiffer than the body, and than its weight on Earth, however soft it is.
    const sup_scales *scales = setup->scales;
    double stiffness = sup_max(100 * scales->young / scales->size, 1e5 * scales->density);
    self->stiffness = sup_param_or(setup, "stiffness", sup_number_round(stiffness, 2));
    self->slip_speed = sup_param_or(setup, "slip_speed", sup_number_round(1e-3 * scales->size, 2));
    self->reach = 0.1 * scales->size;
    return self;
}

static void prepare(void *instance, const sup_setup *setup, const sup_contact_world *world) {
    penalty *self = instance;
    self->world = world;
    self->distance = SUP_NEW(setup->arena, double, world->count);
    self->normal = SUP_NEW(setup->arena, sup_vec3, world->count);
    self->rubs = SUP_NEW(setup->arena, rub, world->count * sup_obstacles_count(world->obstacles));
    self->last = SUP_NEW(setup->arena, sup_vec3, world->count);
    self->grip =
        SUP_NEW(setup->arena, sup_vec3, world->count * sup_obstacles_count(world->obstacles));
}

static void measure(penalty *self, size_t obstacle, const sup_vec3 *positions) {
    sup_obstacles_distance(self->world->obstacles, obstacle, 0, self->world->count, positions,
                           self->distance, self->normal);
}

// The normal force over the depth: zero out of contact.
static double spring(const penalty *self, size_t p) {
    return self->distance[p] < 0 ? self->stiffness * self->world->area[p] : 0;
}

static void begin(void *instance, const sup_vec3 *positions, double step) {
    penalty *self = instance;
    self->slip = self->slip_speed * step;
    self->rub_count = 0;
    for (size_t k = 0; k < sup_obstacles_count(self->world->obstacles) && self->friction > 0; k++) {
        measure(self, k, positions);
        for (size_t p = 0; p < self->world->count; p++)
            if (self->distance[p] < 0)
                self->rubs[self->rub_count++] =
                    (rub){p, positions[p], self->normal[p],
                          -self->friction * spring(self, p) * self->distance[p]};
    }
}

static sup_vec3 sliding(const rub *r, const sup_vec3 *positions) {
    sup_vec3 moved = sup_vec_sub(positions[r->point], r->start);
    return sup_vec_step(moved, -sup_vec_dot(moved, r->normal), r->normal);
}

// The friction force over the distance y slid. The force is limit (2 - y/slip) y/slip up to `slip`.
static double drag(const penalty *self, const rub *r, double y) {
    return r->limit * (y < self->slip ? (2 - y / self->slip) / self->slip : 1 / y);
}

static double energy(void *instance, const sup_vec3 *positions, sup_vec3 *gradient) {
    penalty *self = instance;
    double total = 0;
    for (size_t p = 0; p < self->world->count; p++)
        gradient[p] = sup_vec(0, 0, 0);
    for (size_t k = 0; k < sup_obstacles_count(self->world->obstacles); k++) {
        measure(self, k, positions);
        for (size_t p = 0; p < self->world->count; p++) {
            total += 0.5 * spring(self, p) * self->distance[p] * self->distance[p];
            gradient[p] =
                sup_vec_step(gradient[p], spring(self, p) * self->distance[p], self->normal[p]);
        }
    }
    for (const rub *r = self->rubs; r < self->rubs + self->rub_count; r++) {
        sup_vec3 slid = sliding(r, positions);
        double y = sup_vec_norm(slid), s = y / self->slip;
        total += r->limit * self->slip * (s < 1 ? s * s * (1 - s / 3) : s - 1.0 / 3);
        gradient[r->point] = sup_vec_step(gradient[r->point], drag(self, r, y), slid);
    }
    return total;
}

// The curvature of an obstacle is left out: its term is the depth over the radius, which is small.
// When projected, friction takes its secant, which bounds the energy from above, so that a sliding
// point is not thrown past the place where it should stick.
static void hessian(void *instance, const sup_vec3 *positions, bool project, sup_mat3 *H) {
    penalty *self = instance;
    for (size_t p = 0; p < self->world->count; p++)
        H[p] = (sup_mat3){0};
    for (size_t k = 0; k < sup_obstacles_count(self->world->obstacles); k++) {
        measure(self, k, positions);
        for (size_t p = 0; p < self->world->count; p++)
            H[p] = sup_mat_mix(1, H[p], spring(self, p),
                               sup_mat_outer(self->normal[p], self->normal[p]));
    }
    for (const rub *r = self->rubs; r < self->rubs + self->rub_count; r++) {
        sup_vec3 slid = sliding(r, positions), along = sup_vec_unit(slid);
        double y = sup_vec_norm(slid), secant = drag(self, r, y),
               slope = 2 * r->limit * sup_max(1 - y / self->slip, 0) / self->slip;
        sup_mat3 plane = sup_mat_sub(sup_mat_identity(), sup_mat_outer(r->normal, r->normal));
        H[r->point] =
            sup_mat_add(H[r->point], sup_mat_mix(secant, plane, project ? 0 : slope - secant,
                                                 sup_mat_outer(along, along)));
    }
}

// The smoothed law is far too stiff near rest for an explicit step. It is put in series with a
// spring as stiff as the normal one, and solved for: force + spring * slip(force) = trial force.
static sup_vec3 grip_after(const penalty *self, size_t p, sup_vec3 grip, sup_vec3 moved,
                           double step) {
    sup_vec3 trial = sup_vec_step(grip, spring(self, p), moved);
    trial = sup_vec_step(trial, -sup_vec_dot(trial, self->normal[p]), self->normal[p]);
    double force = sup_vec_norm(trial),
           limit = -self->friction * spring(self, p) * self->distance[p],
           eased = spring(self, p) * self->slip_speed * step, b = 2 * limit + eased;
    if (force >= limit + eased)
        return sup_vec_scale(limit, sup_vec_unit(trial));
    return sup_vec_scale(1 - 2 * eased / (b + sqrt(sup_max(b * b - 4 * limit * force, 0))), trial);
}

static double advance(void *instance, const sup_vec3 *positions, double step, sup_vec3 *gradient) {
    penalty *self = instance;
    size_t count = self->world->count;
    double total = 0;
    memset(gradient, 0, count * sizeof *gradient);
    for (size_t k = 0; k < sup_obstacles_count(self->world->obstacles); k++) {
        sup_vec3 *grip = self->grip + k * count;
        measure(self, k, positions);
        for (size_t p = 0; p < count; p++) {
            if (!(spring(self, p) > 0)) {
                grip[p] = sup_vec(0, 0, 0);
                continue;
            }
            if (step > 0)
                grip[p] =
                    grip_after(self, p, grip[p], sup_vec_sub(positions[p], self->last[p]), step);
            sup_vec3 pull =
                sup_vec_step(grip[p], spring(self, p) * self->distance[p], self->normal[p]);
            total += 0.5 * sup_vec_dot(pull, pull) / spring(self, p);
            gradient[p] = sup_vec_add(gradient[p], pull);
        }
    }
    memcpy(self->last, positions, count * sizeof *positions);
    return total;
}

// Any point may meet an obstacle, and one that is near several may meet them all.
static void stiffest(void *instance, const sup_vec3 *positions, double *stiffness) {
    penalty *self = instance;
    const sup_contact_world *world = self->world;
    memset(stiffness, 0, world->count * sizeof *stiffness);
    for (size_t k = 0; k < sup_obstacles_count(world->obstacles); k++) {
        sup_obstacles_distance(world->obstacles, k, self->reach, world->count, positions,
                               self->distance, self->normal);
        for (size_t p = 0; p < world->count; p++)
            stiffness[p] += self->distance[p] < self->reach;
    }
    for (size_t p = 0; p < world->count; p++)
        stiffness[p] = sup_max(stiffness[p], 1) * self->stiffness * world->area[p];
}

static const sup_param params[] = {
    {"friction", SUP_NUMBER, "0.3", "[0, inf)", NULL, "Coulomb's coefficient"},
    {"stiffness", SUP_NUMBER, NULL, "(0, inf)", "Pa/m",
     "pressure over depth; by default 100 times Young's modulus over the body's size, and at least "
     "1e5 times its density"},
    {"slip_speed", SUP_NUMBER, NULL, "(0, inf)", "m/s",
     "what should stick creeps slower than this; by default a thousandth of the body's size a "
     "second"},
    {0}};
static const sup_contact_vtable vtable = {prepare, begin, energy, hessian, advance, stiffest};

const sup_plugin sup_contact_penalty = {
    SUP_PLUGIN_HEAD,
    .kind = "contact",
    .name = "penalty",
    .summary = "a pressure that grows with the depth into an obstacle, with friction",
    .citation = "Friction as in Li et al., Incremental Potential Contact, 2020",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
