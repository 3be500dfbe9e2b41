// The constant part of a simulation, made from a checked scene. Making it finds all bad input, and
// does no long work: bases are built later, into tables.
#ifndef SUP_SIM_MODEL_H
#define SUP_SIM_MODEL_H

#include "contact/parties.h"
#include "math/section.h"
#include "matter/substance.h"
#include "shape/region.h"
#include "shape/rest.h"
#include "sim/drive.h"
#include "supple/basis.h"
#include "supple/integrator.h"

// Bit k stands for a body's pin k.
typedef uint64_t sup_pin_set;

typedef struct sup_pin {
    const sup_node *config; // its key is the pin's name
    sup_grip grip;
    sup_points points;
    sup_drive drive;
    bool axes[3];
    double until;     // infinite if it never lets go
    double stiffness; // 0 if it holds exactly
    double from;      // when it takes hold of particles
} sup_pin;

typedef struct sup_load {
    sup_points points; // none if it acts on the whole body
    sup_vec3 force;
    double from, until;
    const sup_shape *region; // or NULL
} sup_load;

// Copies of a body of particles, born one after another. A plain body is one copy at time 0.
typedef struct sup_emitter {
    size_t copies;
    double from, every;
} sup_emitter;

// A basis for the times and axes at which just these pins hold.
typedef struct sup_held_basis {
    sup_pin_set pins;
    sup_rest rest;
    sup_instance instance;
} sup_held_basis;

static inline const sup_basis_vtable *sup_basis_functions(const sup_held_basis *basis) {
    return basis->instance.plugin->vtable;
}

static inline sup_space sup_basis_space(const sup_held_basis *basis) {
    return sup_basis_functions(basis)->space(basis->instance.self);
}

// All that the scene says of one body.
typedef struct sup_object {
    sup_node *config; // its key is the body's name
    const sup_shape *shape;
    const sup_shape *appearance; // what frames show; `shape` unless the scene gives another
    const sup_solid *solid;
    sup_surface kept_apart;   // a barrier's triangles, if they are finer than the geometry's
    sup_rest rest;            // without pins
    sup_substance *materials; // of each zone
    size_t pin_count, load_count, basis_count, output_count;
    sup_pin *pins;
    sup_load *loads;
    sup_held_basis *bases;   // a nodal basis serves all sets of pins, so it is alone
    sup_instance quadrature; // without a plugin if the basis has its own rule
    sup_instance *outputs;
    sup_drive start;
    sup_points probes;
    unsigned refinements; // of its hull, each to four times the vertices
    sup_emitter emitter;
} sup_object;

static inline bool sup_object_is_particles(const sup_object *object) {
    return sup_basis_functions(object->bases)->transfer != NULL;
}

static inline sup_transfer sup_object_transfer(const sup_object *object) {
    return sup_basis_functions(object->bases)->transfer(object->bases->instance.self);
}

typedef struct sup_model {
    sup_context *context;
    sup_arena *arena;
    sup_node *config;
    uint64_t seed;
    double step;
    size_t steps, every;
    sup_vec3 gravity;
    int dimensions;
    sup_scales scales;
    size_t object_count, obstacle_count;
    sup_object *objects;
    const sup_shape **obstacles;
    sup_drive *obstacle_drives;
    bool obstacles_turn;
    size_t
        fixed_count; // the bodies with fixed shape functions, which come before those of particles
    bool is_coupled; // particles are among the parties, and their grid knows no obstacle
    sup_instance contact; // without a plugin if nothing can meet
    sup_parties parties;
    sup_instance integrator;
    sup_stepping stepping;
    bool is_endless; // a host steps it, and not just `steps` times
} sup_model;

// The scheme that steps a body's materials.
static inline sup_scheme sup_model_scheme(const sup_model *model, size_t body) {
    return model->stepping.splitting.is_on && body >= model->fixed_count ? SUP_EXPLICIT
                                                                         : model->stepping.scheme;
}

static inline const sup_integrator_vtable *sup_model_integrator(const sup_model *model) {
    return model->integrator.plugin->vtable;
}

// Writes the defaults that depend on the geometry into the scene. NULL after a failure.
const sup_model *sup_model_create(sup_context *context, sup_arena *arena, sup_node *scene);

// The same for a host, who may change it.
sup_model *sup_model_create_endless(sup_context *context, sup_arena *arena, sup_node *scene);
// Takes materials, gravity, the time step and damping from a scene that differs from its own only
// in those numbers, and follows them with contact. The bases stay. A failure leaves it half done.
bool sup_model_retune(sup_model *model, sup_node *scene);

// The pins that have not let go by the step that starts at `time`.
sup_pin_set sup_pins_active(const sup_model *model, const sup_object *object, double time);
// Those of `pins` that hold an axis exactly.
sup_pin_set sup_pins_holding(const sup_object *object, sup_pin_set pins, int axis);

// The vector on the axes that a pin holds, and zero on the others.
static inline sup_vec3 sup_pin_mask(const sup_pin *pin, sup_vec3 v) {
    return sup_vec(pin->axes[0] ? v.x : 0, pin->axes[1] ? v.y : 0, pin->axes[2] ? v.z : 0);
}
// Whether two exact pins would move shared material in different ways.
bool sup_pins_disagree(const sup_pin *a, const sup_pin *b);

// The surface that a body's frames show.
sup_surface sup_object_display(const sup_object *object, sup_arena *arena);

// The config of a body, or after those of an obstacle. Its key is the name.
const sup_node *sup_model_party(const sup_model *model, size_t party);

// The steps of sup_model_create.
void sup_model_read_step(sup_model *model, const sup_node *scene);
bool sup_model_add_obstacles(sup_model *model);
bool sup_model_add_parties(sup_model *model);
bool sup_model_add_friction(sup_model *model);
bool sup_model_check_overlap(sup_model *model);
// Whether a party is a body whose hull has the default size, and would fit closer if it were finer.
bool sup_model_can_refine(const sup_model *model, size_t party);
// Makes those finer that are `wanted` and can be.
void sup_model_refine_parties(sup_model *model, const bool *wanted);
// In a split step, suits the barrier's hold on particles to their present density and time step.
void sup_model_weigh_particles(sup_model *model);
bool sup_object_create(const sup_model *model, sup_object *object);
// `config` is the body's.
bool sup_object_add_materials(const sup_model *model, sup_object *object, sup_node *config);
// For its pins as they are now.
bool sup_object_add_bases(const sup_model *model, sup_object *object);
bool sup_object_add_pins(const sup_model *model, sup_object *object);
bool sup_object_add_loads(const sup_model *model, sup_object *object);
bool sup_object_add_probes(const sup_model *model, sup_object *object);
// In plane strain, refuses whatever would move a body out of its plane.
bool sup_object_check_plane(const sup_model *model, const sup_object *object);
// Creates the plugin under a key of `map`, and the kind's default if the key is absent.
bool sup_model_instance(const sup_model *model, sup_node *map, const char *kind,
                        const sup_body *body, sup_instance *instance);

#endif
