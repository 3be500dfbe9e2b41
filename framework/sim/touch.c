// Instants from coefficients, and gradients back to them.
#include "sim/touch.h"

#include <string.h>

#include "math/dense.h"

// An instant that remembers what it was made from, and so redoes only the bodies that have moved.
typedef struct view {
    sup_instant instant;
    sup_touch *touch;
    sup_vec3 *q;
} view;

enum { START, NOW, AHEAD, VIEWS };

struct sup_touch {
    const sup_model *model;
    const sup_parties *parties;
    sup_world *world;
    sup_placer *placers;
    size_t *first; // each body's place in a vector, and then its length
    view views[VIEWS];
    sup_pulls pulls;
    sup_springs springs;
    sup_presses presses;
    sup_ties *ties;
    double *stiffness;  // of each vertex, for explicit steps
    sup_vec3 *compared; // two vectors
    sup_vec3 *impulses; // of each party
    sup_vec3 *before;   // what each exerted when forces were last counted
    double span;        // of those
    uint64_t stamp;     // the last that was given
    size_t placings;
};

static bool shows(const view *v, size_t body, const sup_vec3 *q) {
    const size_t *first = v->touch->first + body;
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): other bytes only cost some work
    return memcmp(v->q + first[0], q + first[0], (first[1] - first[0]) * sizeof *q) == 0;
}

static void place(const sup_instant *instant, size_t body) {
    const view *own = (const view *)instant;
    sup_touch *touch = own->touch;
    const sup_party *party = &touch->parties->list[body];
    for (const view *other = touch->views; other < touch->views + VIEWS; other++)
        if (other->instant.placed[body] && shows(other, body, own->q)) {
            memcpy(instant->positions + party->first, other->instant.positions + party->first,
                   party->boundary.vertex_count * sizeof(sup_vec3));
            return;
        }
    touch->placings++;
    sup_placer_place(&touch->placers[body], own->q + touch->first[body],
                     instant->positions + party->first);
}

// A party that another view has in the same place has the same stamp.
static void stamp(view *v, size_t party) {
    sup_touch *touch = v->touch;
    v->instant.stamps[party] = ++touch->stamp;
    for (const view *other = touch->views; other < touch->views + VIEWS; other++)
        if (other != v &&
            (party < touch->parties->body_count
                 ? shows(other, party, v->q)
                 : sup_pose_equal(&other->instant.poses[party], &v->instant.poses[party])))
            v->instant.stamps[party] = other->instant.stamps[party];
}

static const sup_instant *look(sup_touch *touch, int which, sup_moment moment) {
    const sup_parties *parties = touch->parties;
    view *v = &touch->views[which];
    sup_instant *instant = &v->instant;
    for (size_t b = 0; b < parties->body_count; b++) {
        if (shows(v, b, moment.q))
            continue;
        const sup_placer *placer = &touch->placers[b];
        sup_vec3 *q = memcpy(v->q + touch->first[b], moment.q + touch->first[b],
                             (touch->first[b + 1] - touch->first[b]) * sizeof *q);
        instant->placed[b] = false;
        stamp(v, b);
        instant->poses[b] = placer->affine ? sup_placer_pose(placer, q)
                                           : sup_pose_fit(placer->map.count, placer->boundary->rest,
                                                          sup_instant_place(instant, parties, b));
    }
    for (size_t k = parties->body_count; k < parties->count; k++) {
        sup_pose pose =
            sup_drive_pose(&touch->model->obstacle_drives[k - parties->body_count], moment.time);
        if (sup_pose_equal(&pose, &instant->poses[k]))
            continue;
        instant->placed[k] = false;
        instant->poses[k] = pose;
        stamp(v, k);
    }
    return instant;
}

sup_touch *sup_touch_create(const sup_model *model, sup_arena *arena,
                            const sup_table *const *tables, sup_placer *placers) {
    const sup_parties *parties = &model->parties;
    size_t bodies = parties->body_count;
    sup_touch *touch = SUP_NEW(arena, sup_touch, 1);
    *touch = (sup_touch){model,
                         parties,
                         sup_world_create(arena, parties),
                         placers,
                         SUP_NEW(arena, size_t, bodies + 1),
                         .pulls = {SUP_NEW(arena, sup_vec3, parties->vertex_count),
                                   SUP_NEW(arena, bool, parties->count),
                                   SUP_NEW(arena, sup_vec3, parties->count)},
                         .stiffness = SUP_NEW(arena, double, parties->vertex_count),
                         .impulses = SUP_NEW(arena, sup_vec3, parties->count),
                         .before = SUP_NEW(arena, sup_vec3, parties->count)};
    for (size_t b = 0; b < bodies; b++)
        touch->first[b + 1] =
            touch->first[b] + (sup_object_is_particles(tables[b]->object) ? tables[b]->point_count
                                                                          : tables[b]->functions);
    for (view *v = touch->views; v < touch->views + VIEWS; v++) {
        *v = (view){sup_instant_create(arena, parties), touch,
                    SUP_NEW(arena, sup_vec3, touch->first[bodies])};
        v->instant.place = place;
        for (size_t k = 0; k < parties->count; k++)
            v->instant.stamps[k] = touch->stamp = 1;
    }
    touch->compared = SUP_NEW(arena, sup_vec3, 2 * touch->first[bodies]);
    touch->ties = sup_ties_create(arena, parties, tables, touch->placers);
    return touch;
}

static const sup_pulls *open_pulls(sup_touch *touch) {
    memset(touch->pulls.exerted, 0, touch->parties->count * sizeof(sup_vec3));
    return &touch->pulls;
}

// Moves the pulls to the coefficients, and leaves them zero.
static void gather(sup_touch *touch, sup_vec3 *gradient) {
    for (size_t k = 0; k < touch->parties->count; k++) {
        const sup_party *party = &touch->parties->list[k];
        sup_vec3 *pulls = touch->pulls.gradient + party->first;
        if (!touch->pulls.touched[k])
            continue;
        touch->pulls.touched[k] = false;
        if (k >= touch->parties->body_count) // nothing reads an obstacle's, and they are many
            continue;
        sup_map_gather(&touch->placers[k].map, 3, (const double *)pulls,
                       (double *)(gradient + touch->first[k]));
        memset(pulls, 0, party->boundary.vertex_count * sizeof *pulls);
    }
}

void sup_touch_begin(sup_touch *touch, sup_moment start, double step) {
    SUP_PHASE(touch->model->context, CONTACT);
    const sup_instant *instant = look(touch, START, start);
    sup_world_rub(touch->world, instant, instant, step);
}

double sup_touch_evaluate(sup_touch *touch, sup_moment moment, sup_vec3 *gradient) {
    SUP_PHASE(touch->model->context, CONTACT);
    double energy = sup_world_energy(touch->world, look(touch, NOW, moment), open_pulls(touch));
    gather(touch, gradient);
    return energy;
}

double sup_touch_relag(sup_touch *touch, sup_moment solution, double step) {
    SUP_PHASE(touch->model->context, CONTACT);
    size_t count = touch->first[touch->parties->body_count];
    sup_vec3 *before = memset(touch->compared, 0, 2 * count * sizeof *before),
             *after = before + count;
    sup_touch_evaluate(touch, solution, before);
    sup_world_rub(touch->world, &touch->views[START].instant, &touch->views[NOW].instant, step);
    sup_touch_evaluate(touch, solution, after);
    sup_axpy(3 * count, -1, after->e, before->e);
    return sqrt(sup_dot(3 * count, before->e, before->e) /
                sup_max(sup_dot(3 * count, after->e, after->e), 1e-300));
}

bool sup_touch_sweep(sup_touch *touch, sup_moment from, sup_moment to, sup_groups groups) {
    SUP_PHASE(touch->model->context, CONTACT);
    const sup_instant *now = look(touch, NOW, from);
    return sup_world_sweep(touch->world, now, look(touch, AHEAD, to), groups);
}

void sup_touch_encounter(sup_touch *touch, sup_moment from, sup_moment to, double margin,
                         sup_encounter *encounters) {
    SUP_PHASE(touch->model->context, CONTACT);
    const sup_instant *now = look(touch, NOW, from);
    sup_world_encounter(touch->world, now, look(touch, AHEAD, to), touch->model->fixed_count,
                        margin, encounters);
}

void sup_touch_bear(sup_touch *touch, sup_moment moment, sup_bearing *bearings) {
    SUP_PHASE(touch->model->context, CONTACT);
    sup_world_bear(touch->world, look(touch, NOW, moment), touch->model->fixed_count, bearings);
}

sup_unrest sup_touch_unrest(sup_touch *touch, sup_moment from, sup_moment to) {
    SUP_PHASE(touch->model->context, CONTACT);
    const sup_instant *now = look(touch, NOW, from);
    return sup_world_unrest(touch->world, now, look(touch, AHEAD, to));
}

void sup_touch_straighten(sup_touch *touch, sup_moment from, sup_moment to, sup_vec3 *force) {
    SUP_PHASE(touch->model->context, CONTACT);
    const sup_instant *now = look(touch, NOW, from);
    sup_world_straighten(touch->world, now, look(touch, AHEAD, to), &touch->pulls);
    gather(touch, force);
}

void sup_touch_linearise(sup_touch *touch, sup_moment moment, sup_linearising how) {
    SUP_PHASE(touch->model->context, CONTACT);
    touch->springs = sup_world_springs(touch->world, look(touch, NOW, moment), how != SUP_TANGENT);
    sup_ties_set(touch->ties, touch->springs, how == SUP_LUMPED);
}

void sup_touch_multiply(const sup_touch *touch, const sup_vec3 *motion, sup_vec3 *force) {
    SUP_PHASE(touch->model->context, CONTACT);
    const sup_parties *parties = touch->parties;
    for (size_t k = 0; k < touch->springs.count; k++) {
        const sup_link *link = &touch->springs.list[k].link;
        sup_vec3 span = {0};
        for (int back = 0; back < 2; back++) {
            for (int i = 0; i < link->count; i++) {
                size_t body = link->party[i >= link->first];
                if (body >= parties->body_count)
                    continue;
                const sup_map *map = &touch->placers[body].map;
                size_t p = link->vertex[i] - parties->list[body].first, first = touch->first[body];
                if (back)
                    sup_map_push(map, p, sup_vec_scale(link->weight[i], span), force + first);
                else
                    span =
                        sup_vec_step(span, link->weight[i], sup_map_point(map, p, motion + first));
            }
            span = sup_mat_apply(touch->springs.list[k].stiffness, span);
        }
    }
}

size_t sup_touch_placings(const sup_touch *touch) { return touch->placings; }

sup_ties *sup_touch_ties(sup_touch *touch) { return touch->ties; }

sup_mat3 sup_touch_stretch(const sup_touch *touch, size_t body) {
    return touch->views[NOW].instant.poses[body].A;
}

void sup_touch_foresee(sup_touch *touch, sup_moment from, sup_moment to, sup_vec3 *gradient) {
    SUP_PHASE(touch->model->context, CONTACT);
    const sup_instant *now = look(touch, NOW, from), *ahead = look(touch, AHEAD, to);
    for (const sup_spring *s = touch->springs.list; s < touch->springs.list + touch->springs.count;
         s++)
        sup_pulls_add(
            &touch->pulls, &s->link,
            sup_mat_apply(s->stiffness, sup_vec_sub(sup_link_span(&s->link, ahead, touch->parties),
                                                    sup_link_span(&s->link, now, touch->parties))));
    gather(touch, gradient);
}

sup_advanced sup_touch_advance(sup_touch *touch, sup_moment moment, double step,
                               sup_vec3 *gradient) {
    SUP_PHASE(touch->model->context, CONTACT);
    view last = touch->views[AHEAD];
    touch->views[AHEAD] = touch->views[START];
    touch->views[START] = last;
    sup_touch_commit(touch, step / 2);
    sup_advanced found = sup_world_advance(touch->world, &touch->views[START].instant,
                                           look(touch, AHEAD, moment), step, open_pulls(touch));
    sup_touch_commit(touch, step / 2);
    gather(touch, gradient);
    return found;
}

void sup_touch_bound(sup_touch *touch, sup_moment moment, double scale) {
    SUP_PHASE(touch->model->context, CONTACT);
    sup_world_stiffest(touch->world, look(touch, NOW, moment), touch->stiffness);
    sup_ties_set_diagonal(touch->ties, scale, touch->stiffness);
}

sup_presses sup_touch_presses(sup_touch *touch, sup_moment start, sup_moment now) {
    SUP_PHASE(touch->model->context, CONTACT);
    const sup_instant *before = look(touch, START, start);
    sup_world_presses(touch->world, before, look(touch, NOW, now), &touch->presses);
    return touch->presses;
}

void sup_touch_exert(sup_touch *touch, sup_presses presses, double span) {
    sup_vec3 *exerted = open_pulls(touch)->exerted;
    for (const sup_press *press = presses.list; press < presses.list + presses.count; press++)
        exerted[press->link.party[1]] = sup_vec_add(
            exerted[press->link.party[1]], sup_vec_step(press->grip, press->pushed, press->normal));
    sup_touch_commit(touch, span);
}

void sup_touch_commit(sup_touch *touch, double span) {
    sup_axpy(3 * touch->parties->count, span, touch->pulls.exerted->e, touch->impulses->e);
    memcpy(touch->before, touch->pulls.exerted, touch->parties->count * sizeof(sup_vec3));
    touch->span += span;
}

void sup_touch_commit_mean(sup_touch *touch, double span) {
    size_t count = touch->parties->count;
    sup_axpy(3 * count, span / 2, touch->before->e, touch->impulses->e);
    touch->span += span / 2;
    sup_touch_commit(touch, span / 2);
}

void sup_touch_take_forces(sup_touch *touch, sup_vec3 *forces) {
    const sup_parties *parties = touch->parties;
    for (size_t k = parties->body_count; k < parties->count; k++)
        forces[k - parties->body_count] =
            sup_vec_scale(touch->span > 0 ? 1 / touch->span : 0, touch->impulses[k]);
    memset(touch->impulses, 0, parties->count * sizeof *touch->impulses);
    touch->span = 0;
}

double sup_touch_distance(sup_touch *touch, sup_moment moment) {
    return sup_world_distance(touch->world, look(touch, NOW, moment));
}
