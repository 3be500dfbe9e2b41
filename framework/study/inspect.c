// Reads a geometry file as a run would, and reports on it.
#include "study/inspect.h"

#include <string.h>

#include "config/layers.h"
#include "config/yaml.h"
#include "core/files.h"
#include "core/json.h"
#include "math/grid.h"
#include "math/sets.h"
#include "shape/solid.h"
#include "sim/scene.h"

// Few things that people scan or model are over 20 m long, and many are over 20 mm.
enum { SUSPECT_SIZE = 20, FAR_IN_SIZES = 100, FEW_SAMPLES = 10000, CAVITY_CELLS = 200000 };
static const double TINY_SIZE = 1e-3, HOLLOW_SHARE = 0.05;

typedef struct findings {
    sup_arena *arena;
    const char *kind, *body, *scene;
    sup_contents contents;
    double volume;
    const char **warnings;
    size_t warning_count;
    sup_listener outer;
} findings;

// A warning may quote a file's name, and must still be one line of UTF-8.
static const char *one_line(sup_arena *arena, const char *text) {
    char *line = sup_format(arena, "%s", text);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    return sup_bytes_decode(arena, (sup_bytes){line, strlen(line)}).data;
}

static void add_warning(void *user, const char *text) {
    findings *found = user;
    const char *line = one_line(found->arena, text);
    SUP_PUSH(found->arena, found->warnings, found->warning_count, line);
}

// Of the empty space that does not reach the faces of the box, on a lattice that resolves its
// walls.
static double cavity_volume(const sup_solid *solid, sup_arena *arena) {
    sup_lattice lattice = sup_lattice_create(solid->bounds, CAVITY_CELLS);
    uint32_t count = (uint32_t)sup_cells_count(lattice.cells), closed = 0,
             *room = SUP_NEW(arena, uint32_t, count + 1); // the last stands for all beyond
    bool *filled = SUP_NEW(arena, bool, count + 1);
    for (uint32_t n = 0; n < count; n++) {
        sup_vec3 center =
            sup_box_center(sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, n)));
        sup_solid_contains(solid, 1, &center, &filled[n]);
        room[n + 1] = n + 1;
    }
    for (uint32_t n = 0; n < count; n++)
        for (int face = 0; face < 6 && !filled[n]; face++) {
            sup_index3 offset = {{0}};
            offset.e[face / 2] = face % 2 ? 1 : -1;
            ptrdiff_t other =
                sup_cell_beside(lattice.cells, sup_cell_index(lattice.cells, n), offset);
            if (other < 0 || !filled[other])
                sup_set_join(room, n, other < 0 ? count : (uint32_t)other);
        }
    for (uint32_t n = 0; n < count; n++)
        closed += !filled[n] && sup_set_find(room, n) != sup_set_find(room, count);
    sup_vec3 sides = sup_lattice_sides(&lattice);
    return closed * sides.x * sides.y * sides.z;
}

static void pass_progress(void *user, const char *task, size_t done, size_t total) {
    const sup_listener *outer = &((const findings *)user)->outer;
    if (outer->progress)
        outer->progress(outer->user, task, done, total);
}

static void warn_of_solid(findings *found, const sup_solid *solid) {
    sup_arena *arena = found->arena;
    double away = sup_vec_norm(sup_box_center(solid->bounds));
    if (solid->part_count > 1)
        add_warning(found,
                    sup_format(arena, "it has %zu parts that do not touch", solid->part_count));
    double cavities = cavity_volume(solid, arena), hollow = cavities / (cavities + solid->volume);
    if (hollow > HOLLOW_SHARE)
        add_warning(found, sup_format(arena, "it is hollow: %.0f%% of what it encloses is empty",
                                      100 * hollow));
    if (solid->size < TINY_SIZE)
        add_warning(
            found,
            sup_format(
                arena,
                "it is only %.4g m long; if that is wrong, give the geometry a 'scale' or a 'size'",
                solid->size));
    if (solid->count < FEW_SAMPLES)
        add_warning(found, "it fills so little of its box that its volume is rough");
    if (solid->size > SUSPECT_SIZE)
        add_warning(found, sup_format(arena,
                                      "it is %.4g m long; if the file is in millimetres, add --set "
                                      "bodies.%s.geometry.scale=0.001",
                                      solid->size, found->body));
    if (away > FAR_IN_SIZES * solid->size)
        add_warning(found, sup_format(arena,
                                      "it is %.4g m from the origin, about which 'scale' and "
                                      "'rotate' act",
                                      away));
}

static sup_contents contents_of(const sup_shape *shape, sup_arena *arena) {
    if (shape->vtable->contents)
        return shape->vtable->contents(shape->instance.self, arena);
    return (sup_contents){sup_shape_surface(shape, arena).vertex_count, "vertices", shape->bounds};
}

typedef struct request {
    const char *path, *const *overrides;
    findings *found;
} request;

static bool examine(sup_context *context, sup_arena *scratch, void *data) {
    const request *asked = data;
    findings *found = asked->found;
    sup_arena *arena = found->arena;
    sup_node *scene = sup_scene_from_geometry(context, scratch, asked->path, asked->overrides);
    if (!scene)
        return false;
    found->body = sup_format(arena, "%s", sup_node_get(scene, "bodies")->items[0]->key);
    if (!sup_config_override(context, scene, asked->overrides) ||
        !sup_scene_check(context, scratch, scene))
        return false;
    sup_node *geometry = sup_node_get(sup_node_get(scene, "bodies")->items[0], "geometry");
    sup_node *checked = sup_check_plugin(context, arena, geometry, "geometry");
    const sup_shape *shape = checked ? sup_shape_create(context, arena, checked) : NULL;
    const sup_solid *solid = shape ? sup_solid_create(context, scratch, shape, 3) : NULL;
    if (!solid)
        return false;
    // Checked paths are absolute, so the scene runs wherever it is saved.
    for (size_t i = 0; i < checked->count; i++)
        if (checked->items[i]->type == SUP_PATH && sup_node_get(geometry, checked->items[i]->key))
            sup_node_get(geometry, checked->items[i]->key)->text = checked->items[i]->text;
    found->scene = sup_yaml_text(arena, scene);
    found->kind = checked->plugin->name;
    found->contents = contents_of(shape, arena);
    found->volume = solid->volume;
    for (const char *const *warning = found->contents.warnings; warning && *warning; warning++)
        add_warning(found, *warning);
    warn_of_solid(found, solid);
    return true;
}

static const char *as_json(const findings *found) {
    json_t *warnings = json_array(), *facts = json_array();
    for (const char *const *fact = found->contents.facts; fact && *fact; fact++)
        json_array_append_new(facts, json_string(one_line(found->arena, *fact)));
    for (size_t i = 0; i < found->warning_count; i++)
        json_array_append_new(warnings, json_string(found->warnings[i]));
    sup_vec3 min = found->contents.bounds.min, max = found->contents.bounds.max;
    sup_bytes scene =
        sup_bytes_decode(found->arena, (sup_bytes){found->scene, strlen(found->scene)});
    json_t *object = json_pack("{ss sI s[fff] s[fff] sf so so ss}", "kind", found->kind, "count",
                               (json_int_t)found->contents.count, "min", min.x, min.y, min.z, "max",
                               max.x, max.y, max.z, "volume", found->volume, "facts", facts,
                               "warnings", warnings, "scene", scene.data);
    return sup_json_text(found->arena, sup_json_own(found->arena, object));
}

static const char *as_scene(const findings *found) {
    sup_vec3 min = found->contents.bounds.min, max = found->contents.bounds.max;
    sup_text text = sup_text_create(found->arena);
    sup_text_print(&text, "# kind:    %s\n# count:   %zu %s\n", found->kind, found->contents.count,
                   found->contents.counted);
    sup_text_print(&text, "# min:     [%.10g, %.10g, %.10g]\n", min.x, min.y, min.z);
    sup_text_print(&text, "# max:     [%.10g, %.10g, %.10g]\n", max.x, max.y, max.z);
    sup_text_print(&text, "# volume:  %.4g m^3\n", found->volume);
    for (const char *const *fact = found->contents.facts; fact && *fact; fact++)
        sup_text_print(&text, "# %s\n", one_line(found->arena, *fact));
    for (size_t i = 0; i < found->warning_count; i++)
        sup_text_print(&text, "# warning: %s\n", found->warnings[i]);
    sup_text_print(&text, "\n# A scene to start from, which drops it on a floor.\n%s",
                   found->scene);
    return text.data;
}

bool sup_inspect(sup_context *context, sup_arena *arena, const char *path,
                 const char *const *overrides, bool json) {
    findings found = {arena};
    // The notes that a run would give become warnings. The guard brings control back here, to put
    // the listener back, even if memory runs out.
    sup_listener listener = found.outer = context->listener;
    context->listener =
        (sup_listener){sizeof listener, &found, .note = add_warning, .progress = pass_progress};
    context->note_count = 0;
    sup_status status = sup_guard(context, examine, &(request){path, overrides, &found});
    context->listener = listener;
    if (status != SUP_OK)
        return false;
    sup_result(context, json ? as_json(&found) : as_scene(&found));
    return true;
}
