// Obstacles and pins: how they move, and which knots they hold.
#include "sim/medium/check.h"
#include "sim/medium/state.h"

// In cells: how far a guide moves before its stops are found again.
static const double STALE = 0.05;

static sup_guide obstacle_guide(const sup_model *model, size_t k) {
    const sup_node *config = sup_model_party(model, model->object_count + k),
                   *until = sup_node_get(config, "until");
    return (sup_guide){
        &model->obstacle_drives[k],
        sup_node_number(config, "from"),
        until ? until->number : INFINITY,
        model->obstacles[k],
        sup_model_cling(model, k),
        sup_node_number(sup_node_get(config, "friction") ? config : model->contact.setup.config,
                        "friction")};
}

void sup_guides_create(sup_medium *medium) {
    const sup_model *model = medium->model;
    for (size_t k = 0; k < model->obstacle_count; k++)
        SUP_PUSH(model->arena, medium->guides, medium->guide_count, obstacle_guide(model, k));
    for (size_t b = 0; b < model->object_count; b++)
        for (size_t k = 0; k < model->objects[b].pin_count; k++) {
            const sup_pin *pin = &model->objects[b].pins[k];
            SUP_PUSH(model->arena, medium->guides, medium->guide_count,
                     ((sup_guide){&pin->drive, pin->from, pin->until, .pin = pin, b}));
        }
    for (sup_guide *guide = medium->guides; guide < medium->guides + medium->guide_count; guide++) {
        guide->travel = guide->unwatched = INFINITY;
        guide->is_on = guide->from == 0;
        guide->is_blunt = guide->shape && sup_wall_is_blunt(medium, guide->shape);
    }
}

static void move(const sup_medium *medium, sup_guide *guide, double time, double length) {
    guide->speed = 0;
    if (sup_drive_equal(guide->drive, &(sup_drive){0}))
        return;
    sup_pose now = sup_drive_pose(guide->drive, time),
             then = sup_drive_pose(guide->drive, time + length);
    sup_mat3 turn = sup_mat_mul(sup_mat_sub(then.A, now.A), sup_mat_transpose(now.A));
    guide->stream =
        (sup_stream){sup_mat_scale(1 / length, turn),
                     sup_vec_scale(1 / length, sup_vec_sub(sup_vec_sub(then.b, now.b),
                                                           sup_mat_apply(turn, now.b)))};
    const sup_shape *shape = guide->pin ? guide->pin->grip.region : guide->shape;
    double speeds[2] = {0, sup_shape_offers(shape, SUP_BOUNDED) ? 0 : INFINITY};
    sup_box boxes[2] = {medium->extent, shape->bounds};
    for (size_t k = 0; k < 2 && medium->swarm.knot_count && speeds[k] == 0; k++)
        for (unsigned corner = 0; corner < 8; corner++) {
            sup_vec3 x;
            for (unsigned i = 0; i < 3; i++)
                x.e[i] = (corner >> i & 1U ? boxes[k].max : boxes[k].min).e[i];
            x = k ? sup_pose_apply(&now, x) : x;
            speeds[k] = sup_max(speeds[k], sup_vec_norm(sup_stream_at(&guide->stream, x)));
        }
    guide->speed = sup_min(speeds[0], speeds[1]);
}

double sup_guides_move(sup_medium *medium, double length) {
    double middle = medium->time + length / 2, fastest = 0;
    for (sup_guide *guide = medium->guides; guide < medium->guides + medium->guide_count; guide++) {
        guide->is_on = middle >= guide->from && middle < guide->until;
        if (guide->is_on)
            move(medium, guide, medium->time, length);
        else
            guide->travel = INFINITY;
        fastest = sup_max(fastest, guide->is_on ? guide->speed : 0);
    }
    return fastest;
}

double sup_guides_foresee(const sup_medium *medium, double span) {
    double fastest = 0;
    for (size_t g = 0; g < medium->guide_count; g++) {
        const sup_guide *guide = &medium->guides[g];
        for (size_t k = 0; k <= guide->drive->key_count; k++) {
            double time = k ? guide->drive->keys[k - 1].time : guide->from;
            if (time < medium->time - 1e-9 * span || time > medium->time + span ||
                time < guide->from || time >= guide->until)
                continue;
            sup_guide later = *guide;
            move(medium, &later, time, 1e-3 * span);
            fastest = sup_max(fastest, later.speed);
        }
    }
    return fastest;
}

bool sup_guide_has(const sup_medium *medium, const sup_guide *guide, size_t troop) {
    const sup_band *band = &medium->bands[troop];
    return band->body == guide->body &&
           (band->pins >> (size_t)(guide->pin - medium->crowds[band->body].object->pins) & 1U);
}

static void find_pinned(const sup_medium *medium, sup_guide *guide) {
    const sup_swarm *swarm = &medium->swarm;
    sup_arena *scratch = sup_arena_create(swarm->arena);
    double *masses = SUP_NEW(scratch, double, swarm->knot_count);
    for (size_t t = 0; t < swarm->troop_count; t++)
        for (sup_particle at = sup_particle_before(swarm, t);
             sup_guide_has(medium, guide, t) && sup_particle_next(&at);) {
            sup_reach reach = sup_particle_reach(&at);
            double mass = sup_particle_mass(&at);
            for (size_t k = 0; k < reach.count; k++)
                masses[reach.knots[k]] += mass * reach.weights[k];
        }
    guide->heaviest = 0;
    for (uint32_t knot = 0; knot < swarm->knot_count; knot++) {
        guide->heaviest = sup_max(guide->heaviest, masses[knot]);
        if (masses[knot] > 0)
            SUP_PUSH(swarm->arena, guide->stops, guide->stop_count,
                     ((sup_stop){knot, masses[knot], sup_knot_position(swarm, knot)}));
    }
    sup_arena_destroy(scratch);
}

static void hold_troops(sup_medium *medium, const sup_guide *guide) {
    for (size_t t = 0; t < medium->swarm.troop_count; t++) {
        sup_troop *troop = &medium->swarm.troops[t];
        for (unsigned i = 0; i < 3 && sup_guide_has(medium, guide, t); i++) {
            if (!guide->pin->axes[i])
                continue;
            troop->held |= 1U << i;
            troop->hold.b.e[i] = guide->stream.b.e[i];
            for (int j = 0; j < 3; j++)
                troop->hold.A.e[i][j] = guide->stream.A.e[i][j];
        }
    }
}

void sup_guides_place(sup_medium *medium, double length) {
    for (size_t t = 0; t < medium->swarm.troop_count; t++)
        medium->swarm.troops[t].held = 0;
    for (sup_guide *guide = medium->guides; guide < medium->guides + medium->guide_count; guide++) {
        const sup_pin *pin = guide->pin;
        if (!guide->is_on || (pin && pin->stiffness > 0))
            continue;
        if (guide->travel > STALE * medium->swarm.cell) {
            guide->travel = 0;
            guide->stop_count = 0;
            (pin ? find_pinned : sup_wall_find)(medium, guide);
            if (medium->swarm.resident)
                sup_resident_send_stops(medium, guide);
        }
        bool slides = pin && pin->axes[0] + pin->axes[1] + pin->axes[2] < medium->model->dimensions;
        guide->travel += length * (guide->speed + (slides ? medium->speed : 0));
        guide->unwatched += length * (guide->speed + medium->speed);
        if (pin)
            hold_troops(medium, guide);
    }
}

sup_grasp sup_guide_grasp(const sup_guide *guide) {
    return (sup_grasp){guide->stream,
                       guide->cling,
                       guide->friction,
                       guide->pin != NULL,
                       guide->pin ? sup_pin_mask(guide->pin, sup_vec(1, 1, 1)) : sup_vec(0, 0, 0),
                       guide->heaviest};
}

bool sup_guide_grips(const sup_medium *medium, const sup_guide *guide, const sup_stop *stop) {
    sup_grasp grasp = sup_guide_grasp(guide);
    return sup_grasp_holds(&grasp, stop, medium->knots[stop->knot].mass);
}

sup_vec3 sup_guide_correct(const sup_guide *guide, const sup_stop *stop, sup_vec3 velocity) {
    sup_grasp grasp = sup_guide_grasp(guide);
    return sup_grasp_correct(&grasp, stop, velocity);
}

void sup_guides_correct(sup_medium *medium, sup_knot *knots) {
    for (sup_guide *guide = medium->guides; guide < medium->guides + medium->guide_count; guide++) {
        if (!guide->is_on)
            continue;
        if (medium->swarm.resident) {
            sup_resident_correct(medium, guide);
            continue;
        }
        sup_grasp grasp = sup_guide_grasp(guide);
        for (size_t k = 0; k < guide->stop_count; k++)
            sup_grasp_apply(&grasp, &guide->stops[k], knots, &guide->impulse);
    }
}
