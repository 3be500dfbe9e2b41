// The importer's steps in order, and the keys of time and of the grid.
#include "import/physgaussian/physgaussian.h"

#include "core/files.h"
#include "import/physgaussian/state.h"

// Their frame is a whole number of substeps.
static bool write_time(sup_pg *pg) {
    const sup_node *config = pg->config, *origin = sup_pg_origin(config, "frame_dt");
    double asked = sup_node_number(config, "frame_dt"), count = floor(asked / pg->substep + 1e-6);
    if (count < 1)
        return sup_fail_at(pg->context, origin->position,
                           "a frame of %g s is shorter than a substep of %g s; raise 'frame_dt', "
                           "or lower 'substep_dt'",
                           asked, pg->substep);
    pg->frame = count * pg->substep;
    if (asked / pg->substep > count + 1e-6)
        sup_pg_note(pg, origin, "a frame is %g whole substeps, so it lasts %g s and not %g s",
                    count, pg->frame, asked);
    sup_draft_say(&pg->head, origin, "time: {step: %s, steps: %.0f}\tframe_dt, frame_num",
                  SUP_PG_NUMBER(pg->frame), sup_node_number(config, "frame_num"));
    sup_draft_say(
        &pg->head, sup_pg_origin(config, "substep_dt"),
        "integrator: {type: explicit, substep: %s}\tsubstep_dt; shorter if that is unstable",
        SUP_PG_NUMBER(pg->substep));
    return true;
}

static bool write_gravity(sup_pg *pg) {
    sup_vec3 up, g = sup_node_vector(pg->config, "g");
    if (!sup_pg_direction(pg, pg->config, "mpm_space_vertical_upward_axis", &up))
        return false;
    if (!sup_node_get(pg->config, "g")) {
        g = sup_vec_scale(-9.8, up);
        sup_pg_note(pg, pg->config, "there is no 'g', so gravity is 9.8 against the upward axis");
    }
    sup_draft_say(&pg->head, sup_pg_origin(pg->config, "g"), "gravity: %s\tg", SUP_PG_VECTOR(g));
    return true;
}

static void write_grid(sup_pg *pg) {
    const sup_node *config = pg->config;
    sup_draft *basis = &pg->basis;
    sup_draft_say(basis, config, "      type: mpm");
    sup_draft_say(basis, sup_pg_origin(config, "n_grid"), "      cell: %s\tgrid_lim / n_grid",
                  SUP_PG_NUMBER(pg->cell));
    sup_draft_say(basis, config, "      precision: single");
    if (sup_string_equal(sup_node_text(config, "material"), "sand"))
        sup_draft_say(basis, config,
                      "      volumes: even\tthe cells that hold grains, shared evenly");
    else
        sup_draft_say(basis, config, "      volumes: cells\ta cell's particles share all of it");
    double rpic = sup_node_number(config, "rpic_damping"),
           kept = sup_node_number(config, "grid_v_damping_scale");
    if (rpic < -0.001)
        sup_draft_say(basis, config, "      transfer: pic\trpic_damping is negative");
    else if (rpic > 0)
        sup_draft_say(basis, config, "      rpic: %s\trpic_damping", SUP_PG_NUMBER(rpic));
    else if (rpic < 0)
        sup_pg_idle(pg, config, "rpic_damping", "it gives PIC only below -0.001");
    if (kept < 1)
        sup_draft_say(basis, config, "      drag: %s\t-ln(grid_v_damping_scale) / substep_dt",
                      SUP_PG_NUMBER(-log(kept) / pg->substep));
    else if (kept > 1)
        sup_pg_idle(pg, config, "grid_v_damping_scale", "it damps only below 1");
    sup_pg_idle(pg, config, "pic_damping", "PhysGaussian reads it and never uses it");
}

// Each is named after its type and its place in the list.
static bool write_conditions(sup_pg *pg) {
    const sup_node *list = sup_node_get(pg->config, "boundary_conditions");
    for (size_t k = 0; k < list->count; k++) {
        const sup_pg_type *type = sup_pg_type_of(list->items[k]);
        if (!type->write(pg, list->items[k], sup_format(pg->arena, "%s_%zu", type->short_name, k)))
            return false;
    }
    return true;
}

static const char *finish(sup_pg *pg, const char *config) {
    sup_draft scene = sup_pg_scene(pg, true), all = {pg->arena};
    sup_node *checked = sup_pg_check(pg, &scene);
    if (!checked || !sup_scene_validate(pg->context, checked, pg->solids))
        return NULL;
    sup_draft_comment(&all, pg->config, 0,
                      sup_format(pg->arena,
                                 "Imported from PhysGaussian's %s. Positions are in its space, "
                                 "where the object is centred at (1, 1, 1).",
                                 sup_draft_string(pg->arena, sup_path_name(config))));
    sup_draft_include(&all, "#\n# Notes on that file:", &pg->notes);
    sup_draft_include(&all, "", &scene);
    return sup_draft_text(&all);
}

const char *sup_physgaussian_scene(sup_context *context, sup_arena *arena, const char *config,
                                   const char *splats, const char *folder) {
    sup_pg pg = {context, arena, sup_pg_read(context, arena, config), splats, folder};
    if (!pg.config)
        return NULL;
    pg.notes = pg.head = pg.geometry = pg.basis = pg.matter = pg.regions = pg.pins = pg.loads =
        pg.obstacles = pg.output = (sup_draft){arena};
    pg.solids = sup_solids_create(arena);
    pg.cell = sup_node_number(pg.config, "grid_lim") / sup_node_number(pg.config, "n_grid");
    pg.substep = sup_node_number(pg.config, "substep_dt");
    write_grid(&pg);
    bool written = write_time(&pg) && write_gravity(&pg) && sup_pg_space(&pg) &&
                   sup_pg_filling(&pg) && sup_pg_material(&pg) && write_conditions(&pg) &&
                   sup_pg_camera(&pg);
    return written ? finish(&pg, config) : NULL;
}
