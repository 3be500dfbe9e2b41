// The elastic and orthogonality losses of Simplicits (Modi et al. 2024, equations 6 and 7).
//
// The gradient of the orthogonality loss at any point needs the Gram matrix of the whole batch. A
// first pass, of values alone, finds it; a second then takes each block of points forward, through
// the losses and back. The CPU's blocks stay in cache, and a device's are as large as it can hold.
#include "loss.h"

#include <string.h>

#include "core/threads.h"
#include "device/network.h"
#include "points.h"

enum {
    BLOCK = 16,              // points, on the CPU
    PIECES = 8,              // of the CPU's batch, each with sums of its own
    DEVICE_FLOATS = 1 << 24, // about the most that a device's block takes
    CHANNELS = SUP_SKIN_CHANNELS
};

// What one thread works in.
typedef struct bench {
    sup_skin_block block;
    sup_network_pass *pass;
} bench;

struct sup_skin_loss {
    sup_network network;
    sup_network_loops loops;
    size_t points, weights, blocks, pieces, energy_count;
    bench *benches;
    // Of each piece. The first sums its gradient where the caller wants it.
    float *grams, *gradients[PIECES];
    double *energies;
    float *transposed, *residual;
    double *errors;
};

static float *floats(const sup_skin_loss *loss, sup_arena *arena, size_t count) {
    return loss->loops.allocate(loss->loops.device, arena, count, sizeof(float));
}

static bench create_bench(const sup_skin_loss *loss, sup_arena *arena, size_t room,
                          size_t transforms) {
    size_t weights = loss->weights, rows = CHANNELS * room;
    return (bench){{.room = room,
                    .modes = weights - 1,
                    .transforms = transforms,
                    .inputs = floats(loss, arena, 3 * room),
                    .columns = floats(loss, arena, SUP_SKIN_COLUMNS * room),
                    .values = floats(loss, arena, room * weights),
                    .weights = floats(loss, arena, weights * rows),
                    .pull = floats(loss, arena, weights * room),
                    .blend = floats(loss, arena, transforms * 12 * rows),
                    .by_outputs = floats(loss, arena, rows * (weights - 1))},
                   sup_network_pass_create_on(loss->loops, arena, loss->network, room)};
}

static size_t device_room(sup_network network, size_t points, size_t transforms) {
    size_t each = CHANNELS * (2 * (network.depth + 3) * network.width + 12 * transforms);
    return (sup_size_min(points, DEVICE_FLOATS / each) + BLOCK - 1) / BLOCK * BLOCK;
}

sup_skin_loss *sup_skin_loss_create(sup_device *device, sup_arena *arena, sup_network network,
                                    size_t points, size_t transforms) {
    size_t weights = network.outputs + 1, size = sup_network_size(network);
    size_t room = device ? device_room(network, points, transforms) : BLOCK,
           blocks = (points + room - 1) / room, threads = device ? 1 : sup_thread_count(),
           pieces = device ? 1 : sup_size_min(PIECES, blocks);
    sup_skin_loss *loss = SUP_NEW(arena, sup_skin_loss, 1);
    *loss = (sup_skin_loss){
        network,           sup_network_loops_of(device),  points, weights, blocks, pieces,
        transforms * room, SUP_NEW(arena, bench, threads)};
    for (size_t t = 0; t < threads; t++)
        loss->benches[t] = create_bench(loss, arena, room, transforms);
    for (size_t i = 1; i < pieces; i++)
        loss->gradients[i] = floats(loss, arena, size);
    loss->grams = floats(loss, arena, pieces * weights * weights);
    loss->energies =
        loss->loops.allocate(device, arena, pieces * loss->energy_count, sizeof(double));
    loss->transposed = device ? NULL : floats(loss, arena, size);
    loss->residual = floats(loss, arena, weights * weights);
    loss->errors = loss->loops.allocate(device, arena, weights * weights, sizeof(double));
    return loss;
}

// The CPU's loops, named as the kernels are. Each has its own copy of the block, which no store
// can change.
static void skin_load(sup_skin_block b) {
    for (size_t p = 0; p < BLOCK; p++)
        sup_skin_load_at(&b, BLOCK, p);
}

SUP_VECTORISED static void skin_value(sup_skin_block b) {
    for (size_t p = 0; p < b.count; p++) {
        sup_skin_value_at(&b, BLOCK, 0, p);
#pragma GCC ivdep
        for (size_t j = 1; j < b.modes + 1; j++)
            sup_skin_value_at(&b, BLOCK, j, p);
    }
}

SUP_VECTORISED static void skin_ramp(sup_skin_block b) {
    for (size_t j = 0; j <= b.modes; j++)
#pragma GCC ivdep
        for (size_t p = 0; p < BLOCK; p++)
            sup_skin_ramp_at(&b, BLOCK, j, p);
}

SUP_VECTORISED static void skin_strain(sup_skin_block b) {
    for (size_t t = 0; t < b.transforms; t++)
#pragma GCC ivdep
        for (size_t p = 0; p < BLOCK; p++)
            sup_skin_strain_at(&b, BLOCK, t, p);
}

SUP_VECTORISED static void skin_unramp(sup_skin_block b) {
    for (size_t p = 0; p < b.count; p++)
#pragma GCC ivdep
        for (size_t j = 1; j < b.modes + 1; j++)
            sup_skin_unramp_at(&b, BLOCK, j, p);
}

#define RUN(loss, kernel, threads, block)                                                          \
    ((loss)->loops.device ? sup_device_launch((loss)->loops.device, #kernel, threads, block)       \
                          : kernel(*(block)))

static void clear(const sup_skin_loss *loss, void *memory, size_t bytes) {
    if (loss->loops.device)
        loss->loops.device->backend->clear(memory, bytes);
    else
        memset(memory, 0, bytes);
}

// Loads a block of the batch, and finds the network's outputs on it.
static void run_network(const sup_skin_loss *loss, const float *parameters,
                        const sup_skin_batch *batch, size_t index, bool tangents, bench *at) {
    sup_skin_block *b = &at->block;
    b->samples = batch->samples + index * b->room;
    b->count = sup_size_min(b->room, loss->points - index * b->room);
    RUN(loss, skin_load, b->room, b);
    b->outputs = sup_network_forward(at->pass, parameters, b->count, b->inputs, tangents);
}

static void sum_gram(const sup_skin_loss *loss, const float *parameters,
                     const sup_skin_batch *batch, size_t piece, bench *at) {
    size_t weights = loss->weights, end = sup_piece_start(loss->blocks, loss->pieces, piece + 1);
    float *gram = loss->grams + piece * weights * weights;
    const sup_skin_block *b = &at->block;
    clear(loss, gram, weights * weights * sizeof *gram);
    for (size_t i = sup_piece_start(loss->blocks, loss->pieces, piece); i < end; i++) {
        run_network(loss, parameters, batch, i, false, at);
        RUN(loss, skin_value, b->count * weights, b);
        loss->loops.gemm(SUP_AT_B, weights, weights, b->count, b->values, weights, b->values,
                         weights, 1, gram, weights);
    }
}

static void find_residual(const sup_skin_loss *loss, double weight) {
    size_t entries = loss->weights * loss->weights;
    const sup_skin_residual_job job = {loss->weights, loss->pieces, (double)loss->points, weight,
                                       loss->grams,   loss->errors, loss->residual};
    if (loss->loops.device)
        sup_device_launch(loss->loops.device, "skin_residual", entries, &job);
    else
        for (size_t entry = 0; entry < entries; entry++)
            sup_skin_residual(&job, entry);
}

// Takes a block from the network's outputs to the loss's derivative by them.
static void differentiate(const sup_skin_loss *loss, const float *transforms,
                          const sup_skin_block *b) {
    size_t weights = loss->weights, entries = 12 * b->transforms, row = CHANNELS * b->room;
    RUN(loss, skin_ramp, weights * b->room, b);
    loss->loops.gemm(SUP_AB, weights, b->room, weights, loss->residual, weights, b->weights, row, 0,
                     b->pull, b->room);
    loss->loops.gemm(SUP_AB, entries, row, weights, transforms, weights, b->weights, row, 0,
                     b->blend, row);
    RUN(loss, skin_strain, b->transforms * b->room, b);
    loss->loops.gemm(SUP_AT_B, weights, row, entries, transforms, weights, b->blend, row, 0,
                     b->weights, row);
    RUN(loss, skin_unramp, b->count * b->modes, b);
}

static void sum_gradient(const sup_skin_loss *loss, const float *parameters,
                         const sup_skin_batch *batch, size_t piece, bench *at) {
    size_t end = sup_piece_start(loss->blocks, loss->pieces, piece + 1);
    sup_skin_block *b = &at->block;
    b->neo_hookean = batch->neo_hookean;
    b->scale = batch->elastic_weight / (double)(loss->points * b->transforms);
    b->energy = loss->energies + piece * loss->energy_count;
    clear(loss, b->energy, loss->energy_count * sizeof(double));
    clear(loss, loss->gradients[piece], sup_network_size(loss->network) * sizeof(float));
    for (size_t i = sup_piece_start(loss->blocks, loss->pieces, piece); i < end; i++) {
        run_network(loss, parameters, batch, i, true, at);
        differentiate(loss, batch->transforms, b);
        sup_network_backward(at->pass, loss->loops.device ? parameters : loss->transposed,
                             b->by_outputs, loss->gradients[piece]);
    }
}

// Adds to the first piece's gradient, in order.
SUP_VECTORISED static void gather_gradients(const sup_skin_loss *loss, size_t first, size_t end) {
    float *sum = loss->gradients[0];
    for (size_t i = 1; i < loss->pieces; i++) {
        const float *term = loss->gradients[i];
#pragma omp simd
        for (size_t entry = first; entry < end; entry++)
            sum[entry] += term[entry];
    }
}

void sup_skin_loss_evaluate(sup_skin_loss *loss, const float *parameters,
                            const sup_skin_batch *batch, float *gradient) {
    enum { RUN_LENGTH = 4096 };
    size_t size = sup_network_size(loss->network);
    loss->gradients[0] = gradient;
#pragma omp parallel if (loss->pieces > 1)
    {
        bench *at = &loss->benches[sup_thread_index()];
#pragma omp single nowait
        if (loss->transposed)
            sup_network_transpose(loss->network, parameters, loss->transposed);
#pragma omp for schedule(dynamic)
        for (size_t piece = 0; piece < loss->pieces; piece++)
            sum_gram(loss, parameters, batch, piece, at);
#pragma omp single
        find_residual(loss, batch->orthogonality_weight);
#pragma omp for schedule(dynamic)
        for (size_t piece = 0; piece < loss->pieces; piece++)
            sum_gradient(loss, parameters, batch, piece, at);
#pragma omp for nowait
        for (size_t first = 0; first < size; first += RUN_LENGTH)
            gather_gradients(loss, first, sup_size_min(first + RUN_LENGTH, size));
    }
}

static const double *fetch(const sup_skin_loss *loss, sup_arena *arena, const double *numbers,
                           size_t count) {
    if (!loss->loops.device)
        return numbers;
    double *copy = SUP_NEW(arena, double, count);
    sup_device_get(loss->loops.device, copy, numbers, count * sizeof *copy);
    return copy;
}

sup_skin_terms sup_skin_loss_terms(const sup_skin_loss *loss, sup_arena *scratch) {
    size_t entries = loss->weights * loss->weights, count = loss->pieces * loss->energy_count;
    const double *errors = fetch(loss, scratch, loss->errors, entries),
                 *energies = fetch(loss, scratch, loss->energies, count);
    double energy = 0;
    for (size_t k = 0; k < count; k++)
        energy += energies[k];
    return (sup_skin_terms){energy / (double)(loss->points * loss->benches->block.transforms),
                            sup_dot(entries, errors, errors) / (double)entries};
}
