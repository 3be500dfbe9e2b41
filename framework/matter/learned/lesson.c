// The examples and the training loop of PlasticityNet (Li 2025, 3.2.5.1).
#include "matter/learned/lesson.h"

#include <string.h>

#include "device/device.h"
#include "math/network_adam.h"

enum { LESSONS = 8 };
static const double FIRST_RATE = 1e-2, LAST_RATE = 1e-4, LARGEST_STRAIN = 0.5;

double sup_net_unit(sup_teacher teacher) {
    sup_trial_block rest = {.step = teacher.step, .lame = teacher.law->lame};
    sup_flow_block unmoved = {0};
    _Alignas(64) double excess[SUP_BLOCK];
    ((const sup_plasticity_vtable *)teacher.map->plugin->vtable)
        ->yield(teacher.map->self, &rest, &unmoved, excess);
    return sup_clamp(-excess[0] / (2 * rest.lame.mu), 3e-5, 0.1);
}

static double spread(sup_random *random, double least, double most) {
    return least * exp(log(most / least) * sup_random_uniform(random));
}

sup_vec3 sup_lesson_strain(sup_lesson *lesson, double least, double most) {
    sup_vec3 e = sup_random_point(&lesson->random, (sup_box){{{-1, -1, -1}}, {{1, 1, 1}}});
    // What flows mostly shears, the more so the less it can be compressed.
    sup_lame m = lesson->teacher.law->lame;
    double share = spread(&lesson->random, 0.1 * sup_min(m.mu / sup_bulk_modulus(m), 1), 3);
    e = sup_vec_step(sup_deviator(e), share * sup_vec_sum(e) / 3, sup_vec(1, 1, 1));
    return sup_vec_scale(spread(&lesson->random, least, most), sup_vec_unit(e));
}

// The first leg of a path makes a history, and the second often ends on the yield surface.
void sup_lesson_trials(sup_lesson *lesson, sup_trial_block *trial) {
    const sup_instance *map = lesson->teacher.map;
    *trial = (sup_trial_block){.step = lesson->teacher.step, .lame = lesson->teacher.law->lame};
    for (int leg = 0;; leg++) {
        for (int p = 0; p < SUP_BLOCK; p++)
            sup_block_set_vector(
                &trial->strain, p,
                sup_vec_add(sup_block_vector(&trial->strain, p),
                            sup_lesson_strain(lesson, lesson->net->unit / 20, LARGEST_STRAIN)));
        if (leg == 2)
            return;
        sup_flow_block flow;
        ((const sup_plasticity_vtable *)map->plugin->vtable)->project(map->self, trial, &flow);
        for (int p = 0; p < SUP_BLOCK; p++) {
            sup_vec3 kept =
                sup_vec_step(sup_block_vector(&flow.strain, p), flow.gap[p] / 3, sup_vec(1, 1, 1));
            sup_block_set_vector(&trial->strain, p, sup_vec_scale(leg > 0 || p % 4 == 0, kept));
            trial->history[p] = flow.history[p];
        }
    }
}

bool sup_teacher_minds_step(sup_teacher teacher) {
    sup_trial_block brief, lasting;
    for (int k = 0; k < 2; k++) {
        teacher.step = k ? 1 : 1e-3;
        sup_lesson_trials(&(sup_lesson){&(sup_net){.unit = 0.1}, teacher}, k ? &lasting : &brief);
    }
    bool differs = false;
    for (int p = 0; p < SUP_BLOCK; p++)
        differs = differs || sup_vec_distance(sup_block_vector(&brief.strain, p),
                                              sup_block_vector(&lasting.strain, p)) > 0;
    return differs;
}

bool sup_lessons_run(const sup_net *net, sup_teacher teacher, const sup_setup *setup,
                     const char *task, void (*learn)(sup_lesson *lesson)) {
    sup_device_decline(setup->context, "PlasticityNet", "training its networks");
    sup_arena *scratch = sup_arena_create(setup->arena);
    size_t size = sup_network_size(net->shape);
    float *parameters = SUP_NEW(scratch, float, size), *transposed = SUP_NEW(scratch, float, size);
    sup_random random = sup_random_create(setup->seed, LESSONS);
    sup_network_initialise(net->shape, &random, parameters);
    sup_adam adam = sup_adam_create(scratch, size);
    sup_lesson *lessons[LESSONS];
    for (size_t k = 0; k < LESSONS; k++) {
        lessons[k] = SUP_NEW(scratch, sup_lesson, 1);
        *lessons[k] =
            (sup_lesson){net,
                         teacher,
                         sup_random_create(setup->seed, k),
                         sup_network_pass_create(scratch, net->shape, (size_t)2 * SUP_BLOCK),
                         parameters,
                         transposed,
                         SUP_NEW(scratch, float, size)};
    }
    bool sound = true;
    for (size_t step = 0; step < net->steps && sound; step++) {
        sup_network_transpose(net->shape, parameters, transposed);
#pragma omp parallel for schedule(static)
        for (size_t k = 0; k < LESSONS; k++) {
            memset(lessons[k]->gradient, 0, size * sizeof(float));
            learn(lessons[k]);
        }
        for (size_t k = 1; k < LESSONS; k++)
            for (size_t i = 0; i < size; i++)
                lessons[0]->gradient[i] += lessons[k]->gradient[i];
        double rate =
            FIRST_RATE * pow(LAST_RATE / FIRST_RATE, pow((double)step / (double)net->steps, 2));
        sound = sup_adam_step(&adam, rate, lessons[0]->gradient, parameters);
        sup_progress(setup->context, task, step + 1, net->steps);
    }
    for (size_t i = 0; i < size; i++)
        net->parameters[i] = parameters[i];
    sup_arena_destroy(scratch);
    return sound ||
           sup_fail(setup->context, SUP_FAILED,
                    "%s diverged; see what `supple check plasticity %s` says of the return map",
                    task, teacher.map->plugin->name);
}
