// Which knots an obstacle holds, and from which side. Knots alone would let particles seep through
// a thin wall and drain into a corner, so the particles near one have a say, and are fenced out.
#include "sim/medium/state.h"

// In cells. A knot stands for HALF a cell about it; a hair less, so that round-off decides no tie.
// Particles go no farther than WATCH between two looks at them, and feel no wall beyond REACH.
static const double HALF = 0.499, WATCH = 0.3, REACH = 2;
// No wall is thinner than THINNEST, so no substep takes a particle from its fence past its middle.
// The fence is SUNK below the surface, as a held knot may be: ahead of that knot it would squeeze
// particles together with no pressure to part them again.
static const double THINNEST = 1.5, SUNK = 0.35;

typedef struct wall {
    const sup_medium *medium;
    sup_guide *guide;
    sup_pose pose;
} wall;

// In cells. `gap` is less than `distance` where the obstacle counts as thicker than it is.
typedef struct sight {
    double distance, gap;
    sup_vec3 normal;
} sight;

static wall wall_now(const sup_medium *medium, sup_guide *guide) {
    return (wall){medium, guide, sup_drive_pose(guide->drive, medium->time)};
}

static double distance_to(const wall *w, sup_vec3 x, sup_vec3 *normal) {
    double distance = 0;
    x = sup_pose_undo(&w->pose, sup_vec_add(x, sup_vec(0, 0, w->medium->lift)));
    sup_shape_distance(w->guide->shape, 1, &x, &distance, normal);
    *normal = sup_mat_apply(w->pose.A, *normal);
    normal->z = w->medium->swarm.is_plane ? 0 : normal->z;
    *normal = sup_vec_unit(*normal);
    return distance / w->medium->swarm.cell;
}

// The gap is exact below `within`.
static sight look(const wall *w, sup_vec3 x, double within) {
    sight s = {0};
    s.gap = s.distance = distance_to(w, x, &s.normal);
    if (w->guide->is_blunt || s.distance > within + THINNEST / 2 || s.distance < -THINNEST / 2)
        return s;
    sup_vec3 behind = sup_vec_step(x, -(s.distance + THINNEST) * w->medium->swarm.cell, s.normal),
             normal;
    s.gap -= sup_clamp(distance_to(w, behind, &normal), 0, THINNEST) / 2;
    return s;
}

bool sup_wall_is_blunt(const sup_medium *medium, const sup_shape *shape) {
    if (!sup_shape_offers(shape, SUP_CONVEX) || !sup_shape_offers(shape, SUP_BOUNDED))
        return sup_shape_offers(shape, SUP_CONVEX);
    sup_vec3 middle = sup_box_center(shape->bounds), normal;
    middle.z = medium->swarm.is_plane ? medium->lift : middle.z;
    double distance = 0;
    sup_shape_distance(shape, 1, &middle, &distance, &normal);
    return distance < -2.5 * medium->swarm.cell;
}

// Particles come in order of place, so one that is far from the wall vouches for the next few.
typedef struct scout {
    sup_vec3 last;
    double room; // m
} scout;

static bool is_near(const wall *w, scout *ahead, sup_vec3 x, double within, sight *s) {
    if (sup_vec_distance(x, ahead->last) < ahead->room)
        return false;
    *s = look(w, x, within);
    ahead->last = x;
    ahead->room = (s->distance - within - THINNEST / 2) * w->medium->swarm.cell;
    return s->gap < within;
}

static void find_knots(const wall *w) {
    const sup_swarm *swarm = &w->medium->swarm;
    sup_guide *guide = w->guide;
    size_t size = sup_block_knots(swarm), count = 0;
    for (size_t first = 0; first < swarm->knot_count; first += size) {
        sup_vec3 middle =
                     sup_vec_scale(0.5, sup_vec_add(sup_knot_position(swarm, first),
                                                    sup_knot_position(swarm, first + size - 1))),
                 normal;
        if (distance_to(w, middle, &normal) > 1.5 * sqrt(3) + HALF + THINNEST / 2)
            continue;
        guide->stops = sup_reserve(swarm->arena, guide->stops, count + size, sizeof *guide->stops);
        for (size_t knot = first; knot < first + size; knot++)
            guide->stops[count++].knot = (uint32_t)knot;
    }
#pragma omp parallel for schedule(static, 64) if (count > 1024)
    for (size_t k = 0; k < count; k++) {
        sup_stop *stop = &guide->stops[k];
        stop->position = sup_knot_position(swarm, stop->knot);
        sight s = look(w, stop->position, HALF);
        stop->normal = s.normal;
        stop->mass = s.gap < HALF;
    }
    for (size_t k = 0; k < count; k++)
        if (guide->stops[k].mass > 0)
            guide->stops[guide->stop_count++] = guide->stops[k];
}

// What the particles that reach a held knot see of the wall.
enum { MOST_FACES = 3 };
typedef struct poll {
    bool is_faced, is_backed; // by one on the side that its own normal points to; or on the other
    size_t count;
    sup_vec3 faces[MOST_FACES]; // the normals that it lacks
} poll;

static void vote(const wall *w, const sup_stop *stop, sup_vec3 x, const sight *s, poll *p) {
    sup_vec3 offset = sup_vec_scale(1 / w->medium->swarm.cell, sup_vec_sub(stop->position, x));
    double agreement = sup_vec_dot(s->normal, stop->normal);
    p->is_faced = p->is_faced || agreement > -0.5;
    bool is_across = agreement <= -0.5,
         is_hollow =
             agreement < 0.8 && sup_vec_dot(sup_vec_sub(s->normal, stop->normal), offset) > 0;
    if (!(is_across || is_hollow) || s->gap + sup_vec_dot(s->normal, offset) >= HALF)
        return;
    p->is_backed = p->is_backed || is_across;
    for (size_t k = 0; k < p->count; k++)
        if (sup_vec_dot(p->faces[k], s->normal) > 0.8)
            return;
    if (p->count < MOST_FACES)
        p->faces[p->count++] = s->normal;
}

// Those of a piece's particles, in their order. A far one's has no normal.
static void survey(const wall *w, const sup_piece *piece, float (*sights)[4]) {
    scout ahead = {0};
    sight s;
    for (sup_particle at = sup_piece_before(&w->medium->swarm, piece); sup_piece_next(piece, &at);
         sights++)
        if (is_near(w, &ahead, sup_particle_position(&at), REACH, &s))
            for (int i = 0; i < 4; i++)
                (*sights)[i] = (float)(i < 3 ? s.normal.e[i] : s.gap);
}

static poll *take_polls(const wall *w, sup_arena *arena) {
    const sup_swarm *swarm = &w->medium->swarm;
    const sup_guide *guide = w->guide;
    size_t *starts = SUP_NEW(arena, size_t, swarm->piece_count + 1);
    for (size_t k = 0; k < swarm->piece_count; k++)
        starts[k + 1] = starts[k] + SUP_BLOCK * (swarm->pieces[k].end - swarm->pieces[k].first);
    float(*sights)[4] = sup_alloc(arena, starts[swarm->piece_count], sizeof *sights);
    for (size_t t = 0; t < swarm->troop_count; t++)
        sup_troop_fetch(swarm, t);
#pragma omp parallel for schedule(dynamic)
    for (size_t k = 0; k < swarm->piece_count; k++)
        survey(w, &swarm->pieces[k], sights + starts[k]);
    uint32_t *stop_of = SUP_NEW(arena, uint32_t, swarm->knot_count); // from 1
    for (uint32_t k = 0; k < guide->stop_count; k++)
        stop_of[guide->stops[k].knot] = k + 1;
    poll *polls = SUP_NEW(arena, poll, guide->stop_count);
    for (size_t k = 0; k < swarm->piece_count; k++) {
        const sup_piece *piece = &swarm->pieces[k];
        for (sup_particle at = sup_piece_before(swarm, piece); sup_piece_next(piece, &at);) {
            const float *seen = sights[starts[k] + at.p - SUP_BLOCK * piece->first];
            sight s = {.gap = seen[3], sup_vec(seen[0], seen[1], seen[2])};
            if (sup_vec_dot(s.normal, s.normal) == 0)
                continue;
            sup_reach reach = sup_particle_reach(&at);
            sup_vec3 x = sup_particle_position(&at);
            for (size_t n = 0; n < reach.count; n++) {
                uint32_t stop = stop_of[reach.knots[n]];
                if (stop)
                    vote(w, &guide->stops[stop - 1], x, &s, &polls[stop - 1]);
            }
        }
    }
    return polls;
}

// A knot past the middle of a wall is turned to face its particles. One in a corner, or with
// particles on both sides, gets a stop for each face.
void sup_wall_find(const sup_medium *medium, sup_guide *guide) {
    wall w = wall_now(medium, guide);
    find_knots(&w);
    if (guide->is_blunt || guide->cling == SUP_STICKY || guide->stop_count == 0)
        return;
    sup_arena *scratch = sup_arena_create(medium->swarm.arena);
    const poll *polls = take_polls(&w, scratch);
    for (size_t k = 0, count = guide->stop_count; k < count; k++)
        for (size_t f = 0; f < polls[k].count; f++) {
            sup_stop stop = guide->stops[k];
            stop.normal = sup_vec_unit(polls[k].faces[f]);
            if (f == 0 && polls[k].is_backed && !polls[k].is_faced)
                guide->stops[k] = stop;
            else
                SUP_PUSH(medium->swarm.arena, guide->stops, guide->stop_count, stop);
        }
    sup_arena_destroy(scratch);
}

// Only what has been outside is put back, so a wall that appears in a body leaves it in one piece.
static void fence_piece(const wall *w, sup_piece *piece) {
    const sup_swarm *swarm = &w->medium->swarm;
    bool *was_outside = w->guide->was_outside[w->medium->bands[piece->troop].body];
    scout ahead = {0};
    sight s;
    for (sup_particle at = sup_piece_before(swarm, piece); sup_piece_next(piece, &at);) {
        bool is_in = is_near(w, &ahead, sup_particle_position(&at), -SUNK, &s),
             *known = &was_outside[at.troop->id[at.p]];
        *known = *known || !is_in || s.distance > 0;
        if (is_in && *known && !at.troop->held)
            sup_piece_shift(piece, &at, sup_vec_scale(sup_min(-SUNK - s.gap, 1), s.normal));
    }
}

static bool is_due(const sup_medium *medium, const sup_guide *guide) {
    return !guide->pin && !guide->is_blunt && guide->is_on &&
           guide->unwatched > WATCH * medium->swarm.cell;
}

bool sup_walls_are_due(const sup_medium *medium) {
    bool due = false;
    for (size_t g = 0; g < medium->guide_count; g++)
        due = due || is_due(medium, &medium->guides[g]);
    return due;
}

void sup_walls_fence(sup_medium *medium) {
    const sup_model *model = medium->model;
    for (sup_guide *guide = medium->guides; guide < medium->guides + medium->guide_count; guide++) {
        if (!is_due(medium, guide))
            continue;
        if (!guide->was_outside) {
            guide->was_outside = SUP_NEW(model->arena, bool *, model->object_count);
            for (size_t b = 0; b < model->object_count; b++)
                guide->was_outside[b] =
                    SUP_NEW(model->arena, bool, medium->crowds[b].table->point_count);
        }
        wall w = wall_now(medium, guide);
        sup_swarm_reclaim(&medium->swarm);
#pragma omp parallel for schedule(dynamic)
        for (size_t k = 0; k < medium->swarm.piece_count; k++)
            fence_piece(&w, &medium->swarm.pieces[k]);
        guide->unwatched = 0;
        guide->travel = INFINITY;
    }
}
