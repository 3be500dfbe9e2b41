// A block of points of one substance, with no body around them.
#ifndef SUP_TESTS_POINT_H
#define SUP_TESTS_POINT_H

#include "support/scene.h"

// With its networks trained, for a step of 0.01 s. Each argument is the keys of a YAML map.
sup_visit test_visit(const char *material, const char *plasticity);
// Rotations of random stretches, whose logarithms have about this deviation.
sup_mat3_block test_deformations(sup_random *random, double deviation);
// A + s B
sup_mat3_block test_block_step(const sup_mat3_block *A, double s, const sup_mat3_block *B);
// Root-mean-square over the points.
double test_block_size(const sup_mat3_block *A);
double test_block_distance(const sup_mat3_block *A, const sup_mat3_block *B);

#endif
