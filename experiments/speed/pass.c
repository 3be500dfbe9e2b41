// Times the fused pass of a scene's first body, F, stress and force together, after some steps.
// Prints JSON with its best time and the sizes that its operations are counted from.
#include <stdio.h>

#include "live/simulation.h"

enum { STEPS = 30, ROUNDS = 300, PASSES = 10 };

int main(int count, char **words) {
    sup_context *context = sup_context_create();
    if (!context || count < 2)
        return SUP_BAD_INPUT;
    sup_simulation *simulation = sup_simulation_load(context, words[1], (const char **)words + 2);
    for (int step = 0; step < STEPS; step++)
        if (sup_simulation_step(simulation) != SUP_OK) {
            (void)fprintf(stderr, "%s\n", sup_context_error(context));
            return SUP_FAILED;
        }
    const sup_system *system = sup_simulation_system(simulation);
    const sup_member *body = system->members;
    double best = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        double start = sup_seconds();
        for (int pass = 0; pass < PASSES; pass++)
            sup_elastic_evaluate(body->elastic, system->state.q, (sup_span){0}, system->scratch[0]);
        best = sup_min(best, (sup_seconds() - start) / PASSES);
    }
    int printed = printf("{\"seconds\": %g, \"points\": %zu, \"weights\": %zu}\n", best,
                         body->table->point_count, body->table->raw / 4);
    sup_context_destroy(context);
    return printed < 0;
}
