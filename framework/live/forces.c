// From a host's forces to the system's hands, and to the pins and loads of a saved scene.
#include "live/state.h"

// A nodal basis has as many points as a pin has. Global functions are smooth, and slow to evaluate.
enum { NODAL_POINTS = 2000, GLOBAL_POINTS = 300 };
// Over the body's size. A ball any smaller would be lost in the slack of a region's surface.
static const double LEAST_RADIUS = 1e-4;

static sup_vec3 vector_of(const double *numbers) {
    return sup_vec(numbers[0], numbers[1], numbers[2]);
}

static sup_vec3 in_plane(const sup_object *object, const double *numbers) {
    return sup_vec(numbers[0], numbers[1], sup_is_plane(object->solid) ? 0 : numbers[2]);
}

static bool check_force(const sup_build *build, const sup_force *force) {
    sup_context *context = build->model->context;
    if (force->size < sizeof *force)
        return sup_fail(context, SUP_BAD_INPUT,
                        "the force's 'size' is %zu; set it to sizeof(sup_force)", force->size);
    const char *const names[] = {"point", "force", "offset", "radius", "stiffness"};
    double sizes[] = {sup_vec_norm(vector_of(force->point)), sup_vec_norm(vector_of(force->force)),
                      sup_vec_norm(vector_of(force->offset)), force->radius, force->stiffness};
    for (size_t k = 0; k < SUP_COUNT(sizes); k++)
        if (!(sizes[k] >= 0 && sizes[k] < 1e100))
            return sup_fail(context, SUP_BAD_INPUT, "the force's '%s' is %g; give %s", names[k],
                            sizes[k],
                            k < 3 ? "three finite numbers" : "a finite number of at least 0");
    if (!sup_build_check_body(build, force->body))
        return false;
    const sup_node *body = build->model->objects[force->body].config;
    return force->stiffness == 0 || !sup_node_get(body, "emitter") ||
           sup_fail(context, SUP_BAD_INPUT,
                    "a spring cannot hold what the emitter of '%s' makes; give it only a force",
                    body->key);
}

static sup_node *add_map(sup_node *parent, const char *key) {
    sup_node *map = sup_node_get(parent, key);
    return map && map->kind == SUP_NODE_MAP
               ? map
               : sup_node_put(parent, key,
                              sup_node_create(parent->arena, SUP_NODE_MAP, parent->position));
}

static void add_number(sup_node *map, const char *key, double number) {
    sup_node_put(map, key, sup_node_from_number(map->arena, number, map->position));
}

static void add_vector(sup_node *map, const char *key, sup_vec3 vector) {
    sup_node_put(map, key, sup_node_from_vector(map->arena, vector, map->position));
}

static sup_node *ball_config(sup_arena *arena, sup_vec3 center, double radius) {
    sup_position origin = {"a force"};
    sup_node *ball = sup_node_create(arena, SUP_NODE_MAP, origin);
    sup_node_put(ball, "type", sup_node_scalar(arena, sup_default_plugin("ball"), origin));
    add_vector(ball, "center", center);
    add_number(ball, "radius", radius);
    return ball;
}

static bool find_points(const sup_model *model, sup_hand *hand, sup_vec3 center, double radius) {
    const sup_object *object = hand->object;
    sup_node *config = sup_check_plugin(model->context, hand->arena,
                                        ball_config(hand->arena, center, radius), "geometry");
    hand->region = config ? sup_shape_create(model->context, hand->arena, config) : NULL;
    bool is_global =
        !sup_object_is_particles(object) && sup_basis_space(object->bases).layout != SUP_NODAL;
    if (hand->region)
        hand->points = sup_region_points(object->solid, hand->region, hand->arena,
                                         is_global ? GLOBAL_POINTS : NODAL_POINTS);
    return hand->region != NULL;
}

// A ball that holds nothing is moved to the nearest material.
static bool reach(const sup_model *model, sup_hand *hand, const sup_force *force) {
    const sup_solid *solid = hand->object->solid;
    sup_vec3 center = sup_section_point(solid, vector_of(force->point)),
             nearest = solid->points[sup_solid_locate(solid, center)];
    double radius = sup_max(force->radius, LEAST_RADIUS * solid->size);
    if (sup_vec_distance(center, nearest) < radius + 3 * solid->spacing &&
        !find_points(model, hand, center, radius))
        return false;
    if (hand->points.count == 0 && !find_points(model, hand, nearest, radius))
        return false;
    return hand->points.count > 0 ||
           sup_fail(model->context, SUP_BAD_INPUT,
                    "the force holds no material of '%s'; give it a larger radius",
                    hand->object->config->key);
}

typedef struct grasp {
    const sup_build *build;
    const sup_force *force;
    sup_hand hand;
} grasp;

static bool take_hold(sup_context *context, sup_arena *scratch, void *data) {
    grasp *job = data;
    const sup_object *object = &job->build->model->objects[job->force->body];
    job->hand = (sup_hand){object, .stiffness = job->force->stiffness,
                           .from = in_plane(object, job->force->offset),
                           .arena = sup_arena_create(job->build->arena)};
    if (!reach(job->build->model, &job->hand, job->force))
        return false;
    sup_hand_measure(job->build->system, &job->hand);
    return true;
}

static void replace(sup_hands *hands, size_t slot, sup_hand hand) {
    sup_hand *old = &hands->list[slot];
    hands->is_summed = hands->is_summed && !old->object && !hand.object;
    if (old->arena)
        sup_arena_destroy(old->arena);
    *old = hand;
}

static bool holds_alike(const sup_force *a, const sup_force *b) {
    return a->body == b->body && a->radius == b->radius &&
           sup_vec_distance(vector_of(a->point), vector_of(b->point)) == 0 &&
           (a->stiffness > 0) == (b->stiffness > 0);
}

static bool apply(sup_build *build, size_t slot, const sup_force *force) {
    sup_hands *hands = build->system->hands;
    sup_hand *hand = &hands->list[slot];
    if (!check_force(build, force))
        return false;
    if (!hand->object || !holds_alike(force, &build->forces[slot])) {
        grasp job = {build, force};
        if (sup_guard(build->model->context, take_hold, &job) != SUP_OK) {
            if (job.hand.arena)
                sup_arena_destroy(job.hand.arena);
            return false;
        }
        replace(hands, slot, job.hand);
    }
    hands->is_summed = hands->is_summed && hand->stiffness == force->stiffness;
    hand->stiffness = force->stiffness;
    hand->force = in_plane(hand->object, force->force);
    hand->to = in_plane(hand->object, force->offset);
    build->forces[slot] = *force;
    return true;
}

sup_status sup_simulation_apply(sup_simulation *simulation, size_t slot, const sup_force *force) {
    if (!simulation)
        return SUP_BAD_INPUT;
    bool ok = true;
    if (slot >= SUP_FORCE_SLOTS)
        ok = sup_fail(simulation->context, SUP_BAD_INPUT, "there is no slot %zu; use 0 to %d", slot,
                      SUP_FORCE_SLOTS - 1);
    else if (force)
        ok = apply(&simulation->build, slot, force);
    else
        replace(simulation->build.system->hands, slot, (sup_hand){0});
    return sup_simulation_status(simulation, ok);
}

void sup_build_inherit_forces(sup_build *build, const sup_build *before) {
    const sup_model *model = build->model;
    for (size_t slot = 0; slot < SUP_FORCE_SLOTS; slot++) {
        const sup_object *object = before->system->hands->list[slot].object;
        if (!object)
            continue;
        sup_force force = before->forces[slot];
        force.body = 0;
        while (force.body < model->object_count &&
               !sup_string_equal(model->objects[force.body].config->key, object->config->key))
            force.body++;
        if (!apply(build, slot, &force))
            sup_note(model->context, "the force in slot %zu can no longer act on '%s', and is gone",
                     slot, object->config->key);
    }
}

// Adds a pin or a load on a hand's ball, under a name that is free.
static sup_node *add_holder(sup_node *holders, const char *word, const sup_hand *hand) {
    const char *name = NULL;
    for (size_t k = 1; !name || sup_node_get(holders, name); k++)
        name = sup_format(holders->arena, "%s_%zu", word, k);
    const sup_node *ball = hand->region->instance.setup.config;
    sup_node *holder = add_map(holders, name);
    sup_node_put(holder, "region",
                 ball_config(holders->arena, sup_node_vector(ball, "center"),
                             sup_node_number(ball, "radius")));
    return holder;
}

static void write_spring(sup_node *body, const sup_hand *hand) {
    sup_node *pin = add_holder(add_map(body, "pins"), "spring", hand);
    add_number(pin, "stiffness", hand->stiffness);
    if (sup_vec_norm(hand->to) == 0)
        return;
    sup_node *key = sup_node_create(pin->arena, SUP_NODE_MAP, pin->position);
    add_number(key, "time", 0);
    add_vector(key, "translate", hand->to);
    sup_node_append(
        sup_node_put(pin, "keyframes", sup_node_create(pin->arena, SUP_NODE_LIST, pin->position)),
        key);
}

bool sup_build_write_forces(const sup_build *build, sup_node *scene) {
    const sup_hands *hands = build->system->hands;
    for (const sup_hand *hand = hands->list; hand < hands->list + SUP_FORCE_SLOTS; hand++) {
        if (!hand->object)
            continue;
        sup_node *body = sup_node_get(sup_node_get(scene, "bodies"), hand->object->config->key);
        if (hand->stiffness > 0)
            write_spring(body, hand);
        if (sup_vec_norm(hand->force) > 0)
            add_vector(add_holder(add_map(body, "loads"), "force", hand), "force", hand->force);
        if (sup_node_count(body, "pins") > SUP_MOST_PINS)
            return sup_fail(build->model->context, SUP_BAD_INPUT,
                            "with its springs '%s' would have over %d pins, the most in a scene; "
                            "take some away",
                            body->key, SUP_MOST_PINS);
    }
    return true;
}
