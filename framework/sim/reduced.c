// With the functions' gradients as one matrix G [functions][3 points], the displacement gradients
// are q^T G, the forces G P^T, and the stiffness G (C G)^T. Every sum over points is one of these
// products, so a run repeats to the bit on the same device.
#include "sim/reduced.h"

#include "matter/law_device.h"
#include "sim/global.h"
#include "sim/offload.h"
#include "sim/reduced_kernels.h"

// The blocks of one material.
typedef struct portion {
    size_t zone, first, blocks;
} portion;

struct sup_reduced {
    const sup_table *table;
    sup_device *device;
    size_t functions, points, run_count;
    portion *runs;
    double *received; // the host's copy of `sums`
    // The rest is on the device.
    sup_law_room room;
    double *G, *weights, *q;
    float *rough_G, *refusals;
    double *field;     // [9][points]
    double *densities; // [2][points], stored and viscous
    double *sums;      // their two integrals, and then the gradient
    sup_mat3_block *F, *P, *strain, *tangents;
    void *CG, *product;
    sup_mat3 *matrix;
};

static void send_gradients(sup_reduced *self, sup_arena *arena) {
    sup_arena *scratch = sup_arena_create(arena);
    const sup_row *rows = sup_table_gradients(self->table);
    size_t n = self->functions, points = self->points, size = 3 * n * points;
    double *G = SUP_NEW(scratch, double, size);
    float *rough = SUP_NEW(scratch, float, size);
    for (size_t row = 0; row < 3 * n; row++)
        for (size_t p = 0; p < points; p++) {
            G[row * points + p] = rows[p / SUP_BLOCK * 3 * n + row].e[p % SUP_BLOCK];
            rough[row * points + p] = (float)G[row * points + p];
        }
    self->G = sup_device_mirror(self->device, arena, G, size, sizeof *G);
    self->rough_G = sup_device_mirror(self->device, arena, rough, size, sizeof *rough);
    sup_arena_destroy(scratch);
}

sup_reduced *sup_reduced_create(sup_arena *arena, const sup_table *table) {
    sup_device *device = sup_object_device(table->object);
    if (!device)
        return NULL;
    size_t n = table->functions, blocks = table->blocks, points = blocks * SUP_BLOCK;
    sup_reduced *self = SUP_NEW(arena, sup_reduced, 1);
    *self = (sup_reduced){
        table,
        device,
        n,
        points,
        .received = SUP_NEW(arena, double, 2 + 3 * n),
        .room = sup_law_room_create(device, arena, blocks),
        .weights = sup_device_mirror(device, arena, table->rule.weights, points, sizeof(double)),
        .q = SUP_DEVICE_NEW(device, arena, double, 3 * n),
        .refusals = SUP_DEVICE_NEW(device, arena, float, SUP_MOST_CUTS),
        .field = SUP_DEVICE_NEW(device, arena, double, 9 * points),
        .densities = SUP_DEVICE_NEW(device, arena, double, 2 * points),
        .sums = SUP_DEVICE_NEW(device, arena, double, 2 + 3 * n),
        .F = SUP_DEVICE_NEW(device, arena, sup_mat3_block, blocks),
        .P = SUP_DEVICE_NEW(device, arena, sup_mat3_block, blocks),
        .strain = SUP_DEVICE_NEW(device, arena, sup_mat3_block, blocks),
        .tangents = SUP_DEVICE_NEW(device, arena, sup_mat3_block, 9 * blocks),
        .CG = SUP_DEVICE_NEW(device, arena, double, 3 * n * points),
        .product = SUP_DEVICE_NEW(device, arena, double, (n * n)),
        .matrix = SUP_DEVICE_NEW(device, arena, sup_mat3, sup_pattern_entries(&table->pattern))};
    send_gradients(self, arena);
    for (size_t block = 0; block < blocks; block++) {
        if (block == 0 || table->zone[block] != table->zone[block - 1])
            SUP_PUSH(arena, self->runs, self->run_count, ((portion){table->zone[block], block}));
        self->runs[self->run_count - 1].blocks++;
    }
    return self;
}

// A host may replace the materials between steps, so they are not kept.
static const sup_substance *substance_of(const sup_reduced *self, const portion *run) {
    return &self->table->object->materials[run->zone];
}

static sup_viscosity viscosity_of(const sup_reduced *self, const portion *run, double viscosity) {
    return sup_viscosity_of(substance_of(self, run)->law.lame, viscosity,
                            self->strain + run->first);
}

// Sets the field to the gradient of the displacement q.
static void forward(sup_reduced *self, const sup_vec3 *q) {
    size_t width = 3 * self->points;
    sup_device_put(self->device, self->q, q, self->functions * sizeof *q);
    self->device->backend->gemm(SUP_AT_B, 3, width, self->functions, self->q, 3, self->G, width, 0,
                                self->field, width);
}

static void deform(sup_reduced *self, const sup_vec3 *q) {
    forward(self, q);
    SUP_LAUNCH(self->device, reduced_deform, self->points, self->points, self->field, self->F);
}

// Integrates so many of the densities.
static void integrate(sup_reduced *self, size_t count) {
    self->device->backend->gemm(SUP_A_BT, count, 1, self->points, self->densities, self->points,
                                self->weights, self->points, 0, self->sums, 1);
}

sup_energies sup_reduced_evaluate(sup_reduced *self, const sup_vec3 *q, double viscosity,
                                  sup_vec3 *gradient) {
    sup_device *device = self->device;
    size_t points = self->points, size = gradient ? 3 * self->functions : 0;
    bool damped = viscosity > 0;
    deform(self, q);
    for (const portion *run = self->runs; run < self->runs + self->run_count; run++) {
        sup_mat3_block *F = self->F + run->first, *P = self->P + run->first;
        double *stored = self->densities + run->first * SUP_BLOCK;
        sup_device_stress(&self->room, substance_of(self, run), run->blocks, F, stored, P);
        if (damped)
            sup_device_viscous_stress(device, viscosity_of(self, run, viscosity), run->blocks, F,
                                      stored + points, P);
    }
    integrate(self, damped ? 2 : 1);
    if (gradient) {
        SUP_LAUNCH(device, reduced_weigh, points, points, self->field, self->P, self->weights);
        device->backend->gemm(SUP_A_BT, self->functions, 3, 3 * points, self->G, 3 * points,
                              self->field, 3 * points, 0, self->sums + 2, 3);
    }
    sup_device_get(device, self->received, self->sums, (2 + size) * sizeof(double));
    if (gradient)
        sup_axpy(size, 1, self->received + 2, gradient->e);
    return (sup_energies){self->received[0], damped ? self->received[1] : 0};
}

static void assemble_pair(sup_reduced *self, size_t pair, bool rough) {
    sup_device *device = self->device;
    size_t n = self->functions, width = 3 * self->points;
    SUP_LAUNCH(device, reduced_panel, (n * self->points), self->points, pair, self->G,
               self->weights, self->tangents, self->CG, rough);
    if (rough)
        device->backend->gemm_float(SUP_A_BT, n, n, width, self->rough_G, width, self->CG, width, 0,
                                    self->product, n);
    else
        device->backend->gemm(SUP_A_BT, n, n, width, self->G, width, self->CG, width, 0,
                              self->product, n);
    SUP_LAUNCH(device, reduced_pack, (n * n), n, pair, self->product, self->matrix, rough);
}

void sup_reduced_stiffness(sup_reduced *self, const sup_vec3 *q, double viscosity, bool project,
                           bool rough, sup_mat3 *matrix) {
    deform(self, q);
    for (const portion *run = self->runs; run < self->runs + self->run_count; run++) {
        sup_mat3_block *F = self->F + run->first, *tangents = self->tangents + 9 * run->first;
        sup_device_tangent(&self->room, substance_of(self, run), run->blocks, F, project, tangents);
        if (viscosity > 0)
            sup_device_viscous_tangent(self->device, viscosity_of(self, run, viscosity),
                                       run->blocks, F, project, tangents);
    }
    for (size_t pair = 0; pair < SUP_AXIS_PAIRS; pair++)
        if (sup_second_axis(pair) < (size_t)self->table->object->solid->dimensions)
            assemble_pair(self, pair, rough);
    sup_device_get(self->device, matrix, self->matrix,
                   sup_pattern_entries(&self->table->pattern) * sizeof *matrix);
}

double sup_reduced_safe_step(sup_reduced *self, const sup_vec3 *q, const sup_vec3 *change) {
    float refusals[SUP_MOST_CUTS];
    deform(self, q);
    forward(self, change);
    self->device->backend->clear(self->refusals, sizeof refusals);
    for (const portion *run = self->runs; run < self->runs + self->run_count; run++)
        if (!substance_of(self, run)->invertible)
            SUP_LAUNCH(self->device, reduced_cut, run->blocks * SUP_BLOCK, self->points,
                       self->F + run->first, self->field + run->first * SUP_BLOCK, self->refusals);
    sup_device_get(self->device, refusals, self->refusals, sizeof refusals);
    double safe = 1, limit = 1;
    for (size_t cuts = 1; cuts < SUP_MOST_CUTS; cuts++) {
        limit *= SUP_STEP_CUT;
        safe = refusals[cuts] > 0 ? limit : safe;
    }
    return safe;
}

double sup_reduced_swelling(sup_reduced *self, const sup_vec3 *q) {
    deform(self, q);
    SUP_LAUNCH(self->device, reduced_swell, self->points, self->points, self->densities, self->F);
    integrate(self, 1);
    sup_device_get(self->device, self->received, self->sums, sizeof(double));
    return self->received[0];
}

void sup_reduced_damp_from(sup_reduced *self, const sup_vec3 *q) {
    deform(self, q);
    SUP_LAUNCH(self->device, reduced_commit, self->points, self->F, self->strain);
}
