// The training loop of Simplicits (Modi et al. 2024, section 4.1): each Adam step draws points of
// the body and a random transform for every weight.
#include "train.h"

#include "core/memory.h"
#include "loss.h"
#include "math/network_adam.h"
#include "math/section.h"

// The authors' code applies the paper's deviation to weights whose squares sum to 1 over 1,000
// points. Ours have a mean square of 1, so the transforms shrink by the root of that.
static const double reference_points = 1000;

// Their elastic loss is in joules, so its balance with the other depends on the body's units. Ours
// has none, and this gives it the size that theirs has on FreeForm's beam: 10 transforms x 5 m^3 x
// 5e6 Pa, times 0.4 because the transforms there displace points less.
static const double reference_energy = 1e8;

static void draw_transforms(const sup_skin_training *training, bool is_plane, sup_random *random,
                            float *transforms) {
    size_t weights = training->network.outputs + 1;
    double deviation = training->deviation / sqrt(reference_points);
    for (size_t entry = 0; entry < 12 * training->transforms; entry++) {
        bool translation = entry % 4 == 3;
        bool has_z = entry % 4 == 2 || entry / 4 % 3 == 2;
        if ((training->translations_only && !translation) || (is_plane && has_z))
            continue;
        // The paper's body is one unit long, and here it is two.
        double scale = translation ? 2 * deviation : deviation;
        for (size_t j = 0; j < weights; j++)
            transforms[entry * weights + j] = (float)(scale * sup_random_normal(random));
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
    bool is_plane = sup_is_plane(setup->body->solid);
    // The first layer's row for z. In a plane the loss has no gradient by it, so it stays zero.
    for (size_t unit = 0; unit < network.width && is_plane; unit++)
        parameters[2 * network.width + unit] = 0;
    sup_skin_loss *loss =
        sup_skin_loss_create(scratch, network, training->points, training->transforms);
    sup_adam adam = sup_adam_create(scratch, sup_network_size(network));
    float *gradient = SUP_NEW(scratch, float, adam.size);
    sup_skin_sample *samples = SUP_NEW(scratch, sup_skin_sample, training->points);
    float *transforms = SUP_NEW(scratch, float, 12 * training->transforms * (network.outputs + 1));
    sup_skin_batch batch = {samples, transforms,
                            .elastic_weight = reference_energy * training->elastic_weight,
                            .orthogonality_weight = training->orthogonality_weight};
    for (size_t step = 0; step < training->steps; step++) {
        sup_skin_pool_draw(pool, &random, training->points, samples);
        draw_transforms(training, is_plane, &random, transforms);
        batch.neo_hookean = scheduled(training->neo_hookean, step, training->steps);
        sup_skin_loss_evaluate(loss, parameters, &batch, gradient);
        double rate = scheduled(training->learning_rate, step, training->steps);
        if (!sup_adam_step(&adam, rate, gradient, parameters))
            return sup_fail(setup->context, SUP_FAILED,
                            "training the Simplicits weights diverged at step %zu of %zu; lower "
                            "learning_rate or deviation",
                            step + 1, training->steps);
        sup_progress(setup->context, "training Simplicits weights", step + 1, training->steps);
    }
    return true;
}
