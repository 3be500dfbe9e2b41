#include "point.h"

#include "sim/store.h"

sup_visit test_visit(const char *material, const char *plasticity) {
    sup_model model = {test_context(), test_arena(), .step = 0.01};
    sup_substance *substance = SUP_NEW(test_arena(), sup_substance, 1);
    sup_setup setup = {test_context(), test_arena(),
                       test_config("material", sup_format(test_arena(), "{%s}", material))};
    test_require(sup_substance_create(
                     setup, test_config("plasticity", sup_format(test_arena(), "{%s}", plasticity)),
                     false, substance) &&
                 sup_nets_open(&model, substance, &(sup_build_time){0}));
    return (sup_visit){substance, sup_past_create(test_arena(), substance), model.step};
}

sup_mat3_block test_deformations(sup_random *random, double deviation) {
    sup_mat3_block F;
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 turns = test_random_matrix(random, 2);
        sup_vec3 e = sup_mat_column(test_random_matrix(random, deviation), 0);
        sup_block_set(&F, p,
                      sup_mat_compose(sup_mat_rotation(sup_mat_column(turns, 0)),
                                      sup_vec(exp(e.x), exp(e.y), exp(e.z)),
                                      sup_mat_rotation(sup_mat_column(turns, 1))));
    }
    return F;
}

sup_mat3_block test_block_step(const sup_mat3_block *A, double s, const sup_mat3_block *B) {
    sup_mat3_block sum;
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&sum, p, sup_mat_mix(1, sup_block_get(A, p), s, sup_block_get(B, p)));
    return sum;
}

double test_block_size(const sup_mat3_block *A) {
    double sum = 0;
    for (int p = 0; p < SUP_BLOCK; p++)
        sum += sup_mat_dot(sup_block_get(A, p), sup_block_get(A, p));
    return sqrt(sum / SUP_BLOCK);
}

double test_block_distance(const sup_mat3_block *A, const sup_mat3_block *B) {
    sup_mat3_block difference = test_block_step(A, -1, B);
    return test_block_size(&difference);
}
