// The scene that the tests of experiments and of the program share, and ways to read their files.
// A cube of side 2 falls freely. After n backward Euler steps of h it has dropped g h^2 n (n + 1) /
// 2, whatever its basis, so every figure of a table can be worked out by hand.
#ifndef SUP_TESTS_FALLING_H
#define SUP_TESTS_FALLING_H

#include "support/support.h"

// The scene takes FALLING_STEPS steps of 0.1 s under a gravity of 10, and records each.
enum { FALLING_STEPS = 4 };

// Writes the scene to falling.yaml, and returns its path.
const char *falling_scene(void);
// Writes an experiment on that scene with these further keys, and returns its path.
const char *falling_experiment(const char *keys);

// Runs that experiment into the test's folder out/. `overrides` may be NULL.
sup_status falling_run(const char *keys, const char *const *overrides);
#define OVERRIDES(...) ((const char *const[]){__VA_ARGS__, NULL})

// A field of out/results.csv, whose rows count from 0 after the heading.
const char *result_text(size_t row, const char *column);
double result_number(size_t row, const char *column);

size_t count_of(const char *text, const char *part);

#endif
