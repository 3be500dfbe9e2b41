// The keys of a scene, and the scene that stands in for a bare geometry file.
#include "sim/scene.h"

#include <string.h>

#include "config/layers.h"
#include "config/yaml.h"
#include "core/files.h"
#include "registry/values.h"
#include "sim/scenery.h"
#include "supple/basis.h"

static const sup_param spin_keys[] = {
    {"axis", SUP_VECTOR, NULL, NULL, NULL, "the direction of the axis", SUP_REQUIRED},
    {"center", SUP_VECTOR, NULL, NULL, "m",
     "a point on the axis; by default the centre of what spins"},
    {"degrees_per_second", SUP_NUMBER, NULL, NULL, "deg/s", "the right-handed rate", SUP_REQUIRED},
    {0}};

static const sup_param turn_keys[] = {
    {"axis", SUP_VECTOR, NULL, NULL, NULL, "the direction of the axis", SUP_REQUIRED},
    {"degrees", SUP_NUMBER, NULL, NULL, "deg", "the right-handed angle; it may pass 360",
     SUP_REQUIRED},
    {0}};

static const sup_param keyframe_keys[] = {
    {"time", SUP_NUMBER, NULL, "[0, inf)", "s", "when it is here", SUP_REQUIRED},
    {"translate", SUP_VECTOR, "[0, 0, 0]", NULL, "m", "its offset from rest"},
    {"rotate", SUP_VECTOR, NULL, NULL, "deg",
     "its turn from rest: about x, y and z in that order, or about one axis", 0, turn_keys},
    {0}};

static const sup_param pin_keys[] = {
    {"region", SUP_PLUGIN, NULL, "geometry", NULL,
     "the geometry that holds the material, its surface included", SUP_REQUIRED},
    {"axes", SUP_CHOICE, "[x, y, z]", "x|y|z", NULL, "the directions that it holds", SUP_LIST},
    {"velocity", SUP_VECTOR, NULL, NULL, "m/s", "moves it steadily"},
    {"spin", SUP_GROUP, NULL, NULL, NULL, "turns it steadily", 0, spin_keys},
    {"keyframes", SUP_GROUP, NULL, NULL, NULL,
     "moves it linearly from rest through these poses, in place of velocity and spin", SUP_LIST,
     keyframe_keys},
    {"center", SUP_VECTOR, NULL, NULL, "m",
     "what keyframes turn about; by default the centre of the held material"},
    {"from", SUP_NUMBER, NULL, "[0, inf)", "s",
     "for particles: when it takes hold of those that started in its region, wherever they are "
     "then"},
    {"until", SUP_NUMBER, NULL, "(0, inf)", "s", "when it lets go"},
    {"overrides", SUP_BOOLEAN, NULL, NULL, NULL,
     "for particles: true lets it take over what an earlier pin holds and moves differently"},
    {"stiffness", SUP_NUMBER, NULL, "(0, inf)", "N/m",
     "makes it a spring, of energy stiffness/2 times the mean squared offset of its points"},
    {"lattice", SUP_NUMBER, NULL, "(0, inf)", "m",
     "takes a spring's points from a lattice of this spacing, aligned to the body's box"},
    {0}};

static const sup_param load_keys[] = {
    {"region", SUP_PLUGIN, NULL, "geometry", NULL, "where it acts; by default on the whole body"},
    {"force", SUP_VECTOR, NULL, NULL, "N",
     "the total, spread evenly over the material in the region", SUP_REQUIRED},
    {"from", SUP_NUMBER, "0", "[0, inf)", "s", "when it starts"},
    {"until", SUP_NUMBER, NULL, "(0, inf)", "s", "when it ends"},
    {0}};

static const sup_param range_keys[] = {
    {"min", SUP_NUMBER, NULL, NULL, NULL, "the least value that it holds"},
    {"max", SUP_NUMBER, NULL, NULL, NULL, "the greatest value that it holds"},
    {0}};

static const sup_param region_keys[] = {
    {"region", SUP_PLUGIN, NULL, "geometry", NULL, "where; a later region wins over an earlier"},
    {"values", SUP_GROUP, NULL, NULL, NULL,
     "only where the body's geometry has a value in this range, as a scan's intensity", 0,
     range_keys},
    {"labels", SUP_INTEGER, NULL, NULL, NULL,
     "only where the body's geometry has one of these labels or tags", SUP_LIST},
    {"material", SUP_PLUGIN, NULL, "material", NULL,
     "the values that differ from the body's material"},
    {"plasticity", SUP_PLUGIN, NULL, "plasticity", NULL,
     "the values that differ from the body's plasticity"},
    {"elastic", SUP_BOOLEAN, NULL, NULL, NULL, "true if it never yields, though the body does"},
    {0}};

static const sup_param cut_keys[] = {
    {"point", SUP_VECTOR, NULL, NULL, "m", "a point of its plane", SUP_REQUIRED},
    {"normal", SUP_VECTOR, NULL, NULL, NULL, "the direction across its plane", SUP_REQUIRED},
    {"region", SUP_PLUGIN, NULL, "geometry", NULL, "where the plane cuts; by default everywhere"},
    {0}};

static const sup_param probe_keys[] = {
    {"lattice", SUP_NUMBER, NULL, "(0, inf)", "m",
     "the spacing of a lattice aligned to the body's box, faces included", SUP_REQUIRED},
    {0}};

static const sup_param emitter_keys[] = {
    {"every", SUP_NUMBER, NULL, "(0, inf)", "s",
     "from one copy to the next; by default the time in which the last has just left, at the "
     "body's velocity"},
    {"from", SUP_NUMBER, "0", "[0, inf)", "s", "when the first appears"},
    {"until", SUP_NUMBER, NULL, "(0, inf)", "s", "when it stops"},
    {0}};

static const sup_param body_keys[] = {
    {"geometry", SUP_PLUGIN, NULL, "geometry", NULL, "the shape at rest, or the path of a file",
     SUP_REQUIRED},
    {"basis", SUP_PLUGIN, "{}", "basis", NULL, "how it can deform"},
    {"quadrature", SUP_PLUGIN, NULL, "quadrature", NULL,
     "where mass and energy are summed, unless the basis brings its own points"},
    {"material", SUP_PLUGIN, "{}", "material", NULL, "what it is made of"},
    {"plasticity", SUP_PLUGIN, NULL, "plasticity", NULL,
     "how it yields; without this it is elastic"},
    {"regions", SUP_GROUP, NULL, NULL, NULL, "parts made of something else", SUP_NAMED,
     region_keys},
    {"cuts", SUP_GROUP, NULL, NULL, NULL, "flat cuts of no width, which are there from the start",
     SUP_NAMED, cut_keys},
    {"velocity", SUP_VECTOR, "[0, 0, 0]", NULL, "m/s", "its velocity at the start"},
    {"spin", SUP_GROUP, NULL, NULL, NULL, "its spin at the start", 0, spin_keys},
    {"pins", SUP_GROUP, NULL, NULL, NULL, "what holds it or moves it", SUP_NAMED, pin_keys},
    {"loads", SUP_GROUP, NULL, NULL, NULL, "forces on it", SUP_NAMED, load_keys},
    {"emitter", SUP_GROUP, NULL, NULL, NULL,
     "for particles: makes copy after copy of the body, as from a nozzle", 0, emitter_keys},
    {"probes", SUP_POINTS, NULL, NULL, "m",
     "rest points whose motion is recorded: a list, an .npy file or a lattice; by default 500, "
     "spread evenly",
     0, probe_keys},
    {"contact_points", SUP_INTEGER, NULL, "[20, 1000000]", NULL,
     "how many points of its surface contact follows; by default up to 4,000 behind a barrier, "
     "otherwise 2,000, and 400 in plane strain"},
    {"appearance", SUP_PLUGIN, NULL, "geometry", NULL,
     "what frames and pictures show in place of the geometry; it moves with the nearest material"},
    {"colour", SUP_VECTOR, NULL, "[0, 1]", NULL,
     "red, green and blue in pictures; by default the file's own, or one from a palette"},
    {0}};

static const sup_param obstacle_keys[] = {
    {"geometry", SUP_PLUGIN, NULL, "geometry", NULL, "its shape, and where it starts",
     SUP_REQUIRED},
    {"velocity", SUP_VECTOR, NULL, NULL, "m/s", "moves it steadily"},
    {"spin", SUP_GROUP, NULL, NULL, NULL, "turns it steadily", 0, spin_keys},
    {"keyframes", SUP_GROUP, NULL, NULL, NULL,
     "moves it linearly through these poses, in place of velocity and spin", SUP_LIST,
     keyframe_keys},
    {"center", SUP_VECTOR, NULL, NULL, "m",
     "what keyframes turn about; by default the centre of its box, or the origin if it has no end"},
    {"friction", SUP_NUMBER, NULL, "[0, inf)", NULL, "in place of the contact model's"},
    {"surface", SUP_CHOICE, NULL, "sticky|slipping|separating", NULL,
     "for particles: in place of the contact model's"},
    {"from", SUP_NUMBER, NULL, "[0, inf)", "s", "for particles: when it appears"},
    {"until", SUP_NUMBER, NULL, "(0, inf)", "s", "for particles: when it vanishes"},
    {"hidden", SUP_BOOLEAN, NULL, NULL, NULL, "true leaves it out of pictures and frames"},
    {0}};

static const sup_param time_keys[] = {
    {"step", SUP_NUMBER, NULL, "[1e-30, 1e30]", "s",
     "the time step; by default 0.01 times the root of the smallest body's size in metres"},
    {"steps", SUP_INTEGER, "100", "[0, inf)", NULL, "how many steps to take"},
    {0}};

static const sup_param splat_keys[] = {
    {"covariance", SUP_CHOICE, "full", "full|incremental|rigid|fixed", NULL,
     "whether splats stretch with the body, by its deformation gradient or, if they are particles, "
     "by its rate in each substep; or only turn; or only move"},
    {"embedding", SUP_CHOICE, NULL, "one_level|two_level", NULL,
     "on a nodal basis: whether a splat moves with the element at its centre or, by default, with "
     "a tetrahedron of its own whose corners the elements move"},
    {"measure", SUP_BOOLEAN, NULL, NULL, NULL,
     "on a nodal basis: true puts in metrics.json how far the splats are stretched at the end, and "
     "how many stick out of the elements"},
    {"stretch", SUP_NUMBER, NULL, "[1, 10]", NULL,
     "the most that a splat stretches, and among particles shrinks; by default 10, or 2 in "
     "particles that flow"},
    {"filling", SUP_BOOLEAN, NULL, NULL, NULL,
     "whether the particles inside a body of splats get round splats of their own, and splats over "
     "a tear shrink to grains; by default "
     "only where the material can flow"},
    {"harmonics", SUP_CHOICE, "rotated", "rotated|fixed", NULL,
     "whether their colours turn with it"},
    {0}};

static const sup_param output_keys[] = {
    {"every", SUP_INTEGER, "10", "[1, inf)", NULL, "steps from one recorded frame to the next"},
    {"formats", SUP_PLUGIN, "[{}]", "output", NULL,
     "the files to write for each frame; [] for none", SUP_LIST},
    {"replay", SUP_NUMBER, NULL, "[0, 1e6]", "MB",
     "the most that the frames of `supple view` may take, and 0 for no replay; by default 100, or "
     "0 "
     "without formats, or 16 in an experiment"},
    {"splats", SUP_GROUP, NULL, NULL, NULL, "how splats deform", 0, splat_keys},
    {"picture", SUP_GROUP, "{}", NULL, NULL, "how the scene is drawn", 0, sup_picture_params},
    {0}};

const sup_param sup_scene_params[] = {
    {"version", SUP_INTEGER, "1", "[1, 1]", NULL, "the version of the scene format"},
    {"seed", SUP_INTEGER, "0", "[0, inf)", NULL, "the source of all randomness"},
    {"dimensions", SUP_INTEGER, "3", "[2, 3]", NULL,
     "2 for plane strain: each body is its middle section in z, extruded over its depth"},
    {"time", SUP_GROUP, "{}", NULL, NULL, "how long to simulate", 0, time_keys},
    {"gravity", SUP_VECTOR, "[0, -9.8, 0]", NULL, "m/s^2", "the acceleration of free fall"},
    {"bodies", SUP_GROUP, NULL, NULL, NULL,
     "the things that deform, each with a name and a geometry", SUP_REQUIRED | SUP_NAMED,
     body_keys},
    {"obstacles", SUP_GROUP, NULL, NULL, NULL, "rigid things in their way", SUP_NAMED,
     obstacle_keys},
    {"contact", SUP_PLUGIN, NULL, "contact", NULL, "how bodies meet obstacles and each other"},
    {"integrator", SUP_PLUGIN, "{}", "integrator", NULL, "how a step is solved"},
    {"output", SUP_GROUP, "{}", NULL, NULL, "what to record", 0, output_keys},
    {0}};

static const char *type_of(const sup_node *plugin) {
    return plugin->kind == SUP_NODE_SCALAR ? plugin->text : sup_node_text(plugin, "type");
}

// A region's material or plasticity starts from the body's: all of it, or with another type, what
// all types share.
static void inherit(const sup_node *body, const char *kind, sup_node *region) {
    const sup_node *from = sup_node_get(body, kind);
    sup_node *own = sup_node_get(region, kind);
    if (from && !own)
        sup_node_put(region, kind, sup_node_copy(region->arena, from));
    if (!from || !own || own->kind == SUP_NODE_LIST || own->kind == SUP_NODE_NULL)
        return;
    const char *type = type_of(own), *body_type = type_of(from);
    body_type = body_type ? body_type : sup_default_plugin(kind);
    if (!body_type)
        return;
    if (own->kind == SUP_NODE_SCALAR)
        own = sup_node_put(region, kind, sup_node_create(own->arena, SUP_NODE_MAP, own->position));
    if (!sup_node_get(own, "type"))
        sup_node_put(own, "type",
                     sup_node_scalar(own->arena, type ? type : body_type, own->position));
    for (size_t i = 0; from->kind == SUP_NODE_MAP && i < from->count; i++) {
        const char *key = from->items[i]->key;
        bool applies = !type || strcmp(type, body_type) == 0;
        for (const sup_param *shared = sup_kind_find(kind)->params; shared->name; shared++)
            applies = applies || strcmp(shared->name, key) == 0;
        if (applies && !sup_node_get(own, key))
            sup_node_put(own, key, sup_node_copy(own->arena, from->items[i]));
    }
}

static bool fill_region(sup_context *context, const sup_node *body, sup_node *region) {
    if (region->kind != SUP_NODE_MAP)
        return true;
    const sup_node *flag = sup_node_get(region, "elastic"),
                   *own = sup_node_get(region, "plasticity");
    if (flag)
        flag = sup_check_value(context, region->arena, flag, &(sup_param){"elastic", SUP_BOOLEAN});
    if (!flag && sup_node_get(region, "elastic"))
        return false;
    bool elastic = flag && flag->number != 0;
    if (elastic && own)
        return sup_fail_at(context, own->key_position,
                           "the region '%s' is elastic and has a plasticity; keep one",
                           region->key);
    bool is_placed = sup_node_get(region, "region") || sup_node_get(region, "values") ||
                     sup_node_get(region, "labels");
    if (!elastic && !own && !sup_node_get(region, "material") && is_placed)
        return sup_fail_at(context, region->key_position,
                           "the region '%s' differs from its body in nothing; give it a "
                           "'material', a 'plasticity', or 'elastic: true'",
                           region->key);
    if (!sup_node_get(region, "material"))
        sup_node_put(region, "material",
                     sup_node_create(region->arena, SUP_NODE_MAP, region->position));
    inherit(body, "material", region);
    if (!elastic)
        inherit(body, "plasticity", region);
    return true;
}

// An override with a misspelt body makes a new one, which would be reported as lacking a geometry.
static bool check_body_names(sup_context *context, const sup_node *bodies) {
    for (size_t i = 0; bodies && bodies->kind == SUP_NODE_MAP && i < bodies->count; i++) {
        const sup_node *body = bodies->items[i];
        if (sup_node_get(body, "geometry"))
            continue;
        sup_suggestions suggestions = sup_suggestions_create(bodies->arena, body->key);
        for (size_t k = 0; k < bodies->count; k++)
            if (sup_node_get(bodies->items[k], "geometry"))
                sup_suggestions_add(&suggestions, bodies->items[k]->key);
        if (suggestions.nearest)
            return sup_fail_at(context, body->key_position,
                               "there is no body '%s' with a geometry; %s", body->key,
                               sup_suggestions_text(&suggestions));
    }
    return true;
}

static sup_node *add_map(sup_node *parent, const char *key) {
    return sup_node_put(parent, key,
                        sup_node_create(parent->arena, SUP_NODE_MAP, parent->position));
}

static bool is_particles(sup_context *context, const sup_node *body) {
    const sup_node *basis = sup_node_get(body, "basis");
    const sup_plugin *plugin =
        basis && type_of(basis) ? sup_registry_find(context, "basis", type_of(basis)) : NULL;
    return plugin && ((const sup_basis_vtable *)plugin->vtable)->transfer;
}

// Particles go after the other bodies, and have other defaults for contact and the integrator.
static void suit_particles(sup_context *context, sup_node *scene) {
    const sup_node *bodies = sup_node_get(scene, "bodies");
    size_t count = bodies ? bodies->count : 0, fixed = 0;
    for (size_t b = 0; b < count; b++) {
        if (is_particles(context, bodies->items[b]))
            continue;
        for (size_t k = b; k > fixed; k--)
            SUP_SWAP(bodies->items[k], bodies->items[k - 1]);
        fixed++;
    }
    if (fixed == count)
        return;
    for (size_t b = fixed; b < count && !sup_node_get(scene, "integrator"); b++)
        if (sup_string_equal(type_of(sup_node_get(bodies->items[b], "basis")),
                             sup_default_for_particles("meshless basis")))
            sup_node_put(scene, "integrator",
                         sup_node_scalar(scene->arena,
                                         sup_default_for_particles("meshless integrator"),
                                         scene->position));
    sup_node *contact = sup_node_get(scene, "contact");
    if (!contact && (fixed > 0 || sup_node_count(scene, "obstacles")))
        contact = add_map(scene, "contact");
    const char *grid = sup_default_for_particles("contact");
    if (contact && contact->kind == SUP_NODE_MAP && !sup_node_get(contact, "type"))
        sup_node_put(
            contact, "type",
            sup_node_scalar(scene->arena, fixed ? sup_default_barrier() : grid, contact->position));
    if (!sup_node_get(scene, "integrator") &&
        !(contact && sup_string_equal(type_of(contact), sup_default_barrier())))
        sup_node_put(scene, "integrator",
                     sup_node_scalar(scene->arena, sup_default_for_particles("integrator"),
                                     scene->position));
}

sup_node *sup_scene_check(sup_context *context, sup_arena *arena, const sup_node *scene) {
    sup_node *copy = sup_node_copy(arena, scene);
    const sup_node *bodies = sup_node_get(copy, "bodies");
    if (!check_body_names(context, bodies))
        return NULL;
    for (size_t b = 0; bodies && b < bodies->count; b++) {
        const sup_node *regions = sup_node_get(bodies->items[b], "regions");
        for (size_t r = 0; regions && r < regions->count; r++)
            if (!fill_region(context, bodies->items[b], regions->items[r]))
                return NULL;
    }
    suit_particles(context, copy);
    sup_node *checked = sup_check_group(context, arena, copy, sup_scene_params, "the scene");
    if (checked && bodies && bodies->count == 0) {
        sup_fail_at(context, bodies->position,
                    "there are no bodies; add one, as `ball: {geometry: sphere}`");
        return NULL;
    }
    return checked;
}

// The file's own name, where that makes a good path for --set and a good folder.
static const char *body_name(sup_arena *arena, const char *path) {
    const char *stem = sup_path_stem(arena, path);
    size_t plain = strspn(stem, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-");
    return plain > 0 && plain <= 100 && !stem[plain] ? stem : "body";
}

// The first body's shape with the overrides, but for `translate`, which moves it against the floor.
static const sup_shape *overridden_shape(sup_context *context, sup_arena *arena,
                                         const sup_node *scene, const char *const *overrides) {
    sup_node *own = sup_node_get(scene, "bodies")->items[0], *copy = sup_node_copy(arena, scene);
    if (!sup_config_override(context, copy, overrides) ||
        !check_body_names(context, sup_node_get(copy, "bodies")))
        return NULL;
    sup_node *geometry =
        sup_node_get(sup_node_get(sup_node_get(copy, "bodies"), own->key), "geometry");
    sup_node *checked = sup_check_plugin(
        context, arena, geometry ? geometry : sup_node_get(own, "geometry"), "geometry");
    if (!checked)
        return NULL;
    sup_node_remove(checked, "translate");
    const sup_shape *shape = sup_shape_create(context, arena, checked);
    if (shape)
        return sup_registry_require(context, checked, SUP_BOUNDED, "a body") ? shape : NULL;
    // There is no file in which to write the key that the reader asks for.
    for (const sup_param *param = checked->plugin->params; param && param->name; param++)
        if (!sup_node_get(geometry, param->name) &&
            strstr(context->message, sup_format(arena, "'%s'", param->name))) {
            sup_fail(context, context->status,
                     "%s, as `supple run` takes it: --set bodies.%s.geometry.%s=VALUE",
                     sup_format(arena, "%s", context->message), own->key, param->name);
            break;
        }
    return NULL;
}

sup_node *sup_scene_from_geometry(sup_context *context, sup_arena *arena, const char *path,
                                  const char *const *overrides) {
    const sup_plugin *reader = sup_reader_find(context, path);
    if (!reader)
        return NULL;
    sup_position origin = {sup_format(arena, "%s", path)};
    sup_node *scene = sup_node_create(arena, SUP_NODE_MAP, origin);
    sup_node *geometry =
        add_map(add_map(add_map(scene, "bodies"), body_name(arena, path)), "geometry");
    sup_node_put(geometry, "type", sup_node_scalar(arena, reader->name, origin));
    sup_node_put(geometry, "path", sup_node_scalar(arena, path, origin))->quoted = true;

    sup_arena *scratch = sup_arena_create(arena);
    const sup_shape *shape = overridden_shape(context, scratch, scene, overrides);
    if (!shape)
        return NULL;
    sup_vec3 up = shape->vtable->contents
                      ? shape->vtable->contents(shape->instance.self, scratch).up
                      : sup_vec(0, 0, 0);
    if (sup_vec_norm(up) > 0)
        sup_node_put(scene, "gravity",
                     sup_node_from_vector(arena, sup_vec_step(sup_vec(0, 0, 0), -9.8, up), origin));
    else
        up.y = 1;
    double drop = sup_number_round(0.25 * sup_box_size(shape->bounds), 2),
           unit = pow(10, floor(log10(drop)) - 1),
           lowest = sup_min(sup_vec_dot(up, shape->bounds.min), sup_vec_dot(up, shape->bounds.max));
    const char *floor_text =
        sup_default_floor(arena, up, sup_number_round(round(lowest / unit) * unit - drop, 12));
    sup_arena_destroy(scratch);
    sup_node *floor_node =
        sup_yaml_parse(context, arena, (sup_bytes){floor_text, strlen(floor_text)}, origin);
    if (!floor_node)
        return NULL;
    sup_node_put(add_map(add_map(scene, "obstacles"), "floor"), "geometry", floor_node);
    sup_node *formats = sup_node_create(arena, SUP_NODE_LIST, origin);
    sup_node_append(formats, sup_node_scalar(arena, sup_default_plugin("output"), origin));
    sup_node_append(formats, sup_node_scalar(arena, sup_default_picture(), origin));
    sup_node_put(add_map(scene, "output"), "formats", formats);
    return scene;
}
