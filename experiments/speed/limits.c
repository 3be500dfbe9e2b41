// Prints this machine's limits as JSON: multiply-adds in registers, and memory beyond the caches.
// It is compiled for the very processor that it runs on.
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#if defined(__AVX512F__)
enum { BYTES = 64, CHAINS = 16 };
#elif defined(__AVX__)
enum { BYTES = 32, CHAINS = 12 };
#else
enum { BYTES = 16, CHAINS = 12 };
#endif
enum { TURNS = 500000, NUMBERS = 1 << 26 };

static volatile double unknown = 0.5; // so that nothing is worked out while compiling

// The chains do not wait for each other, so they fill every pipeline.
#define DEFINE_ARITHMETIC(name, real)                                                              \
    static double name(const double *memory) {                                                     \
        double total = 0;                                                                          \
        _Pragma("omp parallel reduction(+ : total)") {                                             \
            __typeof__(real) __attribute__((vector_size(BYTES))) x[CHAINS] = {0},                  \
                                                                 a = x[0] + (real)unknown;         \
            for (int k = 0; k < CHAINS; k++)                                                       \
                x[k] += (real)(unknown * k);                                                       \
            for (int turn = 0; turn < TURNS; turn++)                                               \
                _Pragma("GCC unroll 16") for (int k = 0; k < CHAINS; k++) x[k] = x[k] * a + a;     \
            for (int k = 0; k < CHAINS; k++)                                                       \
                for (size_t lane = 0; lane < BYTES / sizeof(real); lane++)                         \
                    total += x[k][lane];                                                           \
        }                                                                                          \
        return 2 * total * TURNS; /* each lane has converged to 1 */                               \
    }
DEFINE_ARITHMETIC(double_flops, double)
DEFINE_ARITHMETIC(single_flops, float)

static double memory_bytes(const double *memory) {
    double *numbers = (double *)memory, a = unknown;
#pragma omp parallel for schedule(static)
    for (size_t k = 0; k < NUMBERS; k++)
        numbers[k] = numbers[k] * a + a;
    return 2.0 * NUMBERS * sizeof *numbers;
}

static double best_rate(double (*work)(const double *memory), const double *memory, int rounds) {
    double best = 0;
    for (int round = 0; round < rounds; round++) {
        double start = omp_get_wtime(), amount = work(memory),
               rate = amount / (omp_get_wtime() - start);
        best = rate > best ? rate : best;
    }
    return best;
}

int main(void) {
    double *memory = calloc(NUMBERS, sizeof *memory);
    if (!memory)
        return 1;
    double rates[] = {best_rate(double_flops, memory, 1000), best_rate(single_flops, memory, 1000),
                      best_rate(memory_bytes, memory, 20)};
    free(memory);
    return printf("{\"threads\": %d, \"double_flops\": %g, \"single_flops\": %g, \"memory_bytes\": "
                  "%g}\n",
                  omp_get_max_threads(), rates[0], rates[1], rates[2]) < 0;
}
