// The pins and loads of a body: what material they take hold of, and when.
#include "shape/closed.h"
#include "sim/model.h"

enum { REGION_POINTS = 2000 };

sup_pin_set sup_pins_active(const sup_model *model, const sup_object *object, double time) {
    sup_pin_set active = 0;
    for (size_t k = 0; k < object->pin_count; k++)
        active |= (sup_pin_set)(time < object->pins[k].until - 1e-6 * model->step) << k;
    return active;
}

sup_pin_set sup_pins_holding(const sup_object *object, sup_pin_set pins, int axis) {
    for (size_t k = 0; k < object->pin_count; k++)
        pins &= ~((sup_pin_set)(object->pins[k].stiffness > 0 || !object->pins[k].axes[axis]) << k);
    return pins;
}

static bool fail_empty(const sup_model *model, const sup_object *object, const char *what,
                       const sup_node *config) {
    sup_box box = sup_section_bounds(object->solid);
    return sup_fail_at(model->context, sup_node_get(config, "region")->position,
                       "the %s '%s' holds no material; its region must overlap the body, which "
                       "spans [%g, %g, %g] to [%g, %g, %g]",
                       what, config->key, box.min.x, box.min.y, box.min.z, box.max.x, box.max.y,
                       box.max.z);
}

static double until_of(const sup_node *config) {
    return sup_node_get(config, "until") ? sup_node_number(config, "until") : INFINITY;
}

static bool find_points(const sup_model *model, const sup_object *object, sup_pin *pin) {
    const sup_node *lattice = sup_node_get(pin->config, "lattice");
    if (lattice && pin->stiffness == 0)
        return sup_fail_at(
            model->context, lattice->key_position,
            "'lattice' places the points of a spring; add a 'stiffness', or remove it");
    pin->points = sup_region_points(object->solid, pin->grip.region, model->arena, REGION_POINTS);
    if (pin->points.count == 0)
        return fail_empty(model, object, "pin", pin->config);
    if (lattice && !sup_region_lattice(object->solid, pin->grip.region, model->arena,
                                       lattice->number, &pin->points))
        return sup_fail_at(model->context, lattice->position,
                           "this lattice has millions of points; use a wider spacing");
    if (lattice && pin->points.count == 0)
        return sup_fail_at(model->context, lattice->position,
                           "the pin '%s' holds no point of this lattice; use a finer spacing",
                           pin->config->key);
    bool *touches = SUP_NEW(model->arena, bool, object->solid->part_count);
    for (size_t p = 0; p < (object->solid->part_count > 1 ? pin->points.count : 1); p++)
        touches[object->solid->part[sup_solid_locate(object->solid, pin->points.points[p])]] = true;
    pin->grip.touches = touches;
    return true;
}

static bool add_pin(const sup_model *model, sup_object *object, sup_node *config, sup_pin *pin) {
    sup_node *region = sup_node_get(config, "region");
    const sup_node *axes = sup_node_get(config, "axes");
    *pin = (sup_pin){config, .until = until_of(config),
                     .stiffness = sup_node_number(config, "stiffness"),
                     .from = sup_node_number(config, "from")};
    if (axes->count == 0)
        return sup_fail_at(model->context, axes->position,
                           "the pin '%s' holds no axis; list some of x, y and z", config->key);
    for (size_t k = 0; k < axes->count; k++)
        pin->axes[axes->items[k]->text[0] - 'x'] = true;
    pin->axes[2] = pin->axes[2] && !sup_is_plane(object->solid);
    pin->grip.region = pin->stiffness == 0
                           ? sup_shape_create_measured(model->context, model->arena, region,
                                                       "the region of an exact pin")
                           : sup_shape_create(model->context, model->arena, region);
    if (!pin->grip.region || !find_points(model, object, pin))
        return false;
    if (pin->stiffness == 0)
        sup_region_planes(object->solid, pin->grip.region, model->arena, &object->rest.body.planes);
    return sup_drive_read(model->context, model->arena, config,
                          sup_points_center(object->solid, pin->points), &pin->drive);
}

bool sup_pins_disagree(const sup_pin *a, const sup_pin *b) {
    bool share_axis =
        (a->axes[0] && b->axes[0]) || (a->axes[1] && b->axes[1]) || (a->axes[2] && b->axes[2]);
    return a->stiffness == 0 && b->stiffness == 0 && share_axis && a->from < b->until &&
           b->from < a->until && !sup_drive_equal(&a->drive, &b->drive);
}

static bool overlap(const sup_model *model, const sup_object *object, const sup_pin *a,
                    const sup_pin *b) {
    sup_points shared = {a->points.count, sup_copy(model->arena, a->points.points, a->points.count,
                                                   sizeof(sup_vec3))};
    sup_region_filter(object->solid, b->grip.region, &shared);
    return shared.count > 0;
}

bool sup_object_add_pins(const sup_model *model, sup_object *object) {
    const sup_node *pins = sup_node_get(object->config, "pins");
    if (!pins)
        return true;
    if (pins->count > SUP_MOST_PINS)
        return sup_fail_at(model->context, pins->position, "there are %zu pins; a body can have %d",
                           pins->count, SUP_MOST_PINS);
    object->pin_count = pins->count;
    object->pins = SUP_NEW(model->arena, sup_pin, pins->count);
    for (size_t k = 0; k < pins->count; k++) {
        sup_pin *pin = &object->pins[k];
        if (!add_pin(model, object, pins->items[k], pin))
            return false;
        for (const sup_pin *other = object->pins; other < pin; other++)
            if (sup_pins_disagree(pin, other) && sup_node_number(pin->config, "overrides") == 0 &&
                (overlap(model, object, pin, other) || overlap(model, object, other, pin)))
                return sup_fail_at(model->context, pin->config->key_position,
                                   "the pins '%s' and '%s' hold the same material and move "
                                   "differently; part their regions, or give one a 'stiffness'",
                                   other->config->key, pin->config->key);
    }
    return true;
}

bool sup_object_add_loads(const sup_model *model, sup_object *object) {
    const sup_node *loads = sup_node_get(object->config, "loads");
    object->load_count = loads ? loads->count : 0;
    object->loads = SUP_NEW(model->arena, sup_load, object->load_count);
    for (size_t k = 0; k < object->load_count; k++) {
        const sup_node *config = loads->items[k];
        sup_load *load = &object->loads[k];
        *load = (sup_load){.force = sup_node_vector(config, "force"),
                           sup_node_number(config, "from"),
                           until_of(config)};
        if (load->until <= load->from)
            return sup_fail_at(
                model->context, sup_node_get(config, "until")->position,
                "the load '%s' ends before it starts; make 'until' later than 'from'", config->key);
        sup_node *node = sup_node_get(config, "region");
        if (!node)
            continue;
        const sup_shape *region = load->region =
            sup_shape_create(model->context, model->arena, node);
        if (!region)
            return false;
        load->points = sup_region_points(object->solid, region, model->arena, REGION_POINTS);
        if (load->points.count == 0)
            return fail_empty(model, object, "load", config);
    }
    return true;
}
