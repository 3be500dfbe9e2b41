// Training on random strains, which both networks share.
#ifndef SUP_MATTER_LEARNED_LESSON_H
#define SUP_MATTER_LEARNED_LESSON_H

#include "matter/learned/net.h"

// One thread's share of a batch.
typedef struct sup_lesson {
    const sup_net *net;
    sup_teacher teacher;
    sup_random random;
    sup_network_pass *pass; // for two blocks of points
    const float *parameters, *transposed;
    float *gradient;
} sup_lesson;

// A change of strain in a random direction, of a size spread evenly in its logarithm.
sup_vec3 sup_lesson_strain(sup_lesson *lesson, double least, double most);
// Trials at the end of random paths of loading, so with the histories that the map really leaves.
void sup_lesson_trials(sup_lesson *lesson, sup_trial_block *trial);

// Adam on a loss whose gradient, for a block of examples, `learn` adds to the lesson's.
bool sup_lessons_run(const sup_net *net, sup_teacher teacher, const sup_setup *setup,
                     const char *task, void (*learn)(sup_lesson *lesson));

#endif
