// Puts the scene's parts together, and asks the real model what the body is like.
#include <string.h>

#include "config/yaml.h"
#include "import/physgaussian/state.h"
#include "sim/store.h"

sup_draft sup_pg_scene(const sup_pg *pg, bool whole) {
    sup_draft scene = {pg->arena};
    sup_draft_include(&scene, NULL, &pg->head);
    sup_draft_say(&scene, pg->config, "bodies:");
    sup_draft_say(&scene, pg->config, "  object:");
    sup_draft_include(&scene, "    geometry:", &pg->geometry);
    sup_draft_include(&scene, "    basis:", &pg->basis);
    if (!whole)
        return scene;
    sup_draft_include(&scene, NULL, &pg->matter);
    sup_draft_include(&scene, "    regions:", &pg->regions);
    sup_draft_include(&scene, "    pins:", &pg->pins);
    sup_draft_include(&scene, "    loads:", &pg->loads);
    sup_draft_include(&scene, "obstacles:", &pg->obstacles);
    sup_draft_include(&scene, "output:", &pg->output);
    return scene;
}

sup_node *sup_pg_check(const sup_pg *pg, const sup_draft *scene) {
    const sup_node *root = sup_draft_parse(pg->context, scene, pg->folder);
    return root ? sup_scene_check(pg->context, pg->arena, root) : NULL;
}

static const sup_shape *shape_of(const sup_pg *pg, sup_arena *arena, const sup_node *node) {
    sup_node *checked = node ? sup_check_plugin(pg->context, arena, node, "geometry") : NULL;
    return checked ? sup_shape_create(pg->context, arena, checked) : NULL;
}

const sup_shape *sup_pg_shape(const sup_pg *pg, sup_arena *arena, const sup_draft *more) {
    sup_draft draft = {pg->arena};
    sup_draft_include(&draft, NULL, &pg->geometry);
    sup_draft_include(&draft, NULL, more);
    return shape_of(pg, arena, sup_draft_parse(pg->context, &draft, pg->folder));
}

bool sup_pg_try(sup_pg *pg) {
    sup_draft draft = sup_pg_scene(pg, false);
    sup_node *scene = sup_pg_check(pg, &draft);
    pg->trial = scene ? sup_model_create_kept(pg->context, pg->arena, scene, pg->solids) : NULL;
    if (!pg->trial)
        return false;
    const sup_held_basis *basis = pg->trial->objects->bases;
    if (!sup_basis_open(pg->trial, pg->trial->objects, basis, &(sup_build_time){0}))
        return false;
    pg->particles = sup_basis_functions(basis)->rule(basis->instance.self);
    return true;
}

// Stray splats are particles with no solid about them, and a scene cannot take hold of those alone.
bool sup_pg_count(sup_pg *pg, const char *region, size_t *count) {
    *count = 0;
    if (!region)
        return true;
    if (!pg->trial && !sup_pg_try(pg))
        return false;
    sup_arena *scratch = sup_arena_create(pg->arena);
    sup_position origin = {pg->config->position.file};
    const sup_shape *shape =
        shape_of(pg, scratch,
                 sup_yaml_parse(pg->context, scratch, (sup_bytes){region, strlen(region)}, origin));
    if (shape) {
        const sup_solid *solid = pg->trial->objects->solid;
        size_t all = pg->particles.count;
        sup_points points = {all, sup_copy(scratch, pg->particles.points, all, sizeof(sup_vec3))};
        sup_region_filter(solid, shape, &points);
        bool are_strays = points.count > 0 && points.count < all / 100 &&
                          sup_region_points(solid, shape, scratch, 2000).count == 0;
        *count = are_strays ? 0 : points.count;
    }
    sup_arena_destroy(scratch);
    return shape != NULL;
}

bool sup_pg_take(sup_pg *pg, const sup_node *origin, const char *name, const char *region,
                 size_t *count) {
    if (!sup_pg_count(pg, region, count))
        return false;
    if (*count == 0)
        sup_pg_note(pg, origin, "%s holds none of the body, so it is left out", name);
    return true;
}
