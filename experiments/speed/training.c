// Supple's side of training.py: trains a network of Simplicits, and prints the seconds it took.
//   speed-training POOL.npy OUT MODES DEPTH WIDTH POINTS TRANSFORMS STEPS
// The pool is [samples][9], in the order of sup_skin_sample. OUT gets the parameters, as floats.
#include <stdio.h>
#include <stdlib.h>

#include "../../plugins/basis/simplicits/train.h"
#include "cli/tuning.h"
#include "core/context.h"
#include "core/files.h"
#include "core/npy.h"

static bool train(sup_context *context, sup_arena *scratch, void *data) {
    char **words = data;
    size_t sizes[6];
    for (size_t k = 0; k < SUP_COUNT(sizes); k++)
        sizes[k] = strtoul(words[3 + k], NULL, 10);
    const sup_skin_training training = {{3, sizes[2], sizes[1], sizes[0], SUP_ELU},
                                        .steps = sizes[5],
                                        .points = sizes[3],
                                        .transforms = sizes[4],
                                        .learning_rate = {1e-3, 1e-3},
                                        .neo_hookean = {0, 1},
                                        .elastic_weight = 0.1,
                                        .orthogonality_weight = 1e6,
                                        .deviation = 0.1};
    sup_array array;
    if (!sup_npy_read(context, scratch, words[1], &array))
        return false;
    float *numbers = SUP_NEW(scratch, float, 9 * array.shape[0]);
    for (size_t k = 0; k < 9 * array.shape[0]; k++)
        numbers[k] = (float)array.data[k];
    size_t size = sup_network_size(training.network);
    float *parameters = SUP_NEW(scratch, float, size);
    double start = sup_seconds();
    return sup_skin_train(&training, (sup_skin_pool){array.shape[0], (sup_skin_sample *)numbers},
                          &(sup_setup){context}, scratch, parameters) &&
           printf("%g\n", sup_seconds() - start) > 0 &&
           sup_file_write(context, words[2], parameters, size * sizeof *parameters);
}

int main(int count, char **words) {
    sup_tuning_apply(words);
    sup_context *context = count == 9 ? sup_context_create() : NULL;
    if (!context)
        return 2;
    bool ok = sup_guard(context, train, (void *)words) == SUP_OK;
    if (!ok)
        (void)fprintf(stderr, "%s\n", context->message);
    sup_context_destroy(context);
    return !ok;
}
