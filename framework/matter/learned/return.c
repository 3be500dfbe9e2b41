// The learned return map (Li 2025, 3.2.4.3). It moves a strain that yields straight towards zero
// shear, and is trained only to land on the yield surface (3.61). It replaces the iteration that
// carries a map to other elasticities. The network gives the logarithm of the shear that remains.
#include "matter/learned/inputs.h"
#include "matter/learned/lesson.h"

enum { INPUTS = 4 };

sup_network sup_return_net_shape(size_t width, size_t depth) {
    return (sup_network){INPUTS, width, depth, 1, SUP_SWISH, INPUTS};
}

static const sup_plasticity_vtable *vtable_of(sup_teacher teacher) {
    return teacher.map->plugin->vtable;
}

static void gather(const sup_net *net, const sup_trial_block *trial, double *inputs) {
    double x[INPUTS][SUP_BLOCK];
    sup_inputs_write(trial, net->unit, x);
    for (int k = 0; k < SUP_BLOCK * INPUTS; k++)
        inputs[k] = x[k % INPUTS][k / INPUTS];
}

static double shear_of(const sup_net *net, double output) {
    return net->unit * expm1(output / SUP_INPUT_SCALE);
}

// The law at the trial less a plastic shear, and what the plugin makes of the same flow in
// Hencky's solid. `equivalent` is that solid's strain after the flow.
static void land(sup_teacher teacher, const sup_trial_block *trial, const double *slip,
                 sup_relaxed *relaxed, sup_flow_block *flow, sup_vec3_block *equivalent) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set_vector(&relaxed->strain, p,
                             sup_strain_less(sup_block_vector(&trial->strain, p), slip[p], 0));
    sup_law_principal(teacher.law, &relaxed->strain, false, &relaxed->energy);
    sup_equivalent_strain(teacher.law->lame, &relaxed->energy, equivalent);
    sup_trial_block carried = *trial;
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++)
            carried.strain.e[i][p] =
                equivalent->e[i][p] + (trial->strain.e[i][p] - relaxed->strain.e[i][p]);
    relaxed->trial = carried.strain;
    vtable_of(teacher)->project(teacher.map->self, &carried, flow);
}

// Sets `yields` for the trials that the plugin would move. Returns whether there are any.
static bool try_elastic(sup_teacher teacher, const sup_trial_block *trial, sup_relaxed *relaxed,
                        sup_flow_block *flow, bool *yields) {
    sup_vec3_block equivalent;
    bool any = false;
    land(teacher, trial, (const double[SUP_BLOCK]){0}, relaxed, flow, &equivalent);
    for (int p = 0; p < SUP_BLOCK; p++) {
        yields[p] = sup_vec_distance(sup_block_vector(&flow->strain, p),
                                     sup_block_vector(&relaxed->trial, p)) > 0;
        any = any || yields[p];
    }
    return any;
}

void sup_teacher_relax(sup_teacher teacher, const sup_trial_block *trial, sup_relaxed *relaxed,
                       sup_flow_block *flow) {
    const sup_net *net = teacher.learned_map;
    bool yields[SUP_BLOCK], parts = false;
    if (!net)
        sup_relax_plugin(teacher.law, teacher.map, trial, relaxed, flow);
    if (!net || !try_elastic(teacher, trial, relaxed, flow, yields))
        return;
    _Alignas(64) double inputs[SUP_BLOCK * INPUTS], work[2 * (SUP_BLOCK + 1) * SUP_WIDEST_NET],
        slip[SUP_BLOCK];
    gather(net, trial, inputs);
    const double *outputs =
        sup_network_evaluate(net->shape, net->parameters, SUP_BLOCK, inputs, 0, work);
    for (int p = 0; p < SUP_BLOCK; p++) {
        double shear = sup_shear(sup_block_vector(&trial->strain, p));
        slip[p] = !yields[p]         ? 0
                  : flow->gap[p] > 0 ? shear
                                     : sup_clamp(shear - shear_of(net, outputs[p]), 0, shear);
    }
    sup_vec3_block equivalent;
    land(teacher, trial, slip, relaxed, flow, &equivalent);
    for (int p = 0; p < SUP_BLOCK; p++) {
        parts = parts || flow->gap[p] != 0;
        sup_block_set_vector(
            &relaxed->strain, p,
            sup_strain_less(sup_block_vector(&relaxed->strain, p), 0, flow->gap[p]));
    }
    if (parts)
        sup_law_principal(teacher.law, &relaxed->strain, false, &relaxed->energy);
}

// The yield function after a plastic shear, as a strain.
static void find_excess(sup_teacher teacher, const sup_trial_block *trial, const double *slip,
                        double *excess) {
    sup_relaxed relaxed;
    sup_flow_block flow;
    sup_vec3_block equivalent;
    land(teacher, trial, slip, &relaxed, &flow, &equivalent);
    sup_trial_block carried = *trial;
    carried.strain = relaxed.trial;
    flow.strain = equivalent;
    vtable_of(teacher)->yield(teacher.map->self, &carried, &flow, excess);
    for (int p = 0; p < SUP_BLOCK; p++)
        excess[p] /= 2 * trial->lame.mu;
}

// The loss is the squared excess, relative to the shear that remains. Its slope is taken as that of
// a perfectly plastic solid, which has the same roots and also leads back from beyond the clamp.
static void learn(sup_lesson *lesson) {
    const sup_net *net = lesson->net;
    sup_trial_block trial;
    sup_relaxed relaxed;
    sup_flow_block flow;
    bool yields[SUP_BLOCK];
    _Alignas(64) double exact[SUP_BLOCK * INPUTS], slip[SUP_BLOCK], excess[SUP_BLOCK],
        beyond[SUP_BLOCK];
    float inputs[SUP_BLOCK * INPUTS], by_outputs[SUP_BLOCK];
    sup_lesson_trials(lesson, &trial);
    try_elastic(lesson->teacher, &trial, &relaxed, &flow, yields);
    gather(net, &trial, exact);
    for (int k = 0; k < SUP_BLOCK * INPUTS; k++)
        inputs[k] = (float)exact[k];
    const float *outputs =
        sup_network_forward(lesson->pass, lesson->parameters, SUP_BLOCK, inputs, false);
    for (int p = 0; p < SUP_BLOCK; p++) {
        double shear = sup_shear(sup_block_vector(&trial.strain, p)),
               wanted = shear - shear_of(net, outputs[p]);
        slip[p] = sup_clamp(wanted, 0, shear);
        beyond[p] = slip[p] - wanted;
    }
    find_excess(lesson->teacher, &trial, slip, excess);
    for (int p = 0; p < SUP_BLOCK; p++) {
        double slope = (excess[p] + beyond[p]) /
                       (sup_shear(sup_block_vector(&trial.strain, p)) - slip[p] + net->unit);
        by_outputs[p] = yields[p] && flow.gap[p] == 0 && isfinite(slope)
                            ? (float)sup_clamp(slope, -0.1, 0.1)
                            : 0;
    }
    sup_network_backward(lesson->pass, lesson->transposed, by_outputs, lesson->gradient);
}

bool sup_return_net_train(const sup_net *net, sup_teacher teacher, const sup_setup *setup) {
    return sup_lessons_run(net, teacher, setup, "training the return map", learn);
}
