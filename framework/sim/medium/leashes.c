// Pins and obstacles, as constraints on meshless particles themselves.
#include "sim/hands.h"
#include "sim/medium/meshless.h"

// In cells, each of two spacings. A particle is a ball of RADIUS to an obstacle, so a lattice rests
// on one just where its body would. It clings within TOUCH of that.
static const double RADIUS = 0.25, TOUCH = 0.025;
// One that has sunk half its radius, as it does by sliding in a hollow, comes out at this share of
// its speed.
static const double RISE = 0.1;

static void add(sup_medium *medium, sup_leash leash) {
    SUP_PUSH(medium->swarm.arena, medium->meshless->leashes, medium->meshless->leash_count, leash);
}

static void measure_distances(const sup_medium *medium, const sup_guide *guide, double reach) {
    const sup_throng *throng = &medium->meshless->throng;
    sup_pose pose = sup_drive_pose(guide->drive, medium->time);
    bool is_bounded = sup_shape_offers(guide->shape, SUP_BOUNDED);
#pragma omp parallel for schedule(static, 256) if (throng->count > SUP_BONDS_SHARED)
    for (size_t p = 0; p < throng->count; p++) {
        sup_vec3 x = sup_pose_undo(&pose, sup_vec_add(throng->x[p], sup_vec(0, 0, medium->lift))),
                 normal = {0};
        double *distance = &medium->meshless->distances[p];
        *distance = is_bounded ? sup_box_distance(guide->shape->bounds, x) : 0;
        if (*distance < reach)
            sup_shape_distance(guide->shape, 1, &x, distance, &normal);
        normal = sup_mat_apply(pose.A, normal);
        normal.z = medium->swarm.is_plane ? 0 : normal.z;
        throng->old[p] = sup_vec_unit(normal);
    }
}

static void find_contacts(sup_medium *medium, sup_guide *guide) {
    sup_meshless *self = medium->meshless;
    const sup_throng *throng = &self->throng;
    double cell = medium->swarm.cell, radius = RADIUS * cell,
           reach = radius + cell + throng->length * guide->speed;
    self->distances =
        sup_reserve(medium->swarm.arena, self->distances, throng->count, sizeof *self->distances);
    measure_distances(medium, guide, reach);
    for (uint32_t p = 0; p < throng->count; p++) {
        double gap = self->distances[p] - radius, sunk = -gap - radius / 2;
        if (!(self->distances[p] < reach))
            continue;
        bool touches = gap < TOUCH * cell;
        gap = touches && guide->cling != SUP_SEPARATING ? 0 : sup_max(gap, 0);
        if (sunk > 0 && sunk < radius && guide->cling != SUP_STICKY) {
            sup_vec3 own = sup_stream_at(&guide->stream, throng->x[p]);
            gap = -sup_min(sunk, RISE * throng->length * sup_vec_distance(throng->v[p], own));
        }
        add(medium, (sup_leash){guide, p, throng->old[p], gap, touches});
    }
}

// What it would have done is borne by the pin.
static void hold(const sup_throng *throng, const sup_guide *guide, size_t p) {
    sup_vec3 own = sup_stream_at(&guide->stream, throng->x[p]);
    for (int i = 0; i < 3; i++) {
        if (!guide->pin->axes[i])
            continue;
        throng->motes[p].borne.e[i] += throng->motes[p].mass * (throng->v[p].e[i] - own.e[i]);
        throng->v[p].e[i] = own.e[i];
        throng->mobility[p].e[i] = 0;
    }
}

static void find_pinned(sup_medium *medium, sup_guide *guide) {
    const sup_throng *throng = &medium->meshless->throng;
    const sup_crowd *crowd = &medium->crowds[guide->body];
    const double *springs = crowd->springs[guide->pin - crowd->object->pins];
    sup_affine target =
        sup_drive_displacement(guide->drive, crowd->object->solid, medium->time + throng->length);
    for (uint32_t p = 0; p < throng->count; p++) {
        const sup_mote *mote = &throng->motes[p];
        if (!sup_guide_has(medium, guide, mote->troop))
            continue;
        if (!springs) {
            hold(throng, guide, p);
            continue;
        }
        size_t id = medium->swarm.troops[mote->troop].id[mote->place];
        sup_vec3 X = crowd->table->rule.points[id],
                 offset =
                     sup_vec_sub(sup_vec_sub(throng->x[p], X),
                                 sup_affine_apply(&target, sup_anchor_of(crowd->object->solid, X)));
        offset.z = medium->swarm.is_plane ? 0 : offset.z;
        add(medium, (sup_leash){guide, p, .offset = offset, springs[id]});
    }
}

static void find_handled(sup_medium *medium) {
    const sup_throng *throng = &medium->meshless->throng;
    for (uint32_t p = 0; p < throng->count; p++) {
        const sup_mote *mote = &throng->motes[p];
        const sup_crowd *crowd = &medium->crowds[medium->bands[mote->troop].body];
        size_t id = medium->swarm.troops[mote->troop].id[mote->place] % crowd->count;
        for (const sup_hand *hand = NULL; sup_hand_next(medium->hands, crowd->object, &hand);) {
            double share = hand->shares[id];
            if (share == 0)
                continue;
            sup_vec3 offset =
                sup_vec_sub(sup_vec_sub(throng->x[p], crowd->table->rule.points[id]),
                            sup_hand_target(medium->hands, hand, medium->time + throng->length));
            offset.z = medium->swarm.is_plane ? 0 : offset.z;
            add(medium, (sup_leash){NULL, p, .offset = offset, share * hand->stiffness,
                                    .load = sup_vec_scale(share, hand->force)});
        }
    }
}

// Obstacles come last, so that a sweep leaves nothing going into them.
void sup_leashes_find(sup_medium *medium) {
    medium->meshless->leash_count = 0;
    if (medium->hands)
        find_handled(medium);
    for (int pins = 1; pins >= 0; pins--)
        for (size_t g = 0; g < medium->guide_count; g++)
            if (medium->guides[g].is_on && (medium->guides[g].pin != NULL) == pins)
                (pins ? find_pinned : find_contacts)(medium, &medium->guides[g]);
}

// All the impulse that it should give a particle that would otherwise have this velocity.
static sup_vec3 impulse_of(const sup_throng *throng, const sup_leash *leash, sup_vec3 velocity) {
    const sup_guide *guide = leash->guide;
    double h = throng->length, mass = throng->motes[leash->particle].mass;
    if (!guide)
        return sup_vec_scale(
            h / (1 + h * h * leash->stiffness / mass),
            sup_vec_step(leash->load, -leash->stiffness, sup_vec_step(leash->offset, h, velocity)));
    if (guide->pin)
        return sup_vec_scale(-h * leash->stiffness / (1 + h * h * leash->stiffness / mass),
                             sup_pin_mask(guide->pin, sup_vec_step(leash->offset, h, velocity)));
    sup_stop stop = {.position = throng->x[leash->particle], leash->normal};
    velocity = sup_vec_step(velocity, leash->gap / h, leash->normal);
    sup_vec3 slip = sup_vec_sub(velocity, sup_stream_at(&guide->stream, stop.position));
    if (!leash->touches && sup_vec_dot(slip, stop.normal) >= 0)
        return sup_vec(0, 0, 0);
    return sup_vec_scale(mass, sup_vec_sub(sup_guide_correct(guide, &stop, velocity), velocity));
}

void sup_leashes_pull(const sup_medium *medium) {
    const sup_meshless *self = medium->meshless;
    const sup_throng *throng = &self->throng;
    for (size_t k = 0; k < self->leash_count; k++) {
        sup_leash *leash = &self->leashes[k];
        size_t p = leash->particle;
        sup_vec3 impulse = impulse_of(
            throng, leash, sup_vec_sub(throng->v[p], sup_throng_yield(throng, p, leash->impulse)));
        sup_throng_kick(throng, p, sup_vec_sub(impulse, leash->impulse));
        leash->impulse = impulse;
    }
}

// Of two pins on one particle and axis, the later bears it all.
void sup_leashes_tally(const sup_medium *medium) {
    const sup_meshless *self = medium->meshless;
    for (size_t k = 0; k < self->leash_count; k++) {
        sup_guide *guide = self->leashes[k].guide;
        if (guide)
            guide->impulse = sup_vec_add(guide->impulse, self->leashes[k].impulse);
    }
    for (size_t g = medium->guide_count; g-- > 0;) {
        sup_guide *guide = &medium->guides[g];
        if (!guide->is_on || !guide->pin || guide->pin->stiffness > 0)
            continue;
        for (size_t p = 0; p < self->throng.count; p++) {
            sup_mote *mote = &self->throng.motes[p];
            if (!sup_guide_has(medium, guide, mote->troop))
                continue;
            sup_vec3 share = sup_pin_mask(guide->pin, mote->borne);
            guide->impulse = sup_vec_sub(guide->impulse, share);
            mote->borne = sup_vec_sub(mote->borne, share);
        }
    }
}
