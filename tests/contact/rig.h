// A world of contact with no bodies behind it: tests say where each vertex is.
#ifndef SUP_TESTS_RIG_H
#define SUP_TESTS_RIG_H

#include "contact/state.h"
#include "core/random.h"
#include "support/support.h"

// About the origin, and 2 across. They have n vertices along a side, or around.
sup_hull test_torus(size_t n);
sup_hull test_sheet(size_t n); // in the plane z = 0
sup_hull test_loop(size_t n);  // an ellipse in that plane
sup_hull test_cloud(size_t n, double radius);

// Parties with no friction, under `ipc` with these keys. The first `bodies` of them are bodies.
sup_parties *test_parties(const char *keys, size_t count, size_t bodies, const sup_hull *hulls);

// An instant whose bodies are placed from `truth` only on demand, and are otherwise not numbers.
typedef struct test_view {
    sup_instant instant;
    const sup_parties *parties;
    sup_vec3 *truth;
} test_view;

test_view *test_view_create(const sup_parties *parties);
// To call after changing a body's part of `truth`, or an obstacle's pose.
void test_view_moved(test_view *view, size_t party);
void test_view_copy(test_view *view, const test_view *from);

// Bends a body by waves of a height, turns it and shifts it. Outlines stay in their plane.
typedef struct test_bending {
    sup_vec3 shift, turn, phase;
    double height;
} test_bending;

void test_view_bend(test_view *view, size_t party, test_bending bending);

// The energy, and in `gradient` a new array.
double test_energy(sup_world *world, const test_view *view, sup_vec3 **gradient);

sup_vec3 test_random_vector(sup_random *random, double deviation);

#endif
