// `particle_filling`: the opacity field that tells the inside, and the particles that are put
// there.
#include "import/physgaussian/state.h"

enum { MOST_A_SIDE = 16 };

// Their thresholds only steer the filling, but here the field makes the whole solid. So values are
// taken only if they leave the body whole.
static bool keeps_body(const sup_pg *pg, const sup_draft *keys) {
    sup_arena *scratch = sup_arena_create(pg->arena);
    sup_draft hollow = {pg->arena};
    sup_draft_include(&hollow, NULL, keys);
    sup_draft_say(&hollow, pg->config, "      fill: false");
    const sup_shape *shape = sup_pg_shape(pg, scratch, &hollow);
    bool keeps = shape && shape->vtable->splats(shape->instance.self).moving >= pg->moving;
    if (keeps) {
        sup_box own = shape->vtable->bounds(shape->instance.self);
        for (int i = 0; i < 3; i++)
            keeps = keeps && sup_box_sides(own).e[i] >=
                                 sup_box_sides(pg->bounds).e[i] - 0.15 * sup_box_size(pg->bounds);
    }
    sup_arena_destroy(scratch);
    return keeps;
}

static void write_field(sup_pg *pg, const sup_node *filling, double cell) {
    bool by_search = sup_node_number(filling, "search_threshold") <=
                     sup_node_number(filling, "density_threshold");
    const char *key = by_search ? "search_threshold" : "density_threshold";
    sup_pg_idle(pg, filling, by_search ? "density_threshold" : "search_threshold",
                sup_format(pg->arena, "material begins at the lower threshold, '%s'", key));
    sup_draft coarse = {pg->arena}, both = {pg->arena};
    sup_draft_say(&coarse, sup_pg_origin(filling, "n_grid"),
                  "      cell: %s\tthe filling's cell, in the file's units",
                  SUP_PG_NUMBER(cell / pg->placement.scale));
    sup_draft_include(&both, NULL, &coarse);
    sup_draft_say(&both, sup_pg_origin(filling, key), "      threshold: %s\t%s",
                  SUP_PG_NUMBER(sup_node_number(filling, key)), key);
    if (keeps_body(pg, &both)) {
        sup_draft_include(&pg->geometry, NULL, &both);
    } else if (keeps_body(pg, &coarse)) {
        sup_draft_include(&pg->geometry, NULL, &coarse);
        sup_pg_note(pg, sup_pg_origin(filling, key),
                    "a '%s' of %g would lose part of the body, so the threshold is chosen from the "
                    "splats",
                    key, sup_node_number(filling, key));
    } else {
        sup_pg_note(pg, sup_pg_origin(filling, "n_grid"),
                    "the filling's cells of %g do not suit these splats, so the opacity field's "
                    "cell and threshold are chosen from them",
                    cell);
    }
    sup_draft_say(&pg->geometry, filling, "      fill: true");
}

// As many along a cell's side as come nearest to their spacing, and stay within their limit.
static bool write_spacing(sup_pg *pg, const sup_node *filling, double cell) {
    double spacing = cell / cbrt(sup_node_number(filling, "max_partciels_per_cell")),
           most = sup_node_number(filling, "max_particles_num");
    int wanted = (int)sup_clamp(round(pg->cell / spacing), 1, MOST_A_SIDE), count = wanted;
    const sup_node *limit = sup_pg_origin(filling, "max_particles_num");
    for (size_t lines = pg->basis.count;; pg->basis.count = lines) {
        sup_draft_say(&pg->basis, sup_pg_origin(filling, "n_grid"),
                      "      particles: %d\tto a cell's side, for their spacing of %.3g", count,
                      spacing);
        if (!sup_pg_try(pg))
            return false;
        double added = (double)pg->particles.count - (double)pg->moving;
        if (added <= most)
            break;
        if (count == 1)
            return sup_fail_at(pg->context, limit->position,
                               "filling takes %.0f particles at one to a cell, and "
                               "'max_particles_num' is %.0f; raise it, or lower the main 'n_grid'",
                               added, most);
        count = (int)sup_clamp(count * cbrt(most / added), 1, count - 1);
    }
    if (count < wanted)
        sup_pg_note(pg, limit,
                    "to keep within 'max_particles_num', filling has %d particles to a cell's side "
                    "and not %d",
                    count, wanted);
    return true;
}

bool sup_pg_filling(sup_pg *pg) {
    const sup_node *filling = sup_node_get(pg->config, "particle_filling"),
                   *boundary = sup_node_get(filling, "boundary");
    if (!filling) {
        sup_draft_say(&pg->geometry, pg->config, "      fill: false\tthere is no particle_filling");
        sup_draft_say(&pg->basis, pg->config,
                      "      filling: false\tthe splats are the only particles");
        return true;
    }
    double side = sup_node_number(pg->config, "grid_lim"),
           cells = sup_node_get(filling, "n_grid") ? sup_node_number(filling, "n_grid")
                                                   : 4 * sup_node_number(pg->config, "n_grid");
    if (boundary) {
        sup_box box;
        if (!sup_pg_limits(pg, boundary, &box))
            return false;
        side = sup_box_size(box);
        sup_draft_say(&pg->basis, boundary, "      filling: {%s}\tboundary",
                      sup_pg_corners(pg, box));
    }
    write_field(pg, filling, side / cells);
    static const char rays[] =
        "26 rays vote on what is inside, so an opening on any side is closed";
    sup_pg_idle(pg, filling, "search_exclude_direction", rays);
    sup_pg_idle(pg, filling, "ray_cast_direction", rays);
    if (sup_node_number(filling, "smooth") != 0)
        sup_pg_idle(pg, filling, "smooth", "neighbouring cells always vote together");
    sup_draft_say(&pg->output, sup_pg_origin(filling, "visualize"),
                  "  splats: {filling: %s}\tvisualize", sup_node_text(filling, "visualize"));
    return write_spacing(pg, filling, side / cells);
}
