// The neural metric at a block of tetrahedra (Feng et al. 2024, equations 6 to 8).
#include "metric.h"

enum { CHANNELS = 1 + SUP_METRIC_INPUTS };

size_t sup_metric_work_size(void) {
    return sup_network_work_size(sup_metric_network, SUP_BLOCK, 1);
}

SUP_VECTORISED static void find_inputs(const sup_vec3_block *restrict stretch,
                                       sup_vec3_block *restrict strain, double *restrict inputs) {
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++) {
            double s = stretch->e[i][p], kept = sup_max(s, SUP_LEAST_STRETCH);
            strain->e[i][p] = log(kept) + (s - kept) / SUP_LEAST_STRETCH;
        }
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 x = sup_metric_inputs(sup_strain_shape_of(sup_block_vector(strain, p)));
        for (int i = 0; i < SUP_METRIC_INPUTS; i++)
            inputs[SUP_METRIC_INPUTS * p + i] = x.e[i];
    }
}

// The derivative of the determinant of a deviator.
SUP_KERNEL sup_vec3 squared(sup_vec3 d) {
    return sup_strain_deviation(sup_vec(d.x * d.x, d.y * d.y, d.z * d.z));
}

SUP_KERNEL double chain(const double *by_output, const double *tangent) {
    return by_output[0] * tangent[0] + by_output[1] * tangent[1] + by_output[2] * tangent[2] +
           by_output[3] * tangent[3];
}

// Sets the derivatives by the strain.
SUP_VECTORISED static void differentiate(sup_neural_metric metric,
                                         const sup_vec3_block *restrict strain,
                                         const double *restrict outputs, double *restrict energy,
                                         sup_vec3_block *restrict stress) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        const double *own = outputs + (size_t)p * CHANNELS * SUP_METRIC_OUTPUTS;
        sup_vec3 e = sup_block_vector(strain, p), d = sup_strain_deviation(e);
        sup_strain_shape I = sup_strain_shape_of(e);
        sup_metric_value v =
            sup_metric_value_of(I, sup_metric_terms_of(own, metric.rest), metric.bulk);
        sup_vec3 by_input = sup_vec(chain(v.by_output, own + 4), chain(v.by_output, own + 8),
                                    chain(v.by_output, own + 12)),
                 x = sup_metric_inputs(I);
        double u = sup_strain_shrink(I),
               by_size =
                   -(by_input.x * x.x + 2 * by_input.y * x.y + 3 * by_input.z * x.z) * u * u / 18,
               by_mean = v.by_shape.mean + 1.5 * u * by_input.x + 6 * I.mean * by_size,
               by_square = v.by_shape.square + 0.5 * u * u * by_input.y + by_size,
               by_cube = v.by_shape.cube + u * u * u * by_input.z;
        sup_vec3 tau = sup_vec_step(sup_vec_scale(by_mean / 3, sup_vec(1, 1, 1)), 2 * by_square, d);
        energy[p] = metric.mu * v.energy;
        sup_block_set_vector(stress, p,
                             sup_vec_scale(metric.mu, sup_vec_step(tau, by_cube, squared(d))));
    }
}

void sup_metric_energy(const sup_neural_metric *metric, const sup_vec3_block *stretch, double *work,
                       double *energy, sup_vec3_block *stress) {
    sup_vec3_block strain;
    double inputs[SUP_BLOCK * SUP_METRIC_INPUTS];
    find_inputs(stretch, &strain, inputs);
    differentiate(
        *metric, &strain,
        sup_network_evaluate(sup_metric_network, metric->parameters, SUP_BLOCK, inputs, 1, work),
        energy, stress);
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++)
            stress->e[i][p] /= sup_max(stretch->e[i][p], SUP_LEAST_STRETCH);
}

void sup_metric_scaling(const sup_neural_metric *metric, const sup_vec3_block *stretch,
                        double *work, sup_vec3_block *N) {
    sup_vec3_block strain;
    double inputs[SUP_BLOCK * SUP_METRIC_INPUTS];
    find_inputs(stretch, &strain, inputs);
    const double *outputs =
        sup_network_evaluate(sup_metric_network, metric->parameters, SUP_BLOCK, inputs, 0, work);
    for (int p = 0; p < SUP_BLOCK; p++, outputs += SUP_METRIC_OUTPUTS) {
        sup_vec3 e = sup_block_vector(&strain, p), d = sup_strain_deviation(e);
        sup_strain_shape I = sup_strain_shape_of(e);
        sup_metric_terms t = sup_metric_terms_of(outputs, metric->rest);
        sup_vec3 shear = sup_vec_scale(sqrt(2) * t.shear, sup_vec_step(d, t.lean, squared(d)));
        double volume = sqrt(3 * metric->bulk) * (t.swell * I.mean + t.dilate * I.square);
        for (int i = 0; i < 3; i++)
            N->e[i][p] = (1 + shear.e[i] + volume) / sup_max(stretch->e[i][p], SUP_LEAST_STRETCH);
    }
}
