// A point of matter with the plugin under audit in it, and the stress-strain tests that it is put
// to.
#ifndef SUP_CONFORMANCE_SPECIMEN_H
#define SUP_CONFORMANCE_SPECIMEN_H

#include "conformance/audit.h"
#include "matter/substance.h"

// From unchecked nodes; `plasticity` may be NULL. NULL after a failure.
const sup_substance *sup_specimen_create(sup_audit *audit, const sup_node *material,
                                         const sup_node *plasticity);

// The stress that errors are relative to.
static inline double sup_modulus(sup_lame lame) { return lame.mu + fabs(lame.lambda); }
static inline double sup_mat_norm(sup_mat3 A) { return sqrt(sup_mat_dot(A, A)); }

sup_mat3_block sup_block_of(sup_mat3 F);

typedef enum sup_mount {
    SUP_UNIAXIAL, // stretched along x, with free sides
    SUP_CONFINED, // stretched along x, with its sides held
    SUP_SHEARED   // its top, along y, slides along x
} sup_mount;

enum { SUP_MOST_LEGS = 4 };

// From rest, the strain goes at an even pace to each of `legs` in turn.
typedef struct sup_loading {
    sup_mount mount;
    int leg_count;
    double legs[SUP_MOST_LEGS];
    double seconds; // that a leg takes
    sup_mat3 axes;  // the columns are the test's x, y and z in the material
    double squeeze; // a strain in all directions, given before the test
} sup_loading;

// Nominal stress over Young's modulus, by strain. The curve ends where the stress is undefined or
// over three moduli, or the sides find no balance.
sup_curve sup_specimen_load(sup_arena *arena, const sup_substance *substance, sup_loading loading,
                            const char *label);
// One curve through rest, from a test to each of the first two legs.
sup_curve sup_specimen_load_both_ways(sup_arena *arena, const sup_substance *substance,
                                      sup_loading loading, const char *label);

// Adds an empty plot to the findings. It stays where it is until the next is added.
sup_plot *sup_specimen_plot(sup_audit *audit, const char *title, sup_mount mount);

#endif
