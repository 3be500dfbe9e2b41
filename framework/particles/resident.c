// Keeps track of which side has the newer particles, and copies them when the other needs them.
#include "particles/resident.h"

const char *sup_resident_lack(const sup_substance *substance) {
    if (substance->return_net)
        return "a learned return map";
    return substance->viscous && substance->plasticity.plugin ? "viscoelastic particles that yield"
                                                              : NULL;
}

void sup_swarm_reside(sup_swarm *swarm, sup_device *device) {
    size_t troops = swarm->troop_count;
    swarm->resident = SUP_NEW(swarm->arena, sup_resident, 1);
    *swarm->resident =
        (sup_resident){device,
                       true,
                       SUP_NEW(swarm->arena, sup_quarters, troops),
                       .musters = SUP_DEVICE_NEW(device, swarm->arena, sup_muster, troops),
                       SUP_DEVICE_NEW(device, swarm->arena, double, 2 + troops),
                       SUP_NEW(swarm->arena, double, 1 + troops)};
}

// With room to spare, since to free and allocate makes a device wait.
static void *reserve(const sup_swarm *swarm, sup_buffer *buffer, size_t bytes) {
    if (bytes > buffer->bytes) {
        if (buffer->arena)
            sup_arena_destroy(buffer->arena);
        buffer->arena = sup_arena_create(swarm->arena);
        buffer->bytes = bytes + bytes / 4;
        buffer->memory = sup_device_alloc(swarm->resident->device, buffer->arena, buffer->bytes, 1);
    }
    return buffer->memory;
}

void *sup_buffer_send(const sup_swarm *swarm, sup_buffer *buffer, const void *items, size_t bytes) {
    sup_device_put(swarm->resident->device, reserve(swarm, buffer, bytes), items, bytes);
    return buffer->memory;
}

static size_t troop_bytes(const sup_swarm *swarm, const sup_troop *troop) {
    return sup_troop_batches(troop) * SUP_BLOCK * troop->columns * sup_number_bytes(swarm);
}

static void send_troop(const sup_swarm *swarm, size_t index, sup_arena *scratch) {
    const sup_troop *troop = &swarm->troops[index];
    sup_quarters *quarters = &swarm->resident->quarters[index];
    sup_billet *billets = SUP_NEW(scratch, sup_billet, sup_troop_batches(troop));
    for (size_t k = 0; k < swarm->piece_count; k++) {
        const sup_piece *piece = &swarm->pieces[k];
        for (size_t b = piece->first, bin = piece->bin; piece->troop == index && b < piece->end;
             b++) {
            while (swarm->bins[bin].end <= b * SUP_BLOCK)
                bin++;
            billets[b] = (sup_billet){(uint32_t)bin, (uint32_t)(k % SUP_BLOCK)};
        }
    }
    sup_buffer_send(swarm, &quarters->billets, billets, sup_troop_batches(troop) * sizeof *billets);
    sup_buffer_send(swarm, &quarters->data, troop->data, troop_bytes(swarm, troop));
    sup_buffer_send(swarm, &quarters->id, troop->id, troop->count * sizeof *troop->id);
}

static void make_room(const sup_swarm *swarm, size_t blocks) {
    sup_resident *self = swarm->resident;
    if (blocks <= self->room.blocks)
        return;
    if (self->room.arena) {
        sup_arena_destroy(self->room.arena);
        blocks += blocks / 4; // an emitter will add more
    }
    sup_arena *arena = sup_arena_create(swarm->arena);
    self->room = (sup_flow_room){arena, blocks, sup_law_room_create(self->device, arena, blocks)};
    self->F = SUP_DEVICE_NEW(self->device, arena, sup_mat3_block, blocks);
    self->P = SUP_DEVICE_NEW(self->device, arena, sup_mat3_block, blocks);
    self->stored = SUP_DEVICE_NEW(self->device, arena, double, blocks *SUP_BLOCK);
}

bool sup_resident_update(const sup_swarm *swarm) {
    sup_resident *self = swarm->resident;
    if (!swarm->is_sorted || !self->is_behind)
        return swarm->is_sorted;
    sup_arena *scratch = sup_arena_create(swarm->arena);
    size_t most = 0;
    for (size_t t = 0; t < swarm->troop_count; t++) {
        send_troop(swarm, t, scratch);
        most = sup_size_max(most, sup_troop_batches(&swarm->troops[t]));
    }
    make_room(swarm, most);
    sup_vec3 *corners = SUP_NEW(scratch, sup_vec3, swarm->bin_count);
    for (size_t k = 0; k < swarm->bin_count; k++)
        for (int i = 0; i < 3; i++)
            corners[k].e[i] = 4 * (double)sup_block_place(swarm, swarm->bins[k].blocks[0], i);
    sup_buffer_send(swarm, &self->corners, corners, swarm->bin_count * sizeof *corners);
    sup_buffer_send(swarm, &self->bins, swarm->bins, swarm->bin_count * sizeof *swarm->bins);
    reserve(swarm, &self->knots, swarm->knot_count * sizeof(sup_knot));
    if (swarm->planes > 1)
        reserve(swarm, &self->plain, swarm->knot_count * sizeof(sup_knot));
    sup_arena_destroy(scratch);
    self->is_behind = false;
    return true;
}

sup_squad sup_troop_squad(const sup_swarm *swarm, size_t index) {
    const sup_resident *self = swarm->resident;
    const sup_troop *troop = &swarm->troops[index];
    const sup_quarters *quarters = &self->quarters[index];
    return (sup_squad){
        quarters->data.memory, troop->count,         troop->columns,      troop->history,
        troop->viscous_G,      troop->whole_F,       quarters->id.memory, quarters->billets.memory,
        self->bins.memory,     self->corners.memory, swarm->cell,         troop->substance->density,
        swarm->is_plane};
}

void sup_troop_fetch(const sup_swarm *swarm, size_t troop) {
    sup_resident *self = swarm->resident;
    if (!self || !self->quarters[troop].is_ahead)
        return;
    sup_device_get(self->device, swarm->troops[troop].data, self->quarters[troop].data.memory,
                   troop_bytes(swarm, &swarm->troops[troop]));
    self->quarters[troop].is_ahead = false;
}

void sup_swarm_reclaim(const sup_swarm *swarm) {
    if (!swarm->resident)
        return;
    for (size_t t = 0; t < swarm->troop_count; t++)
        sup_troop_fetch(swarm, t);
    swarm->resident->is_behind = true;
}

void sup_troop_fetch_worst(const sup_swarm *swarm, size_t troop) {
    const sup_resident *self = swarm->resident;
    if (!self || self->is_behind)
        return;
    sup_suspect suspects[SUP_BLOCK];
    sup_device_get(self->device, suspects, self->musters[troop].suspects, sizeof suspects);
    for (size_t k = 0; k < swarm->piece_count; k++) {
        sup_piece *piece = &swarm->pieces[k];
        if (piece->troop != troop)
            continue;
        piece->alarm = suspects[k % SUP_BLOCK].alarm;
        piece->stiffening = suspects[k % SUP_BLOCK].stiffening;
        piece->worst = suspects[k % SUP_BLOCK].F;
    }
}

void sup_resident_fetch_knots(const sup_swarm *swarm, sup_knot *knots) {
    const sup_resident *self = swarm->resident;
    sup_device_get(self->device, knots, self->knots.memory, swarm->knot_count * sizeof *knots);
}
