// A contact model: a pressure that grows as the square of the depth into an obstacle, with no
// friction. supple/contact.h has the contract.
#include "supple/contact.h"

typedef struct contact {
    double stiffness; // pressure over depth squared
    const sup_contact_world *world;
    double *distance;
    sup_vec3 *normal;
} contact;

static void *create(const sup_setup *setup) {
    contact *self = SUP_NEW(setup->arena, contact, 1);
    double depth = sup_param_number(setup, "depth") * setup->scales->size;
    self->stiffness = setup->scales->young / (depth * depth);
    return self;
}

static void prepare(void *instance, const sup_setup *setup, const sup_contact_world *world) {
    contact *self = instance;
    *self = (contact){self->stiffness, world, SUP_NEW(setup->arena, double, world->count),
                      SUP_NEW(setup->arena, sup_vec3, world->count)};
}

// Friction would note here which points touch, and how hard.
static void begin(void *self, const sup_vec3 *positions, double step) {}

// Returns the energy, and sets whichever of the gradient and the Hessian is not NULL. The Hessian
// leaves out the curvature of obstacles, and so needs no projection.
static double press(contact *self, const sup_vec3 *positions, sup_vec3 *gradient, sup_mat3 *H) {
    const sup_contact_world *world = self->world;
    double total = 0;
    for (size_t k = 0; k < sup_obstacles_count(world->obstacles); k++) {
        sup_obstacles_distance(world->obstacles, k, 0, world->count, positions, self->distance,
                               self->normal);
        for (size_t p = 0; p < world->count; p++) {
            double depth = sup_max(-self->distance[p], 0), scale = self->stiffness * world->area[p];
            sup_vec3 n = self->normal[p];
            total += scale * depth * depth * depth / 3;
            if (gradient)
                gradient[p] =
                    sup_vec_step(k ? gradient[p] : sup_vec(0, 0, 0), -scale * depth * depth, n);
            if (H)
                H[p] = sup_mat_mix(1, k ? H[p] : (sup_mat3){0}, 2 * scale * depth,
                                   sup_mat_outer(n, n));
        }
    }
    return total;
}

static double energy(void *self, const sup_vec3 *positions, sup_vec3 *gradient) {
    return press(self, positions, gradient, NULL);
}

static void hessian(void *self, const sup_vec3 *positions, bool project, sup_mat3 *H) {
    press(self, positions, NULL, H);
}

static const sup_param params[] = {
    {"depth", SUP_NUMBER, "0.01", "(0, inf)", NULL,
     "where the pressure reaches Young's modulus, over the body's size"},
    {0}};
static const sup_contact_vtable vtable = {prepare, begin, energy, hessian};

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,
    .kind = "contact",
    .name = "my_plugin",
    .summary = "a pressure that grows as the square of the depth, with no friction",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
