// One body of a model: its materials, and the plugins that will discretise it.
#include "sim/model.h"

#include "shape/cuts.h"
#include "shape/skin.h"
#include "supple/quadrature.h"

static bool add_material(const sup_model *model, const sup_object *object, sup_node *owner,
                         double young, sup_substance *substance) {
    sup_node *config = sup_node_get(owner, "material");
    sup_node_number_or(config, "young", young);
    // Sweeps over particles apply a return map as it is too, unless a treatment puts it off.
    sup_node *plasticity = sup_node_get(owner, "plasticity");
    bool is_treated =
        sup_model_integrator(model)->is_meshless && sup_node_get(plasticity, "treatment");
    return sup_substance_create(
        (sup_setup){model->context, model->arena, config, model->seed, NULL, &model->scales},
        plasticity,
        sup_model_scheme(model, (size_t)(object - model->objects)) == SUP_EXPLICIT && !is_treated,
        substance);
}

static bool read_sieve(const sup_model *model, const sup_object *object, const sup_node *owner,
                       sup_sieve *sieve) {
    const sup_node *values = sup_node_get(owner, "values"), *labels = sup_node_get(owner, "labels");
    if (!values && !labels)
        return true;
    const sup_geometry_vtable *vtable = object->shape->vtable;
    if (!vtable->value && (values || !vtable->label))
        return sup_fail_at(model->context, (values ? values : labels)->position,
                           "the geometry '%s' has no values or labels to choose by; give '%s' a "
                           "'region' in their place",
                           object->shape->instance.plugin->name, owner->key);
    const sup_node *min = sup_node_get(values, "min"), *max = sup_node_get(values, "max");
    size_t count = labels ? labels->count : 0;
    double *list = SUP_NEW(model->arena, double, count);
    for (size_t k = 0; k < count; k++)
        list[k] = labels->items[k]->number;
    *sieve = (sup_sieve){object->shape, min ? min->number : -INFINITY, max ? max->number : INFINITY,
                         count, list};
    if (values && ((!min && !max) || sieve->low > sieve->high))
        return sup_fail_at(
            model->context, values->position,
            "'values' is no range; give 'min', 'max' or both, as {min: 300, max: 3000}");
    return !labels || count > 0 ||
           sup_fail_at(model->context, labels->position, "'labels' is empty; list one or more");
}

// Says what the body does hold.
static bool refuse_sieve(const sup_model *model, const sup_object *object, const sup_node *owner) {
    bool by_label = sup_node_get(owner, "labels") != NULL;
    double least = INFINITY, most = -INFINITY;
    for (size_t s = 0; s < object->solid->count; s++) {
        double value = sup_shape_value(object->shape, object->solid->points[s], by_label);
        least = fmin(least, value);
        most = fmax(most, value);
    }
    const char *key = by_label ? "labels" : "values";
    sup_position position = sup_node_get(owner, key)->position;
    if (least > most)
        return sup_fail_at(
            model->context, position,
            "the body's file has no %s to choose by; give '%s' a 'region' in their place", key,
            owner->key);
    return sup_fail_at(model->context, position,
                       "the region '%s' holds no material; choose among the body's %s, which run "
                       "from %.6g to %.6g%s",
                       owner->key, key, least, most,
                       sup_node_get(owner, "region") ? ", or move its 'region'" : "");
}

static bool place_zone(const sup_model *model, sup_object *object, const sup_node *owner,
                       sup_zone *zone) {
    sup_node *region = sup_node_get(owner, "region");
    if (!read_sieve(model, object, owner, &zone->sieve))
        return false;
    if (!region && !zone->sieve.shape)
        return sup_fail_at(model->context, owner->position,
                           "'%s' has no 'region', 'values' or 'labels'; add one to say where it is",
                           owner->key);
    if (region) {
        zone->region = sup_shape_create(model->context, model->arena, region);
        if (!zone->region)
            return false;
        sup_region_planes(object->solid, zone->region, model->arena, &object->rest.body.planes);
    }
    for (size_t s = 0; s < object->solid->count; s++)
        if (sup_zone_holds(zone, object->solid->points[s]))
            return true;
    if (zone->sieve.shape || !region)
        return refuse_sieve(model, object, owner);
    return sup_fail_at(
        model->context, region->position,
        "the region '%s' holds no material; move it into the body, or make it larger", owner->key);
}

bool sup_object_add_materials(const sup_model *model, sup_object *object, sup_node *config) {
    size_t count = 1 + sup_node_count(config, "regions");
    sup_substance *materials = object->materials = SUP_NEW(model->arena, sup_substance, count);
    double weight =
        9.8 * sup_node_number(sup_node_get(config, "material"), "density") * object->solid->size;
    for (size_t z = 0; z < count; z++)
        if (!add_material(model, object, z ? sup_node_get(config, "regions")->items[z - 1] : config,
                          z ? materials[0].young : sup_number_round(100 * weight, 2),
                          &materials[z]))
            return false;
    return true;
}

static bool add_zones(const sup_model *model, sup_object *object) {
    const sup_node *regions = sup_node_get(object->config, "regions");
    size_t count = 1 + (regions ? regions->count : 0);
    sup_zone *zones = SUP_NEW(model->arena, sup_zone, count);
    object->rest = (sup_rest){{object->solid}, count, zones};
    if (!sup_object_add_materials(model, object, object->config))
        return false;
    const sup_substance *materials = object->materials;
    for (size_t z = 0; z < count; z++) {
        // Rounded, so that the cache sees the same matter whatever the stiffness.
        zones[z].matter =
            (sup_matter){sup_number_round(materials[z].law.lame.mu / materials[0].young, 12),
                         sup_number_round(materials[z].law.lame.lambda / materials[0].young, 12),
                         sup_number_round(materials[z].density / materials[0].density, 12)};
        if (z > 0 && !place_zone(model, object, regions->items[z - 1], &zones[z]))
            return false;
    }
    return true;
}

static bool add_basis(const sup_model *model, sup_object *object, sup_pin_set pins) {
    for (size_t k = 0; k < object->basis_count; k++)
        if (object->bases[k].pins == pins)
            return true;
    sup_held_basis *basis = &object->bases[object->basis_count++];
    sup_grip *grips = SUP_NEW(model->arena, sup_grip, object->pin_count);
    *basis = (sup_held_basis){pins, object->rest};
    basis->rest.grips = grips;
    for (size_t k = 0; k < object->pin_count; k++)
        if (pins >> k & 1U)
            grips[basis->rest.body.pin_count++] = object->pins[k].grip;
    sup_instance instance = {0};
    bool created = sup_model_instance(model, object->config, "basis", &basis->rest.body, &instance);
    basis->instance = instance;
    return created;
}

// Global functions vanish on their pins, so each set of pins that holds an axis at some time
// needs functions of its own.
bool sup_object_add_bases(const sup_model *model, sup_object *object) {
    object->bases = SUP_NEW(model->arena, sup_held_basis, 3 * (object->pin_count + 1));
    object->basis_count = 0;
    double end = model->is_endless ? INFINITY : model->step * ((double)model->steps - 1e-4);
    for (size_t k = 0; k <= object->pin_count; k++) {
        // A step that is retried smaller can start at any time before the end.
        double time = k ? object->pins[k - 1].until : 0;
        for (int axis = 0; axis < model->dimensions && (k == 0 || time < end); axis++) {
            if (!add_basis(model, object,
                           sup_pins_holding(object, sup_pins_active(model, object, time), axis)))
                return false;
            if (sup_basis_space(object->bases).layout == SUP_NODAL ||
                sup_object_is_particles(object))
                return true;
        }
    }
    return true;
}

static bool check_fit(const sup_model *model, const sup_object *object) {
    const sup_node *config = sup_node_get(object->config, "quadrature");
    if (!config || sup_basis_space(object->bases).layout != SUP_NODAL)
        return true;
    const sup_plugin *plugin =
        sup_registry_find(model->context, "quadrature", sup_node_get(config, "type")->text);
    return !((const sup_quadrature_vtable *)plugin->vtable)->fit ||
           sup_fail_at(model->context, config->position,
                       "the quadrature '%s' is fitted to global functions, and those of '%s' are "
                       "nodal; remove 'quadrature', or use a basis such as '%s'",
                       plugin->name, object->bases->instance.plugin->name,
                       sup_default_plugin("basis"));
}

static bool check_cuts(const sup_model *model, const sup_object *object) {
    return sup_node_count(object->config, "cuts") == 0 ||
           sup_basis_space(object->bases).follows_links ||
           sup_fail_at(model->context, sup_node_get(object->config, "cuts")->key_position,
                       "the basis '%s' would hold the sides of a cut together; use one that is "
                       "made of kernels, or carve a gap out of the geometry",
                       object->bases->instance.plugin->name);
}

static bool add_quadrature(const sup_model *model, sup_object *object) {
    const sup_plugin *basis = object->bases->instance.plugin;
    if (sup_basis_functions(object->bases)->rule) {
        if (sup_node_get(object->config, "quadrature"))
            sup_note(model->context,
                     "%s: the basis '%s' brings its own integration points, which replace the "
                     "quadrature",
                     object->config->key, basis->name);
        sup_node_remove(object->config, "quadrature");
        return true;
    }
    sup_space space = sup_basis_space(object->bases);
    object->rest.body.functions =
        space.width * (space.layout == SUP_SKINNED ? (size_t)model->dimensions + 1 : 1);
    return sup_model_instance(model, object->config, "quadrature", &object->rest.body,
                              &object->quadrature);
}

static bool add_outputs(const sup_model *model, sup_object *object) {
    const sup_node *formats = sup_node_get(sup_node_get(model->config, "output"), "formats");
    object->output_count = formats->count;
    object->outputs = SUP_NEW(model->arena, sup_instance, formats->count);
    for (size_t k = 0; k < formats->count; k++)
        if (!sup_instance_create(&object->outputs[k], (sup_setup){model->context, model->arena,
                                                                  formats->items[k], model->seed}))
            return false;
    return true;
}

static bool add_appearance(const sup_model *model, sup_object *object) {
    sup_node *config = sup_node_get(object->config, "appearance");
    if (config && !sup_registry_require(model->context, config, SUP_BOUNDED, "an appearance"))
        return false;
    const sup_shape *shape = object->appearance =
        config ? sup_shape_create(model->context, model->arena, config) : object->shape;
    if (!shape)
        return false;
    if (config && !(sup_box_distance(object->solid->bounds, sup_box_center(shape->bounds)) <
                    object->solid->size / 2))
        return sup_fail_at(model->context, config->position,
                           "the appearance is far from its body; give it the scale, rotate and "
                           "translate that lay it over the geometry");
    const sup_node *colour = sup_node_get(object->config, "colour");
    return !colour || !(shape->vtable->splats || shape->vtable->radiance) ||
           sup_fail_at(model->context, colour->key_position,
                       "'%s' has colours of its own; remove 'colour'",
                       shape->instance.plugin->name);
}

sup_surface sup_object_display(const sup_object *object, sup_arena *arena) {
    sup_surface surface = object->appearance == object->shape
                              ? sup_solid_display(object->solid, arena)
                              : sup_cuts_split(object->solid, arena,
                                               sup_shape_surface(object->appearance, arena), false);
    // Coarser triangles would cut the corners of its folds, and so cross.
    if (object->kept_apart.vertex_count > 0 && object->appearance == object->shape)
        surface = sup_surface_painted(object->kept_apart, surface, arena);
    surface.colours = sup_node_get(object->config, "colour") ? NULL : surface.colours;
    return surface;
}

// Each body has a folder beside the run's own files.
static bool check_name(const sup_model *model, const sup_node *config) {
    static const char *const taken[] = {"config.yaml", "metrics.json", "history.csv", "replay.bin"};
    for (size_t k = 0; k < SUP_COUNT(taken); k++)
        if (sup_string_equal(config->key, taken[k]))
            return sup_fail_at(model->context, config->key_position,
                               "'%s' is the name of a result file; give the body another",
                               config->key);
    return true;
}

bool sup_object_create(const sup_model *model, sup_object *object) {
    sup_points inside = {0};
    if (sup_node_get(object->config, "spin"))
        inside = sup_region_points(object->solid, object->shape, model->arena, 20000);
    sup_vec3 middle = sup_points_center(object->solid, inside);
    return check_name(model, object->config) && add_zones(model, object) &&
           sup_drive_read(model->context, model->arena, object->config, middle, &object->start) &&
           sup_object_add_pins(model, object) && sup_object_add_loads(model, object) &&
           sup_object_add_probes(model, object) && sup_object_add_bases(model, object) &&
           check_cuts(model, object) && check_fit(model, object) && add_quadrature(model, object) &&
           add_outputs(model, object) && add_appearance(model, object);
}
