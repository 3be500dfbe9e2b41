// Creates a medium, gives birth to its particles, and keeps a grid under them.
#include <string.h>

#include "particles/gaps.h"
#include "sim/medium/bands.h"
#include "sim/medium/cargo.h"
#include "sim/medium/check.h"

static const char SCATTERED[] = "particles are over a million cells apart; end the run sooner, or "
                                "keep them together with obstacles";

static double birth_time(const sup_crowd *crowd) {
    const sup_emitter *emitter = &crowd->object->emitter;
    return crowd->copies < emitter->copies ? emitter->from + (double)crowd->copies * emitter->every
                                           : INFINITY;
}

static bool is_due(const sup_medium *medium, const sup_crowd *crowd) {
    return crowd->table && birth_time(crowd) <= medium->time + 1e-9 * medium->model->step;
}

bool sup_medium_is_due(const sup_medium *medium) {
    bool due = false;
    for (size_t b = 0; b < medium->model->object_count; b++)
        due = due || is_due(medium, &medium->crowds[b]);
    return due;
}

sup_stream sup_stream_of(const sup_affine *field, const sup_solid *solid) {
    sup_stream stream = {.b = sup_affine_apply(field, sup_anchor_of(solid, sup_vec(0, 0, 0)))};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            stream.A.e[i][j] = field->column[j].e[i] / solid->size;
    return stream;
}

// What its pins hold starts at their velocity.
static sup_stream first_stream(const sup_medium *medium, const sup_band *band) {
    const sup_object *object = medium->crowds[band->body].object;
    sup_stream stream = {0};
    for (size_t k = 0; k <= object->pin_count; k++) {
        const sup_pin *pin = k ? &object->pins[k - 1] : NULL;
        if (pin && (!(band->pins >> (k - 1) & 1U) || pin->stiffness > 0 || pin->from > 0 ||
                    pin->until == 0))
            continue;
        sup_affine field = sup_drive_velocity(pin ? &pin->drive : &object->start, object->solid, 0);
        sup_stream own = sup_stream_of(&field, object->solid);
        for (int i = 0; i < 3; i++) {
            if (pin && !pin->axes[i])
                continue;
            stream.b.e[i] = own.b.e[i];
            for (int j = 0; j < 3; j++)
                stream.A.e[i][j] = own.A.e[i][j];
        }
    }
    return stream;
}

// A copy that is late has moved on since it was due.
static bool bear(sup_medium *medium, size_t body) {
    sup_crowd *crowd = &medium->crowds[body];
    sup_swarm *swarm = &medium->swarm;
    sup_arena *scratch = sup_arena_create(swarm->arena);
    sup_stream *streams = SUP_NEW(scratch, sup_stream, swarm->troop_count);
    sup_vec3 shift =
        sup_vec_scale(sup_max(medium->time - birth_time(crowd), 0), crowd->object->start.velocity);
    for (size_t t = 0; t < swarm->troop_count; t++) {
        if (medium->bands[t].body != body)
            continue;
        sup_swarm_reserve(swarm, t, medium->bands[t].count);
        streams[t] = first_stream(medium, &medium->bands[t]);
        streams[t].b = sup_vec_sub(streams[t].b, sup_mat_apply(streams[t].A, shift));
    }
    const sup_rule *rule = &crowd->table->rule;
    bool near = true;
    for (size_t p = 0; p < crowd->count && near; p++)
        near = sup_swarm_add(swarm, crowd->troop[p], (uint32_t)(crowd->copies * crowd->count + p),
                             sup_vec_add(rule->points[p], shift), rule->weights[p],
                             &streams[crowd->troop[p]]);
    for (size_t t = 0; t < swarm->troop_count && near; t++)
        if (medium->bands[t].body == body && swarm->troops[t].carries == SUP_CARGO_SPLAT)
            sup_outfit_load(crowd->table, swarm, &swarm->troops[t]);
    crowd->copies++;
    sup_arena_destroy(scratch);
    return near;
}

bool sup_medium_regrid(sup_medium *medium) {
    SUP_PHASE(medium->model->context, SORTING);
    sup_swarm *swarm = &medium->swarm;
    if (swarm->resident && medium->time > 0)
        sup_resident_fetch_knots(swarm, medium->knots);
    sup_swarm_reclaim(swarm);
    for (size_t t = 0; t < swarm->troop_count && medium->time > 0; t++) {
        const sup_solid *solid = medium->crowds[medium->bands[t].body].object->solid;
        sup_troop_close_gaps(swarm, t, medium->knots,
                             sup_cell_depth(solid, sup_vec(0, 0, swarm->cell)));
    }
    bool near = sup_swarm_loosen(swarm);
    for (size_t b = 0; b < medium->model->object_count; b++)
        while (near && is_due(medium, &medium->crowds[b]))
            near = bear(medium, b);
    if (!near || !sup_swarm_sort(swarm)) {
        medium->fault = SCATTERED;
        return false;
    }
    medium->sorts++;
    medium->knots = SUP_NEW(swarm->layout, sup_knot, swarm->knot_count);
    medium->plain = swarm->planes > 1 ? SUP_NEW(swarm->layout, sup_knot, swarm->knot_count) : NULL;
    medium->extent = sup_box_empty();
    for (size_t first = 0; first < swarm->knot_count; first += sup_block_knots(swarm))
        medium->extent =
            sup_box_include(sup_box_include(medium->extent, sup_knot_position(swarm, first)),
                            sup_knot_position(swarm, first + sup_block_knots(swarm) - 1));
    for (size_t g = 0; g < medium->guide_count; g++)
        medium->guides[g].travel = INFINITY;
    return true;
}

void sup_medium_load(sup_medium *medium, double length) {
    double from = medium->time, to = from + length;
    for (size_t t = 0; t < medium->swarm.troop_count; t++) {
        sup_troop *troop = &medium->swarm.troops[t];
        const sup_crowd *crowd = &medium->crowds[medium->bands[t].body];
        troop->acceleration = medium->model->gravity;
        for (size_t k = 0; k < crowd->object->load_count; k++) {
            const sup_load *load = &crowd->object->loads[k];
            double span = sup_max(sup_min(to, load->until) - sup_max(from, load->from), 0);
            if (medium->bands[t].loads >> k & 1U)
                troop->acceleration = sup_vec_step(
                    troop->acceleration,
                    span / (length * crowd->load_volumes[k] * troop->substance->density),
                    load->force);
        }
    }
}

// Its unknowns at the start are those of the knots that it adds to the grid.
static bool add_crowd(sup_medium *medium, size_t body, const sup_table *table, size_t *dofs) {
    const sup_model *model = medium->model;
    sup_crowd *crowd = &medium->crowds[body];
    const sup_object *object = crowd->object = &model->objects[body];
    crowd->table = table;
    for (size_t z = 0; z < object->rest.zone_count; z++)
        if (!sup_nets_open(model, &object->materials[z], &crowd->training))
            return false;
    crowd->count = crowd->table->point_count / object->emitter.copies;
    crowd->first = body ? crowd[-1].first + crowd[-1].count : 0;
    crowd->pin_forces = SUP_NEW(model->arena, sup_vec3, object->pin_count);
    if (!sup_bands_create(medium, body))
        return false;
    if (!sup_medium_regrid(medium))
        return sup_fail_at(model->context, object->config->key_position,
                           "'%s' is over a million cells from another body, or a thousand times "
                           "that from the origin; move it, or use larger cells",
                           object->config->key);
    sup_swarm_pass(&medium->swarm, &(sup_pass){.sum = medium->knots});
    size_t all = 0;
    for (size_t k = 0; k < medium->swarm.knot_count; k++)
        all += medium->knots[k].mass > 0 ? (size_t)model->dimensions : 0;
    crowd->dofs = sup_object_transfer(object).is_meshless
                      ? (size_t)model->dimensions * crowd->count * crowd->copies
                      : all - *dofs;
    *dofs = all;
    return true;
}

static void find_courant(sup_medium *medium) {
    const sup_model *model = medium->model;
    medium->courant = INFINITY;
    for (size_t b = 0; b < model->object_count; b++)
        medium->courant = sup_min(medium->courant, sup_object_transfer(&model->objects[b]).courant);
    for (size_t t = 0; t < medium->swarm.troop_count && model->stepping.scheme == SUP_EXPLICIT; t++)
        medium->courant =
            sup_min(medium->courant, sup_substance_give(medium->swarm.troops[t].substance));
}

sup_medium *sup_medium_create(const sup_model *whole, sup_arena *arena,
                              const sup_table *const *tables) {
    sup_model *model = SUP_NEW(arena, sup_model, 1);
    *model = sup_model_of_particles(whole);
    model->arena = arena;
    sup_medium *medium = SUP_NEW(model->arena, sup_medium, 1);
    sup_transfer first = sup_object_transfer(model->objects);
    *medium = (sup_medium){
        model,
        {model->arena, first.cell, model->dimensions == 2, first.is_single, 1},
        .crowds = SUP_NEW(model->arena, sup_crowd, model->object_count),
        .obstacle_forces = SUP_NEW(model->arena, sup_vec3, model->obstacle_count),
        .lift = model->dimensions == 2 ? sup_box_center(model->objects->solid->bounds).z : 0};
    for (size_t b = 0; b < model->object_count; b++)
        if (sup_object_transfer(&model->objects[b]).flip > 0 ||
            model->stepping.scheme != SUP_EXPLICIT)
            medium->swarm.planes = 2;
    size_t dofs = 0;
    for (size_t b = 0; b < model->object_count; b++)
        if (!add_crowd(medium, b, tables[b], &dofs))
            return NULL;
    find_courant(medium);
    sup_guides_create(medium);
    if (!sup_medium_reside(medium, whole))
        return NULL;
    sup_medium_measure(medium, (sup_pass){0});
    return sup_device_check(model->context) ? medium : NULL;
}

// Takes the census, after any substep that the particles have yet to take.
static void catch_up(sup_medium *medium) {
    sup_medium_measure(medium, medium->pending > 0 ? (sup_pass){medium->knots, medium->knots,
                                                                medium->plain, medium->pending}
                                                   : (sup_pass){0});
}

void sup_medium_retune(sup_medium *medium, const sup_model *whole) {
    *medium->model = sup_model_of_particles(whole);
    medium->model->arena = medium->swarm.arena;
    for (size_t b = 0; b < medium->model->object_count; b++)
        sup_bands_tune(medium, b);
    find_courant(medium);
    for (sup_guide *guide = medium->guides; guide < medium->guides + medium->guide_count; guide++)
        guide->until = guide->pin ? guide->pin->until : guide->until;
    if (!medium->swarm.is_sorted)
        return;
    medium->fault = NULL;
    catch_up(medium);
}

void sup_medium_handle(sup_medium *medium, const struct sup_hands *hands) { medium->hands = hands; }

const char *sup_medium_fault(const sup_medium *medium) { return medium->fault; }

void sup_medium_open(sup_medium *medium, double time) {
    medium->opened = medium->time = time;
    if (medium->swarm.resident)
        sup_resident_collect(medium);
    for (size_t g = 0; g < medium->guide_count; g++)
        medium->guides[g].impulse = sup_vec(0, 0, 0);
}

double sup_medium_close(sup_medium *medium) {
    if (medium->pending > 0 || medium->meshless)
        catch_up(medium);
    if (medium->swarm.resident)
        sup_resident_collect(medium);
    for (const sup_guide *guide = medium->guides; guide < medium->guides + medium->guide_count;
         guide++) {
        sup_crowd *crowd = &medium->crowds[guide->body];
        *(guide->pin ? &crowd->pin_forces[guide->pin - crowd->object->pins]
                     : &medium->obstacle_forces[guide - medium->guides]) =
            sup_vec_scale(1 / (medium->time - medium->opened), guide->impulse);
    }
    double stored = 0;
    for (size_t k = 0; k < medium->swarm.piece_count; k++)
        stored += medium->swarm.pieces[k].census.stored;
    return stored;
}

const sup_vec3 *sup_medium_obstacle_forces(const sup_medium *medium) {
    return medium->obstacle_forces;
}
