// The boundary conditions that act on the grid, as obstacles. Theirs hold the knots that are
// inside, and ours those up to half a cell outside too, so each face is set back.
#include "import/physgaussian/state.h"

enum { PADDING = 3, RESET_SUBSTEPS = 15 };

static void say_obstacle(sup_pg *pg, const sup_node *origin, const char *title,
                         const char *geometry, const char *surface, sup_pg_span span) {
    sup_draft_say(&pg->obstacles, origin, "  %s", title);
    sup_draft_say(&pg->obstacles, origin, "    geometry: %s", geometry);
    sup_draft_say(&pg->obstacles, origin, "    surface: %s", surface);
    sup_draft_say(&pg->obstacles, origin, "    hidden: true");
    sup_pg_say_span(&pg->obstacles, origin, 4, span);
}

static const char *halfspace(const sup_pg *pg, sup_vec3 point, sup_vec3 normal) {
    return sup_format(pg->arena, "{type: halfspace, point: %s, normal: %s}", SUP_PG_VECTOR(point),
                      SUP_PG_VECTOR(normal));
}

// They hold the three outer layers of knots, which are numbered from 0 to n_grid - 1.
bool sup_pg_bounding_box(sup_pg *pg, const sup_node *condition, const char *name) {
    if (sup_pg_never_acts(pg, condition, name))
        return true;
    sup_pg_span span = sup_pg_span_of(condition);
    if (span.from > 0 || span.until < pg->frame * sup_node_number(pg->config, "frame_num"))
        sup_pg_note(pg, condition,
                    "%s keeps to its times; PhysGaussian's published code has it there throughout",
                    name);
    sup_draft_comment(&pg->obstacles, condition, 2,
                      "bounding_box: three knots from each edge of their grid");
    for (int face = 0; face < 6; face++) {
        bool is_high = face % 2;
        sup_vec3 point = {{0}}, normal = {{0}};
        point.e[face / 2] =
            pg->cell * (is_high ? sup_node_number(pg->config, "n_grid") - PADDING : PADDING - 1);
        normal.e[face / 2] = is_high ? -1 : 1;
        sup_draft_say(&pg->obstacles, condition, "  %s_%c_%s: {geometry: %s,", name, 'x' + face / 2,
                      is_high ? "max" : "min", halfspace(pg, point, normal));
        sup_draft_say(&pg->obstacles, condition,
                      "    surface: separating, friction: 0, hidden: true%s%s%s%s}",
                      span.from > 0 ? ", from: " : "",
                      span.from > 0 ? SUP_PG_NUMBER(span.from) : "",
                      isfinite(span.until) ? ", until: " : "",
                      isfinite(span.until) ? SUP_PG_NUMBER(span.until) : "");
    }
    return true;
}

// A face that stands still is put just beyond the last knot inside.
static sup_box set_back(const sup_pg *pg, sup_box box, sup_vec3 velocity) {
    for (int i = 0; i < 3; i++) {
        double low = box.min.e[i] / pg->cell, high = box.max.e[i] / pg->cell,
               inset = sup_min(0.5, (high - low) / 4);
        box.min.e[i] = pg->cell * (velocity.e[i] == 0 ? floor(low + 1e-6) + 0.6 : low + inset);
        box.max.e[i] = pg->cell * (velocity.e[i] == 0 ? ceil(high - 1e-6) - 0.6 : high - inset);
    }
    return box;
}

static void write_reset(sup_pg *pg, const sup_node *origin, const char *name, sup_pg_span span) {
    double side = sup_max(sup_node_number(pg->config, "grid_lim"), 2);
    const char *all = sup_pg_box_text(
        pg, (sup_box){sup_vec(-side, -side, -side), sup_vec(2 * side, 2 * side, 2 * side)});
    if (span.from > 0)
        say_obstacle(
            pg, origin,
            sup_format(pg->arena, "%s_before:\treset: nothing moves until it starts", name), all,
            "sticky", (sup_pg_span){0, span.from});
    if (isfinite(span.until) && span.until + RESET_SUBSTEPS * pg->substep > 0)
        say_obstacle(pg, origin,
                     sup_format(pg->arena, "%s_after:\treset: all stops for %d substeps", name,
                                RESET_SUBSTEPS),
                     all, "sticky",
                     (sup_pg_span){span.until, span.until + RESET_SUBSTEPS * pg->substep});
}

bool sup_pg_cuboid(sup_pg *pg, const sup_node *condition, const char *name) {
    sup_pg_span span = sup_pg_span_of(condition);
    bool acts = !sup_pg_never_acts(pg, condition, name);
    sup_vec3 velocity = sup_node_vector(condition, "velocity");
    sup_box box = set_back(pg, sup_pg_box(condition), velocity);
    // Theirs starts to move when it appears, and ours at time 0.
    box = (sup_box){sup_vec_step(box.min, -span.from, velocity),
                    sup_vec_step(box.max, -span.from, velocity)};
    if (acts && sup_pg_is_empty(box)) {
        sup_pg_note(pg, condition, "%s is too thin to hold a knot of the grid, so it is left out",
                    name);
    } else if (acts) {
        say_obstacle(pg, condition,
                     sup_format(pg->arena, "%s:\tset back, to hold the same knots", name),
                     sup_pg_box_text(pg, box), "sticky", span);
        if (sup_vec_norm(velocity) > 0)
            sup_draft_say(&pg->obstacles, condition, "    velocity: %s%s", SUP_PG_VECTOR(velocity),
                          span.from > 0 ? "\tit reaches their point as it appears" : "");
    }
    if (sup_node_number(condition, "reset") == 1)
        write_reset(pg, sup_node_get(condition, "reset"), name,
                    (sup_pg_span){acts ? span.from : 0, span.until});
    return true;
}

static const char *read_surface(sup_pg *pg, const sup_node *condition) {
    const sup_node *node = sup_node_get(condition, "surface");
    if (sup_string_equal(node->text, "cut"))
        sup_pg_note(pg, node,
                    "'cut' is taken for 'sticky'; PhysGaussian's differs only between z = 0.4 and "
                    "0.53, where it keeps 0.3 of the velocity in x and z at each substep");
    if (sup_string_equal(node->text, "sticky") || sup_string_equal(node->text, "cut"))
        return NULL;
    bool slips = sup_string_equal(node->text, "slip");
    sup_pg_note(pg, node,
                "the surface %s %s; PhysGaussian's published code makes every surface sticky, so "
                "write 'sticky' to repeat its results",
                sup_draft_string(pg->arena, node->text),
                slips ? "lets material slide"
                      : "is not sticky, slip or cut, so it lets material leave");
    return slips ? "slipping" : "separating";
}

bool sup_pg_collider(sup_pg *pg, const sup_node *condition, const char *name) {
    sup_vec3 normal;
    if (!sup_pg_direction(pg, condition, "normal", &normal))
        return false;
    if (sup_pg_never_acts(pg, condition, name))
        return true;
    const char *surface = read_surface(pg, condition);
    sup_vec3 point = sup_vec_step(sup_node_vector(condition, "point"), -pg->cell / 2, normal);
    say_obstacle(
        pg, condition, sup_format(pg->arena, "%s:\thalf a cell back, to hold the same knots", name),
        halfspace(pg, point, normal), surface ? surface : "sticky", sup_pg_span_of(condition));
    double friction = sup_node_number(condition, "friction");
    if (surface)
        sup_draft_say(&pg->obstacles, condition, "    friction: %s", SUP_PG_NUMBER(friction));
    else if (friction > 0)
        sup_pg_idle(pg, condition, "friction", "nothing slides on a sticky surface");
    return true;
}
