// From the file's coordinates to their space: faint splats go, the rest turn, `sim_area` chooses
// among them, and the box of the chosen centres is scaled and centred at (1, 1, 1).
#include "import/physgaussian/state.h"

static const double DEGREE = SUP_PI / 180;

static bool read_rotation(const sup_pg *pg, sup_mat3 *R) {
    const sup_node *degrees = sup_node_get(pg->config, "rotation_degree"),
                   *axes = sup_node_get(pg->config, "rotation_axis");
    if (degrees->count != axes->count)
        return sup_fail_at(pg->context, (axes->count ? axes : degrees)->position,
                           "'rotation_degree' lists %zu and 'rotation_axis' %zu; give an axis for "
                           "each angle",
                           degrees->count, axes->count);
    *R = sup_mat_identity();
    for (size_t k = 0; k < axes->count; k++) {
        sup_vec3 turn = {{0}};
        turn.e[(int)axes->items[k]->number] = DEGREE * degrees->items[k]->number;
        *R = sup_mat_mul(sup_mat_rotation(turn), *R);
    }
    return true;
}

// Degrees about x, y and z in that order. At a quarter turn about y, only x is needed besides.
static sup_vec3 angles_of(sup_mat3 R) {
    double cosine = hypot(R.e[0][0], R.e[1][0]), y = atan2(-R.e[2][0], cosine);
    return sup_vec_scale(1 / DEGREE, cosine < 1e-8 ? sup_vec(atan2(-R.e[1][2], R.e[1][1]), y, 0)
                                                   : sup_vec(atan2(R.e[2][1], R.e[2][2]), y,
                                                             atan2(R.e[1][0], R.e[0][0])));
}

static bool write_choice(sup_pg *pg, const char *angles, sup_box *area) {
    const sup_node *config = pg->config, *limits = sup_node_get(config, "sim_area"),
                   file = {.position = {"supple"}};
    sup_draft_say(&pg->geometry, config, "      type: splats");
    sup_draft_say(&pg->geometry, &file, "      path: %s", sup_draft_string(pg->arena, pg->splats));
    sup_draft_say(&pg->geometry, sup_pg_origin(config, "opacity_threshold"),
                  "      min_opacity: %s\topacity_threshold",
                  SUP_PG_NUMBER(sup_node_number(config, "opacity_threshold")));
    if (!limits)
        return true;
    if (!sup_pg_limits(pg, limits, area))
        return false;
    sup_draft_say(&pg->geometry, limits,
                  "      crop: {%s%s%s}\tsim_area; other splats are drawn, and stay still",
                  sup_pg_corners(pg, *area), angles ? ", rotate: " : "", angles ? angles : "");
    return true;
}

// Finds the box of the chosen centres, after their turn, and how many they are.
static bool measure(sup_pg *pg, sup_box area, sup_box *box, size_t *count) {
    sup_arena *scratch = sup_arena_create(pg->arena);
    sup_draft hollow = {pg->arena};
    sup_draft_say(&hollow, pg->config, "      fill: false");
    const sup_shape *shape = sup_pg_shape(pg, scratch, &hollow);
    if (!shape)
        return false;
    sup_splats splats = shape->vtable->splats(shape->instance.self);
    *box = sup_box_empty();
    for (size_t s = 0; s < splats.count; s++) {
        sup_vec3 turned = sup_mat_apply(pg->placement.rotation, splats.centers[s]);
        if (sup_box_distance(area, turned) == 0) {
            *box = sup_box_include(*box, turned);
            ++*count;
        }
    }
    pg->bounds = shape->bounds;
    pg->moving = splats.moving;
    pg->splats_file = sup_format(pg->arena, "%s", sup_param_text(&shape->instance.setup, "path"));
    sup_arena_destroy(scratch);
    return sup_box_size(*box) > 0 ||
           sup_fail_at(
               pg->context, sup_pg_origin(pg->config, "sim_area")->position,
               "the chosen splats are all at one point, so they cannot be scaled; choose more");
}

bool sup_pg_space(sup_pg *pg) {
    const sup_node *config = pg->config;
    sup_shape *placement = &pg->placement;
    if (!read_rotation(pg, &placement->rotation))
        return false;
    sup_vec3 turn = angles_of(placement->rotation);
    const char *angles = sup_vec_norm(turn) > 1e-9 ? SUP_PG_VECTOR(turn) : NULL;
    sup_box none = sup_box_empty(), area = {none.max, none.min}, box;
    size_t count = 0;
    if (!write_choice(pg, angles, &area) || !measure(pg, area, &box, &count))
        return false;
    if (count > pg->moving)
        sup_pg_note(pg, sup_pg_origin(config, "sim_area"),
                    "%zu of the %zu chosen splats are far from the body, and stay still; "
                    "PhysGaussian would move them as loose grains",
                    count - pg->moving, count);
    double side = sup_node_number(config, "scale");
    placement->scale = side / sup_box_size(box);
    placement->translation = sup_vec_step(sup_vec(1, 1, 1), -placement->scale, sup_box_center(box));
    sup_draft_say(&pg->geometry, sup_pg_origin(config, "scale"),
                  "      scale: %s\tmakes the centres' longest side %g",
                  SUP_PG_NUMBER(placement->scale), side);
    if (angles)
        sup_draft_say(&pg->geometry, config, "      rotate: %s\trotation_degree, rotation_axis",
                      angles);
    sup_draft_say(&pg->geometry, config, "      translate: %s",
                  SUP_PG_VECTOR(placement->translation));
    return true;
}
