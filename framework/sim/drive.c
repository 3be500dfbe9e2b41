// Prescribed rigid motions.
#include "sim/drive.h"

static const double DEGREE = SUP_PI / 180;

sup_anchor sup_anchor_of(const sup_solid *solid, sup_vec3 point) {
    sup_vec3 X = sup_vec_scale(1 / solid->size, sup_vec_sub(point, sup_box_center(solid->bounds)));
    return (sup_anchor){{X.x, X.y, X.z, 1}};
}

sup_vec3 sup_affine_apply(const sup_affine *field, sup_anchor anchor) {
    sup_vec3 sum = {{0}};
    for (int c = 0; c < 4; c++)
        sum = sup_vec_step(sum, anchor.e[c], field->column[c]);
    return sum;
}

static bool read_turn(sup_context *context, const sup_node *map, const char *key, sup_vec3 *turn) {
    sup_vec3 axis = sup_node_vector(map, "axis");
    *turn = sup_vec_scale(DEGREE * sup_node_number(map, key), sup_vec_unit(axis));
    return sup_vec_norm(axis) > 0 || sup_fail_at(context, sup_node_get(map, "axis")->position,
                                                 "the axis is zero; give a direction");
}

static sup_vec3 center_or(sup_node *map, sup_vec3 middle) {
    if (!sup_node_get(map, "center"))
        sup_node_put(map, "center", sup_node_from_vector(map->arena, middle, map->position));
    return sup_node_vector(map, "center");
}

static bool read_keyframes(sup_context *context, sup_arena *arena, const sup_node *list,
                           sup_drive *drive) {
    if (list->count == 0)
        return sup_fail_at(
            context, list->position,
            "there are no keyframes; give some, as [{time: 1, translate: [0, 1, 0]}]");
    if (sup_node_number(list->items[0], "time") > 0)
        SUP_PUSH(arena, drive->keys, drive->key_count, (sup_keyframe){0});
    for (size_t k = 0; k < list->count; k++) {
        const sup_node *item = list->items[k], *rotate = sup_node_get(item, "rotate");
        sup_keyframe key = {sup_node_number(item, "time"), sup_node_vector(item, "translate")};
        if (k > 0 && key.time <= drive->keys[drive->key_count - 1].time)
            return sup_fail_at(
                context, item->position,
                "this keyframe is not later than the one before; put them in order of time");
        if (rotate && rotate->kind == SUP_NODE_LIST)
            key.angles = sup_vec_scale(DEGREE, sup_node_as_vector(rotate));
        else if (rotate && !read_turn(context, rotate, "degrees", &key.turn))
            return false;
        SUP_PUSH(arena, drive->keys, drive->key_count, key);
    }
    return true;
}

bool sup_drive_read(sup_context *context, sup_arena *arena, sup_node *map, sup_vec3 middle,
                    sup_drive *drive) {
    sup_node *spin = sup_node_get(map, "spin");
    const sup_node *keyframes = sup_node_get(map, "keyframes"),
                   *center = sup_node_get(map, "center");
    *drive = (sup_drive){.velocity = sup_node_vector(map, "velocity")};
    if (keyframes && (spin || sup_node_get(map, "velocity")))
        return sup_fail_at(context, keyframes->key_position,
                           "keyframes cannot be mixed with velocity or spin; keep one");
    if (center && !keyframes)
        return sup_fail_at(
            context, center->key_position,
            "this 'center' is for keyframes, and there are none; a spin has its own");
    if (spin || keyframes)
        drive->center = center_or(spin ? spin : map, middle);
    if (keyframes)
        return read_keyframes(context, arena, keyframes, drive);
    return !spin || read_turn(context, spin, "degrees_per_second", &drive->spin);
}

static bool same(sup_vec3 a, sup_vec3 b) { return sup_vec_distance(a, b) == 0; }

bool sup_drive_turns(const sup_drive *drive) {
    bool turns = sup_vec_norm(drive->spin) > 0;
    for (const sup_keyframe *key = drive->keys; key < drive->keys + drive->key_count; key++)
        turns = turns || sup_vec_norm(key->angles) > 0 || sup_vec_norm(key->turn) > 0;
    return turns;
}

bool sup_drive_equal(const sup_drive *a, const sup_drive *b) {
    bool equal =
        same(a->velocity, b->velocity) && same(a->spin, b->spin) && a->key_count == b->key_count;

    for (size_t k = 0; equal && k < a->key_count; k++) {
        const sup_keyframe *p = &a->keys[k], *q = &b->keys[k];
        equal = p->time == q->time && same(p->translate, q->translate) &&
                same(p->angles, q->angles) && same(p->turn, q->turn);
    }
    return equal && (!sup_drive_turns(a) || same(a->center, b->center));
}

static sup_vec3 between(sup_vec3 a, sup_vec3 b, double share) {
    return sup_vec_step(a, share, sup_vec_sub(b, a));
}

// The keyframe that the motion is leaving at `time`.
static size_t key_before(const sup_drive *drive, double time) {
    size_t k = 0;
    while (k + 1 < drive->key_count && drive->keys[k + 1].time <= time)
        k++;
    return k;
}

static sup_keyframe pose_at(const sup_drive *drive, double time) {
    if (drive->key_count == 0)
        return (sup_keyframe){time, sup_vec_scale(time, drive->velocity),
                              .turn = sup_vec_scale(time, drive->spin)};
    size_t k = key_before(drive, time);
    if (k + 1 == drive->key_count)
        return drive->keys[k];
    const sup_keyframe *a = &drive->keys[k], *b = a + 1;
    double share = (time - a->time) / (b->time - a->time);
    return (sup_keyframe){time, between(a->translate, b->translate, share),
                          between(a->angles, b->angles, share), between(a->turn, b->turn, share)};
}

// The field X -> A (X - centre) + offset.
static sup_affine about_center(const sup_drive *drive, const sup_solid *solid, sup_mat3 A,
                               sup_vec3 offset) {
    sup_affine field;
    for (int c = 0; c < 3; c++)
        field.column[c] = sup_vec_scale(solid->size, sup_mat_column(A, c));
    field.column[3] = sup_vec_add(
        offset, sup_mat_apply(A, sup_vec_sub(sup_box_center(solid->bounds), drive->center)));
    return field;
}

static sup_mat3 rotation_of(sup_keyframe pose) {
    sup_mat3 R = sup_mat_rotation(sup_vec(pose.angles.x, 0, 0));
    R = sup_mat_mul(sup_mat_rotation(sup_vec(0, pose.angles.y, 0)), R);
    R = sup_mat_mul(sup_mat_rotation(sup_vec(0, 0, pose.angles.z)), R);
    return sup_mat_mul(sup_mat_rotation(pose.turn), R);
}

sup_affine sup_drive_displacement(const sup_drive *drive, const sup_solid *solid, double time) {
    sup_keyframe pose = pose_at(drive, time);
    return about_center(drive, solid, sup_mat_sub(rotation_of(pose), sup_mat_identity()),
                        pose.translate);
}

sup_pose sup_drive_pose(const sup_drive *drive, double time) {
    sup_keyframe pose = pose_at(drive, time);
    sup_mat3 R = rotation_of(pose);
    return (sup_pose){R, sup_vec_add(pose.translate,
                                     sup_vec_sub(drive->center, sup_mat_apply(R, drive->center)))};
}

sup_affine sup_drive_velocity(const sup_drive *drive, const sup_solid *solid, double time) {
    sup_keyframe now = pose_at(drive, time);
    if (drive->key_count == 0)
        return about_center(drive, solid, sup_mat_mul(sup_mat_skew(drive->spin), rotation_of(now)),
                            drive->velocity);
    size_t k = key_before(drive, time);
    double interval =
        k + 1 < drive->key_count ? 1e-7 * (drive->keys[k + 1].time - drive->keys[k].time) : 1;
    sup_keyframe next = pose_at(drive, time + interval);
    return about_center(
        drive, solid, sup_mat_scale(1 / interval, sup_mat_sub(rotation_of(next), rotation_of(now))),
        sup_vec_scale(1 / interval, sup_vec_sub(next.translate, now.translate)));
}
