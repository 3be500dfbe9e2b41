// A hand is firm enough to lift its body, or to bend it, whichever takes more.
#include "view/holds.h"

#include <string.h>

#include "live/simulation.h"
#include "view/view.h"

// In the body's sizes: a hand's radius, how far the body's weight stretches it, and its longest
// move in a step.
static const double RADIUS = 0.06, SAG = 0.02, STRIDE = 0.1;
static const double FIRMNESS = 0.05; // its least stiffness, over Young's modulus times that size
static const double SPEED = 3;       // its greatest, over the root of that size times 9.8 m/s^2
static const double FARTHEST = 1e6;  // in that size

static bool apply(sup_holds *holds, const sup_grasp *grasp) {
    return sup_simulation_apply(holds->simulation, (size_t)(grasp - holds->slots),
                                grasp->force.size ? &grasp->force : NULL) == SUP_OK;
}

static bool release(sup_holds *holds, sup_grasp *grasp) {
    *grasp = (sup_grasp){0};
    return apply(holds, grasp);
}

static sup_grasp *find(sup_holds *holds, sup_client client, json_int_t hand) {
    for (sup_grasp *g = holds->slots; g < holds->slots + SUP_FORCE_SLOTS; g++)
        if (g->client == client && g->hand == hand)
            return g;
    return NULL;
}

static double stiffness_for(const sup_object *object) {
    double size = object->solid->size, most = 0;
    for (const sup_substance *m = object->materials;
         m < object->materials + object->rest.zone_count; m++)
        most = sup_max(most, sup_max(9.8 * m->density * object->solid->volume / (SAG * size),
                                     FIRMNESS * m->young * size));
    return sup_number_round(most, 2);
}

static sup_force spring_at(const sup_system *system, size_t body, sup_vec3 point, sup_vec3 offset) {
    const sup_object *object = &system->model->objects[body];
    sup_force force = {sizeof force, body,
                       .radius = sup_number_round(RADIUS * object->solid->size, 2),
                       .stiffness = stiffness_for(object)};
    memcpy(force.point, point.e, sizeof point);
    memcpy(force.offset, offset.e, sizeof offset);
    return force;
}

bool sup_holds_take(sup_holds *holds, sup_client client, json_t *order) {
    const sup_system *system = sup_simulation_system(holds->simulation);
    json_int_t hand = 0, body = 0;
    sup_vec3 point, from, to;
    int is_pinned = 0;
    if (json_unpack(order, "{sI sI s[FFF!] s[FFF!] s[FFF!] s?b}", "hand", &hand, "body", &body,
                    "point", &point.x, &point.y, &point.z, "from", &from.x, &from.y, &from.z, "to",
                    &to.x, &to.y, &to.z, "pinned", &is_pinned) != 0 ||
        (size_t)body >= system->model->object_count)
        return sup_order_fail(holds->context);
    const sup_solid *solid = system->model->objects[body].solid;
    if (!(sup_box_distance(solid->bounds, point) + sup_vec_distance(from, point) +
              sup_vec_distance(to, point) <
          FARTHEST * solid->size))
        return sup_order_fail(holds->context);
    if (sup_is_plane(solid))
        point.z = from.z = to.z = sup_box_center(solid->bounds).z;
    sup_grasp *grasp = find(holds, client, hand);
    if (!grasp || grasp->force.body != (size_t)body ||
        sup_vec_distance(point, sup_vec(grasp->force.point[0], grasp->force.point[1],
                                        grasp->force.point[2])) > 0) {
        for (size_t slot = 0; slot < SUP_FORCE_SLOTS && !grasp; slot++)
            grasp = holds->slots[slot].force.size ? NULL : &holds->slots[slot];
        if (!grasp)
            return sup_fail(holds->context, SUP_BAD_INPUT,
                            "there is room for %d hands and pins; take a pin out", SUP_FORCE_SLOTS);
        grasp->force = spring_at(system, (size_t)body, point, sup_vec_sub(from, point));
        if (!apply(holds, grasp)) {
            *grasp = (sup_grasp){0};
            return false;
        }
    }
    *grasp = (sup_grasp){grasp->force, sup_vec_sub(to, point), is_pinned ? 0 : client, hand};
    return true;
}

bool sup_holds_drop(sup_holds *holds, sup_client client, json_t *order) {
    json_int_t number = 0;
    sup_grasp *grasp = NULL;
    if (json_unpack(order, "{sI}", "hand", &number) == 0)
        grasp = find(holds, client, number);
    else if (json_unpack(order, "{sI}", "slot", &number) == 0 && (size_t)number < SUP_FORCE_SLOTS)
        grasp = &holds->slots[number];
    else
        return sup_order_fail(holds->context);
    return !grasp || release(holds, grasp);
}

bool sup_holds_move(sup_holds *holds) {
    const sup_model *model = sup_simulation_system(holds->simulation)->model;
    for (sup_grasp *g = holds->slots; g < holds->slots + SUP_FORCE_SLOTS; g++) {
        double *now = g->force.offset, size = model->objects[g->force.body].solid->size,
               most = sup_min(STRIDE * size, SPEED * sqrt(9.8 * size) * model->step),
               left = sup_vec_distance(g->wanted, sup_vec(now[0], now[1], now[2]));
        if (left == 0)
            continue;
        for (int i = 0; i < 3; i++)
            now[i] =
                left <= most ? g->wanted.e[i] : now[i] + most / left * (g->wanted.e[i] - now[i]);
        if (!apply(holds, g))
            return false;
    }
    return true;
}

bool sup_holds_restart(sup_holds *holds) {
    for (sup_grasp *g = holds->slots; g < holds->slots + SUP_FORCE_SLOTS; g++) {
        memset(g->force.offset, 0, sizeof g->force.offset);
        if (g->force.size && !apply(holds, g))
            return false;
    }
    return true;
}

bool sup_holds_refit(sup_holds *holds) {
    for (sup_grasp *g = holds->slots; g < holds->slots + SUP_FORCE_SLOTS; g++) {
        g->force.stiffness =
            stiffness_for(&sup_simulation_system(holds->simulation)->model->objects[g->force.body]);
        if (g->force.size && !apply(holds, g))
            return false;
    }
    return true;
}

bool sup_holds_save(sup_holds *holds, sup_arena *scratch, const char *path) {
    sup_holds kept = *holds;
    bool done = true;
    for (sup_grasp *g = kept.slots; g < kept.slots + SUP_FORCE_SLOTS; g++) {
        memcpy(g->force.offset, g->wanted.e, sizeof g->wanted);
        if (g->force.size)
            done = done && (g->client ? release(&kept, g) : apply(&kept, g));
    }
    done = done && sup_simulation_save(holds->simulation, path) == SUP_OK;
    const char *cause = done ? NULL : sup_format(scratch, "%s", holds->context->message);
    for (const sup_grasp *g = holds->slots; g < holds->slots + SUP_FORCE_SLOTS; g++)
        if (g->force.size && !apply(holds, g))
            return false;
    return done || sup_fail(holds->context, SUP_FAILED, "%s", cause);
}

bool sup_holds_prune(sup_holds *holds, sup_server *server) {
    bool any = false;
    for (sup_grasp *g = holds->slots; g < holds->slots + SUP_FORCE_SLOTS; g++)
        if (g->client && !sup_server_has(server, g->client))
            any = release(holds, g) || any;
    return any;
}

json_t *sup_holds_describe(const sup_holds *holds) {
    json_t *list = json_array();
    for (const sup_grasp *g = holds->slots; g < holds->slots + SUP_FORCE_SLOTS; g++) {
        const double *X = g->force.point;
        if (g->force.size)
            json_array_append_new(
                list, json_pack("{si si sb so}", "slot", (int)(g - holds->slots), "body",
                                (int)g->force.body, "pinned", !g->client, "at",
                                sup_json_numbers(
                                    3, sup_vec_add(sup_vec(X[0], X[1], X[2]), g->wanted).e)));
    }
    return list;
}

json_t *sup_pins_describe(sup_arena *arena, const sup_system *system) {
    const sup_model *model = system->model;
    json_t *list = json_array();
    for (const sup_object *o = model->objects; o < model->objects + model->object_count; o++) {
        sup_pin_set active = sup_pins_active(model, o, system->state.time);
        for (size_t k = 0; k < o->pin_count; k++) {
            const sup_pin *pin = &o->pins[k];
            if (!(active >> k & 1U) || !pin->config ||
                !sup_node_get(sup_node_get(o->config, "pins"), pin->config->key))
                continue;
            sup_pose pose = sup_drive_pose(&pin->drive, system->state.time);
            sup_vec3 at = sup_pose_apply(&pose, sup_points_center(o->solid, pin->points));
            json_array_append_new(list, json_pack("{so so so}", "body",
                                                  sup_json_words(arena, o->config->key), "pin",
                                                  sup_json_words(arena, pin->config->key), "at",
                                                  sup_json_numbers(3, at.e)));
        }
    }
    return list;
}
