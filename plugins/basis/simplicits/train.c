// The training loop of Simplicits (Modi et al. 2024, section 4.1): each Adam step draws points of
// the body and a random transform for every weight.
#include "train.h"

#include <string.h>

#include "device/network.h"
#include "loss.h"

// This lets GCC draw normal numbers by glibc's vector function.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
__attribute__((simd("notinbranch"))) double cos(double);
#endif

// The authors' code applies the paper's deviation to weights whose squares sum to 1 over 1,000
// points. Ours have a mean square of 1, so the transforms shrink by the root of that.
static const double reference_points = 1000;

// Their elastic loss is in joules, so its balance with the other depends on the body's units. Ours
// has none, and this gives it the size that theirs has on FreeForm's beam: 10 transforms x 5 m^3 x
// 5e6 Pa, times 0.4 because the transforms there displace points less.
static const double reference_energy = 1e8;

// Its arrays are the device's, if there is one.
typedef struct drawing {
    sup_skin_pick_job pick;
    sup_skin_transform_job transform;
    size_t rows; // the entries that are drawn, of all transforms
} drawing;

static drawing prepare_drawing(sup_device *device, sup_arena *arena,
                               const sup_skin_training *training, sup_skin_pool pool) {
    size_t weights = training->network.outputs + 1, size = sizeof *pool.samples;
    sup_network_loops loops = sup_network_loops_of(device);
    sup_skin_transform_job transform = {
        .weights = weights,
        .deviation = training->deviation / sqrt(reference_points),
        .transforms =
            loops.allocate(device, arena, 12 * training->transforms * weights, sizeof(float))};
    for (unsigned char entry = 0; entry < 12; entry++) {
        bool has_z = entry % 4 == 2 || entry / 4 == 2;
        if (!(training->translations_only && entry % 4 != 3) && !(pool.is_plane && has_z))
            transform.entries[transform.entry_count++] = entry;
    }
    sup_skin_pick_job pick = {
        .available = pool.count,
        .count = training->points,
        .pool = device ? sup_device_mirror(device, arena, pool.samples, pool.count, size)
                       : pool.samples,
        .samples = loops.allocate(device, arena, training->points, size)};
    return (drawing){pick, transform, training->transforms * transform.entry_count};
}

SUP_VECTORISED static void draw_row(sup_skin_transform_job job, size_t row) {
#pragma GCC ivdep
    for (size_t j = 0; j < job.weights; j++)
        sup_skin_transform_at(&job, row, j);
}

static void draw(sup_device *device, drawing d, sup_random *random) {
    d.pick.random = *random;
    d.transform.random = sup_random_skip(*random, d.pick.count);
    *random = sup_random_skip(d.transform.random, 2 * d.rows * d.transform.weights);
    if (device) {
        sup_device_launch(device, "skin_pick", d.pick.count, &d.pick);
        sup_device_launch(device, "skin_transform", d.rows * d.transform.weights, &d.transform);
        return;
    }
#pragma omp parallel if (d.rows * d.transform.weights > 1000)
    {
#pragma omp for nowait
        for (size_t p = 0; p < d.pick.count; p++)
            sup_skin_pick(&d.pick, p);
#pragma omp for nowait
        for (size_t row = 0; row < d.rows; row++)
            draw_row(d.transform, row);
    }
}

static double scheduled(const double ends[2], size_t step, size_t steps) {
    return ends[0] + (ends[1] - ends[0]) * (double)step / (double)sup_size_max(steps - 1, 1);
}

bool sup_skin_train(const sup_skin_training *training, sup_skin_pool pool, const sup_setup *setup,
                    sup_arena *scratch, float *parameters) {
    sup_network network = training->network;
    sup_random random = sup_random_create(setup->seed, 0);
    sup_network_initialise(network, &random, parameters);
    // The first layer's row for z. In a plane the loss has no gradient by it, so it stays zero.
    if (pool.is_plane)
        memset(parameters + 2 * network.width, 0, network.width * sizeof *parameters);
    sup_device *device = sup_device_of(setup->context);
    sup_skin_loss *loss =
        sup_skin_loss_create(device, scratch, network, training->points, training->transforms);
    sup_learner learner =
        sup_learner_create(device, scratch, sup_network_size(network), parameters);
    drawing d = prepare_drawing(device, scratch, training, pool);
    if (!sup_device_check(setup->context))
        return false;
    sup_skin_batch batch = {d.pick.samples, d.transform.transforms,
                            .elastic_weight = reference_energy * training->elastic_weight,
                            .orthogonality_weight = training->orthogonality_weight};
    for (size_t step = 0; step < training->steps; step++) {
        draw(device, d, &random);
        batch.neo_hookean = scheduled(training->neo_hookean, step, training->steps);
        sup_skin_loss_evaluate(loss, learner.parameters, &batch, learner.gradient);
        if (!sup_learner_step(&learner, scheduled(training->learning_rate, step, training->steps)))
            return sup_device_check(setup->context) &&
                   sup_fail(setup->context, SUP_FAILED,
                            "training the Simplicits weights diverged at step %zu of %zu; lower "
                            "learning_rate or deviation",
                            step + 1, training->steps);
        sup_progress(setup->context, "training Simplicits weights", step + 1, training->steps);
    }
    if (device)
        sup_device_get(device, parameters, learner.parameters,
                       learner.adam.size * sizeof *parameters);
    return sup_device_check(setup->context);
}
