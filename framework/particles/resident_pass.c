// Launches the kernels of a swarm that lives on a device.
#include <stdio.h>

#include "particles/resident.h"

#include "particles/lanes.h"

_Static_assert(sizeof(lane_sums) == sizeof(((sup_muster *)0)->sums), "a muster holds lane_sums");

// A thread for each of a troop's particles, and for the copies that fill its last batch.
static void launch(const sup_swarm *swarm, size_t troop, const char *kernel, const void *job) {
    char name[32];
    (void)snprintf(name, sizeof name, "%s_%s", kernel, swarm->is_single ? "single" : "double");
    sup_device_launch(swarm->resident->device, name,
                      sup_troop_batches(&swarm->troops[troop]) * SUP_BLOCK, job);
}

static void move_troop(const sup_swarm *swarm, size_t index, const sup_pass *pass) {
    const sup_resident *self = swarm->resident;
    const sup_troop *troop = &swarm->troops[index];
    launch(swarm, index, "move",
           &(sup_move_job){sup_troop_squad(swarm, index), pass->motion ? self->knots.memory : NULL,
                           self->plain.memory, pass->length, troop->transfer.flip,
                           exp(-troop->transfer.drag * pass->length), troop->held, troop->hold,
                           troop->carries, self->peaks});
    self->quarters[index].is_ahead |= pass->motion || pass->sum;
}

static void ask_plugins(sup_resident *self, const sup_troop *troop, sup_stressing_job *job) {
    const sup_instance *material = &troop->substance->material;
    size_t blocks = sup_troop_batches(troop);
    if (job->path == SUP_BY_F) {
        sup_device_stress(&self->room.law, troop->substance, blocks, job->F, job->stored, job->P);
    } else if (job->path == SUP_BY_STRETCHES) {
        job->energy = self->room.law.psi;
        sup_device_ask(self->device, material, "energy", blocks,
                       &(sup_energy_job){job->stretches, self->room.law.psi, false});
    } else {
        job->flow = sup_device_relax(&self->room, troop->substance, blocks);
        job->strain = self->room.strain;
        job->energy = self->room.energy;
    }
}

static void stress_troop(const sup_swarm *swarm, size_t index, const sup_pass *pass) {
    sup_resident *self = swarm->resident;
    const sup_troop *troop = &swarm->troops[index];
    const sup_substance *substance = troop->substance;
    sup_stressing_job job = {sup_troop_squad(swarm, index),
                             !sup_troop_is_principal(troop) ? SUP_BY_F
                             : troop->history               ? SUP_BY_RETURN
                                                            : SUP_BY_STRETCHES,
                             substance->is_fluid,
                             pass->measures,
                             pass->length > 0 ? pass->length : swarm->owed,
                             substance->young,
                             substance->law.lame,
                             troop->viscosity,
                             substance->branch,
                             self->F,
                             self->P,
                             self->stored,
                             self->room.law.variables,
                             troop->history ? sup_flow_room_trials(&self->room) : NULL,
                             .muster = self->musters + index,
                             self->peaks + 1 + index,
                             troop->transfer,
                             sup_vec_scale(pass->push, troop->acceleration),
                             pass->kick,
                             self->knots.memory,
                             pass->plain ? self->plain.memory : NULL};
    launch(swarm, index, "pose", &job);
    ask_plugins(self, troop, &job);
    launch(swarm, index, "stress", &job);
    sup_device_launch(self->device, "suspects_pick", SUP_BLOCK, &job);
}

// A troop's first piece gets the census of all of them.
static void report(const sup_swarm *swarm, const sup_pass *pass) {
    const sup_resident *self = swarm->resident;
    double *peaks = self->fetched_peaks;
    sup_device_get(self->device, peaks, self->peaks, (1 + swarm->troop_count) * sizeof *peaks);
    for (sup_piece *piece = swarm->pieces; piece < swarm->pieces + swarm->piece_count; piece++) {
        piece->margin = 3 - peaks[0];
        if (pass->measures || pass->sum)
            piece->alarm = peaks[1 + piece->troop];
        if (!pass->measures)
            continue;
        lane_sums sums = {0};
        if (piece->first == 0)
            sup_device_get(self->device, &sums, self->musters[piece->troop].sums, sizeof sums);
        piece->census =
            census_of(&sums, swarm->cell, swarm->troops[piece->troop].substance->density);
    }
}

void sup_pass_resident(sup_swarm *swarm, const sup_pass *pass) {
    if (!sup_resident_update(swarm))
        return;
    const sup_resident *self = swarm->resident;
    const sup_backend *backend = self->device->backend;
    sup_knot *grids[] = {self->knots.memory, self->plain.memory};
    size_t planes = pass->sum && swarm->knot_count ? 1 + (pass->plain != NULL) : 0;
    backend->clear(self->peaks, (1 + swarm->troop_count) * sizeof *self->peaks);
    for (size_t t = 0; t < swarm->troop_count; t++)
        move_troop(swarm, t, pass);
    for (size_t k = 0; k < planes; k++)
        backend->clear(grids[k], swarm->knot_count * sizeof(sup_knot));
    if (pass->measures || pass->sum) {
        backend->clear(self->musters, swarm->troop_count * sizeof *self->musters);
        for (size_t t = 0; t < swarm->troop_count; t++)
            if (swarm->troops[t].count)
                stress_troop(swarm, t, pass);
    }
    for (size_t k = 0; k < planes; k++)
        SUP_LAUNCH(self->device, knots_divide, swarm->knot_count, grids[k], pow(swarm->cell, 3));
    report(swarm, pass);
    swarm->owed = sup_pass_owes(swarm, pass);
}

double sup_resident_fastest(const sup_swarm *swarm) {
    const sup_resident *self = swarm->resident;
    double square = 0;
    self->device->backend->clear(self->peaks, sizeof square);
    SUP_LAUNCH(self->device, knots_fastest, swarm->knot_count, self->knots.memory,
               .fastest = self->peaks);
    sup_device_get(self->device, &square, self->peaks, sizeof square);
    return isnan(square) ? INFINITY : sqrt(square);
}

void sup_troop_tug(const sup_swarm *swarm, size_t troop, sup_tug tug, double scale,
                   sup_vec3 *impulse) {
    launch(swarm, troop, "tug",
           &(sup_tug_job){sup_troop_squad(swarm, troop), tug, NULL, swarm->resident->knots.memory,
                          scale, impulse});
}

sup_extremes sup_troop_extremes(const sup_swarm *swarm, size_t troop, sup_tug tug) {
    const sup_resident *self = swarm->resident;
    sup_extremes most = {0};
    if (!sup_resident_update(swarm))
        return most;
    self->device->backend->clear(self->peaks, sizeof most);
    launch(swarm, troop, "tug",
           &(sup_tug_job){sup_troop_squad(swarm, troop), tug, (sup_extremes *)self->peaks});
    sup_device_get(self->device, &most, self->peaks, sizeof most);
    return most;
}
