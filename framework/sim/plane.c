// What plane strain refuses: whatever would move a body out of its plane.
#include "math/grid.h"
#include "shape/outline.h"
#include "sim/model.h"

enum { OBSTACLE_POINTS = 1000 };

static bool check_vector(const sup_model *model, const sup_node *map, const char *key) {
    return sup_node_vector(map, key).z == 0 ||
           sup_fail_at(model->context, sup_node_get(map, key)->position,
                       "'%s' has a part along z, and with 'dimensions: 2' nothing moves that way; "
                       "make it 0",
                       key);
}

// `turn` is the angles about x, y and z, or a map with an axis.
static bool check_turn(const sup_model *model, const sup_node *map, const char *key) {
    const sup_node *turn = sup_node_get(map, key);
    if (!turn)
        return true;
    turn = turn->kind == SUP_NODE_MAP ? sup_node_get(turn, "axis") : turn;
    sup_vec3 about = sup_node_as_vector(turn);
    return (about.x == 0 && about.y == 0) ||
           sup_fail_at(model->context, turn->position,
                       "'%s' turns about x or y, and with 'dimensions: 2' nothing leaves the "
                       "plane; turn about z alone",
                       key);
}

static bool check_drive(const sup_model *model, const sup_node *map) {
    const sup_node *keyframes = sup_node_get(map, "keyframes");
    bool valid = check_vector(model, map, "velocity") && check_turn(model, map, "spin");
    for (size_t k = 0; valid && keyframes && k < keyframes->count; k++)
        valid = check_vector(model, keyframes->items[k], "translate") &&
                check_turn(model, keyframes->items[k], "rotate");
    return valid;
}

static bool check_pin(const sup_model *model, const sup_pin *pin) {
    if (!pin->axes[0] && !pin->axes[1])
        return sup_fail_at(model->context, sup_node_get(pin->config, "axes")->position,
                           "the pin '%s' holds only z, which 'dimensions: 2' holds already; list x "
                           "or y, or remove the pin",
                           pin->config->key);
    return check_drive(model, pin->config);
}

// Looks at the obstacle from points of the plane: round it, or round the body where it has no end.
static bool pushes_in_plane(const sup_solid *solid, const sup_shape *obstacle) {
    sup_box box = obstacle->bounds;
    for (int i = 0; i < 2; i++) {
        if (!isfinite(sup_box_sides(box).e[i])) {
            box.min.e[i] = solid->bounds.min.e[i];
            box.max.e[i] = solid->bounds.max.e[i];
        }
        double margin = 0.1 * sup_max(sup_box_sides(box).e[i], solid->size);
        box.min.e[i] -= margin;
        box.max.e[i] += margin;
    }
    sup_lattice lattice = sup_lattice_create(sup_section_box(solid, box), OBSTACLE_POINTS);
    for (size_t c = 0; c < sup_cells_count(lattice.cells); c++) {
        sup_vec3 point =
                     sup_box_center(sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, c))),
                 normal;
        double distance = 0;
        sup_shape_distance(obstacle, 1, &point, &distance, &normal);
        // Within a bounded obstacle, contact goes by its outline.
        bool counts = distance > 1e-6 * solid->size || !sup_shape_offers(obstacle, SUP_BOUNDED);
        if (counts && fabs(normal.z) > SUP_MOST_TILT)
            return false;
    }
    return sup_box_sides(obstacle->bounds).z > 0;
}

bool sup_object_check_plane(const sup_model *model, const sup_object *object) {
    if (!sup_is_plane(object->solid))
        return true;
    bool valid =
        check_vector(model, model->config, "gravity") && check_drive(model, object->config);
    for (size_t k = 0; valid && k < object->pin_count; k++)
        valid = check_pin(model, &object->pins[k]);
    for (size_t k = 0; valid && k < object->load_count; k++)
        valid = check_vector(model, sup_node_get(object->config, "loads")->items[k], "force");
    for (size_t k = 0; valid && k < model->obstacle_count; k++) {
        const sup_node *config = sup_node_get(model->config, "obstacles")->items[k];
        if (!check_drive(model, config))
            return false;
        valid =
            pushes_in_plane(object->solid, model->obstacles[k]) ||
            sup_fail_at(model->context, sup_node_get(config, "geometry")->position,
                        "the obstacle '%s' misses the plane z = %g of the body '%s', or would "
                        "push it out of that plane; with 'dimensions: 2', make it cross the "
                        "plane at right angles",
                        config->key, sup_box_center(object->solid->bounds).z, object->config->key);
    }
    return valid;
}
