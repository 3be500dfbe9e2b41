// The training losses of Simplicits against a plain transcription of the paper's equations.
#include "plugins/basis/simplicits/loss.h"
#include "support/support.h"

// The points fill one block and part of another.
enum { POINTS = 41, TRANSFORMS = 2, MODES = 3, WEIGHTS = MODES + 1 };

typedef struct trial {
    sup_network network;
    float *parameters;
    double *exact, *work; // the parameters in double precision, and room to evaluate them
    sup_skin_sample samples[POINTS];
    float transforms[TRANSFORMS][3][4][WEIGHTS];
    sup_skin_batch batch;
} trial;

static trial *trial_create(uint64_t seed, sup_skin_batch batch) {
    sup_random random = sup_random_create(seed, 0);
    trial *t = SUP_NEW(test_arena(), trial, 1);
    t->network = (sup_network){3, 6, 2, MODES, SUP_ELU};
    size_t size = sup_network_size(t->network);
    t->parameters = SUP_NEW(test_arena(), float, size);
    t->exact = SUP_NEW(test_arena(), double, size);
    t->work = SUP_NEW(test_arena(), double, sup_network_work_size(t->network, 1, 1));
    sup_network_initialise(t->network, &random, t->parameters);
    for (size_t i = 0; i < size; i++)
        t->exact[i] = t->parameters[i];
    for (sup_skin_sample *s = t->samples; s < t->samples + POINTS; s++) {
        s->ramp = (float)sup_random_uniform(&random);
        s->mu = (float)sup_random_uniform(&random);
        s->lambda = (float)(3 * sup_random_uniform(&random));
        for (size_t k = 0; k < 3; k++) {
            s->x[k] = (float)(2 * sup_random_uniform(&random) - 1);
            s->ramp_gradient[k] = (float)sup_random_normal(&random);
        }
    }
    float *entries = (float *)t->transforms;
    for (size_t i = 0; i < sizeof t->transforms / sizeof(float); i++)
        entries[i] = (float)(0.05 * sup_random_normal(&random));
    t->batch = batch;
    t->batch.samples = t->samples;
    t->batch.transforms = entries;
    return t;
}

// The weights at an offset along one axis from a sample, and the point itself as (x, 1).
static void weigh(const trial *t, sup_skin_sample s, size_t axis, double offset, double x[4],
                  double W[WEIGHTS]) {
    for (size_t k = 0; k < 4; k++)
        x[k] = k == 3 ? 1 : s.x[k] + (k == axis ? offset : 0);
    const double *outputs = sup_network_evaluate(t->network, t->exact, 1, x, false, t->work);
    W[0] = s.ramp + offset * s.ramp_gradient[axis];
    for (size_t j = 0; j < MODES; j++)
        W[j + 1] = W[0] * outputs[j];
}

// By central differences of equation 2.
static sup_mat3 deformation_gradient(const trial *t, sup_skin_sample s, size_t transform) {
    const double h = 1e-5;
    sup_mat3 F = sup_mat_identity();
    for (size_t k = 0; k < 3; k++)
        for (int sign = -1; sign <= 1; sign += 2) {
            double x[4], W[WEIGHTS];
            weigh(t, s, k, sign * h, x, W);
            for (size_t j = 0; j < WEIGHTS; j++)
                for (size_t i = 0; i < 3; i++)
                    for (size_t c = 0; c < 4; c++)
                        F.e[i][k] +=
                            sign * W[j] * t->transforms[transform][i][c][j] * x[c] / (2 * h);
        }
    return F;
}

static double energy_density(sup_skin_sample s, double alpha, sup_mat3 F) {
    sup_mat3 strain = sup_mat_sub(sup_mat_symmetric(F), sup_mat_identity());
    double mu = s.mu, lambda = s.lambda, J = sup_mat_det(F);
    return (1 - alpha) *
               (mu * sup_mat_dot(strain, strain) + lambda / 2 * pow(sup_mat_trace(strain), 2)) +
           alpha * (mu / 2 * (sup_mat_dot(F, F) - 3) - mu * (J - 1) +
                    (lambda + mu) / 2 * pow(J - 1, 2));
}

static sup_skin_terms plain_terms(const trial *t) {
    sup_skin_terms terms = {0};
    double gram[WEIGHTS][WEIGHTS] = {0};
    for (const sup_skin_sample *s = t->samples; s < t->samples + POINTS; s++) {
        for (size_t transform = 0; transform < TRANSFORMS; transform++)
            terms.elastic +=
                energy_density(*s, t->batch.neo_hookean, deformation_gradient(t, *s, transform)) /
                (POINTS * TRANSFORMS);
        double x[4], W[WEIGHTS];
        weigh(t, *s, 0, 0, x, W);
        for (size_t i = 0; i < WEIGHTS; i++)
            for (size_t j = 0; j < WEIGHTS; j++)
                gram[i][j] += W[i] * W[j] / POINTS;
    }
    for (size_t i = 0; i < WEIGHTS; i++)
        for (size_t j = 0; j < WEIGHTS; j++)
            terms.orthogonality += pow(gram[i][j] - (i == j), 2) / (WEIGHTS * WEIGHTS);
    return terms;
}

static double plain_loss(const trial *t, size_t parameter, double offset) {
    t->exact[parameter] += offset;
    sup_skin_terms terms = plain_terms(t);
    t->exact[parameter] = t->parameters[parameter];
    return t->batch.elastic_weight * terms.elastic +
           t->batch.orthogonality_weight * terms.orthogonality;
}

static void check_loss(uint64_t seed, sup_skin_batch batch) {
    const trial *t = trial_create(seed, batch);
    size_t size = sup_network_size(t->network);
    float *gradient = SUP_NEW(test_arena(), float, size);
    sup_skin_loss *loss = sup_skin_loss_create(NULL, test_arena(), t->network, POINTS, TRANSFORMS);
    // Twice, so that anything left over from one call would show in the next.
    sup_skin_loss_evaluate(loss, t->parameters, &t->batch, gradient);
    sup_skin_loss_evaluate(loss, t->parameters, &t->batch, gradient);
    sup_skin_terms terms = sup_skin_loss_terms(loss, test_arena());
    sup_skin_terms expected = plain_terms(t);
    EXPECT_NEAR(terms.elastic / expected.elastic, 1, 1e-5);
    EXPECT_NEAR(terms.orthogonality / expected.orthogonality, 1, 1e-5);
    double largest = 0, h = 1e-5;
    for (size_t i = 0; i < size; i++)
        largest = sup_max(largest, fabsf(gradient[i]));
    for (size_t i = 0; i < size; i++)
        EXPECT_NEAR(gradient[i], (plain_loss(t, i, h) - plain_loss(t, i, -h)) / (2 * h),
                    1e-4 * largest);
}

Test(simplicits_loss, the_linear_elastic_loss_matches_finite_differences) {
    check_loss(1, (sup_skin_batch){.elastic_weight = 1});
}

Test(simplicits_loss, the_neo_hookean_loss_matches_finite_differences) {
    check_loss(2, (sup_skin_batch){.neo_hookean = 1, .elastic_weight = 1});
}

Test(simplicits_loss, the_orthogonality_loss_matches_finite_differences) {
    check_loss(3, (sup_skin_batch){.orthogonality_weight = 1});
}

Test(simplicits_loss, a_weighted_mixture_matches_finite_differences) {
    check_loss(
        4, (sup_skin_batch){.neo_hookean = 0.3, .elastic_weight = 7, .orthogonality_weight = 2});
}
