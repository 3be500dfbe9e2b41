// PlasticityNet's local energy. The network gives two factors on the terms of Hencky's:
//     psi = A mu |dev e|^2 + B K/2 tr(e)^2
// They are of order 1 at every size of strain, which the energy itself is not.
#include "matter/learned/inputs.h"
#include "matter/learned/lesson.h"
#include "matter/principal.h"

enum {
    VARIED = 3,
    INPUTS = VARIED + SUP_ANCHOR_INPUTS,
    OUTPUTS = 2,
    FIRST = 1 + VARIED,
    CHANNELS = 10,
    PART = 16
};

sup_network sup_energy_net_shape(size_t width, size_t depth, bool anchored) {
    size_t fixed = anchored ? SUP_ANCHOR_INPUTS : 1;
    return (sup_network){VARIED + fixed, width, depth, OUTPUTS, SUP_SWISH, fixed};
}

void sup_energy_net_anchor(const sup_net *net, const sup_trial_block *trial,
                           sup_net_anchor *anchor) {
    sup_inputs_write(trial, net->unit, anchor->inputs);
}

SUP_VECTORISED static void find_inputs(const sup_vec3_block *restrict strain, double unit,
                                       sup_vec3_block *restrict x) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_strain_inputs in = sup_inputs_of(sup_block_vector(strain, p), unit);
        sup_block_set_vector(x, p, sup_vec(in.x[0].value, in.x[1].value, in.x[2].value));
    }
}

// inputs is [point][input].
static void gather(const sup_net *net, const sup_net_anchor *anchor, const sup_vec3_block *strain,
                   double *inputs) {
    sup_vec3_block x;
    find_inputs(strain, net->unit, &x);
    for (int p = 0; p < SUP_BLOCK; p++)
        for (size_t k = 0; k < net->shape.inputs; k++)
            *inputs++ = k < VARIED ? x.e[k][p] : anchor->inputs[k - VARIED][p];
}

static const sup_vec3 axes[] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};

typedef struct factors {
    _Alignas(64) double e[OUTPUTS][CHANNELS][SUP_BLOCK];
} factors;

// An output, as a function of the strain. Untrained, it is near 1.
SUP_KERNEL sup_jet factor_of(const double (*f)[SUP_BLOCK], int p, sup_strain_inputs in) {
    sup_jet y = {1 + f[0][p]};
#pragma GCC unroll 3
    for (int k = 0; k < VARIED; k++) {
        y = sup_add(y, sup_mul(f[1 + k][p], sup_sub(in.x[k], in.x[k].value)));
#pragma GCC unroll 3
        for (int l = 0; l < VARIED; l++)
            y.ab += f[FIRST + (k > l ? k * (k + 1) / 2 + l : l * (l + 1) / 2 + k)][p] * in.x[k].a *
                    in.x[l].b;
    }
    return y;
}

SUP_KERNEL sup_jet term_of(sup_lame m, sup_strain_inputs in, int output) {
    return output == 0 ? sup_mul(m.mu, in.shear_squared)
                       : sup_mul(sup_bulk_modulus(m) / 2, sup_square(in.volume));
}

SUP_VECTORISED static void compose(sup_lame m, double unit, const sup_vec3_block *restrict strain,
                                   const factors *restrict f, int i, int j,
                                   sup_energy_block *restrict energy) {
    sup_vec3 a = axes[i], b = axes[j];
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_strain_inputs in = sup_inputs_along(sup_block_vector(strain, p), unit, a, b);
        sup_jet psi = sup_add(sup_mul(factor_of(f->e[0], p, in), term_of(m, in, 0)),
                              sup_mul(factor_of(f->e[1], p, in), term_of(m, in, 1)));
        energy->value[p] = psi.value;
        energy->first[i][p] = psi.a;
        energy->second[i][j][p] = energy->second[j][i][p] = psi.ab;
    }
}

void sup_energy_net_evaluate(const sup_net *net, sup_lame lame, const sup_net_anchor *anchor,
                             const sup_vec3_block *strain, bool second, sup_energy_block *energy) {
    _Alignas(64) double inputs[SUP_BLOCK * INPUTS],
        work[2 * (PART * CHANNELS + 1) * SUP_WIDEST_NET];
    factors f = {0};
    gather(net, anchor, strain, inputs);
    for (size_t start = 0; start < SUP_BLOCK; start += PART) {
        const double *outputs =
            sup_network_evaluate(net->shape, net->parameters, PART,
                                 inputs + start * net->shape.inputs, 1 + second, work);
        for (size_t p = start; p < start + PART; p++)
            for (int c = 0; c < (second ? CHANNELS : FIRST); c++)
                for (int o = 0; o < OUTPUTS; o++)
                    f.e[o][c][p] = *outputs++;
    }
    for (int i = 0; i < 3; i++)
        for (int j = second ? 0 : i; j <= i; j++)
            compose(lame, net->unit, strain, &f, i, j, energy);
}

// The stress is linear in the outputs: these are its derivatives by them.
typedef struct responses {
    sup_vec3_block by[FIRST][OUTPUTS];
} responses;

SUP_VECTORISED static void respond(sup_lame m, double unit, const sup_vec3_block *restrict strain,
                                   int i, responses *restrict r) {
    sup_vec3 a = axes[i];
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_strain_inputs in = sup_inputs_along(sup_block_vector(strain, p), unit, a, a);
#pragma GCC unroll 2
        for (int o = 0; o < OUTPUTS; o++) {
            sup_jet term = term_of(m, in, o);
            r->by[0][o].e[i][p] = term.a;
#pragma GCC unroll 3
            for (int k = 0; k < VARIED; k++)
                r->by[1 + k][o].e[i][p] = term.value * in.x[k].a;
        }
    }
}

// An anchor, or a strain near it.
typedef struct example {
    sup_trial_block trial;
    sup_relaxed truth;
    responses responses;
} example;

static void pose(const sup_lesson *lesson, const sup_net_anchor *anchor, example *e,
                 float *inputs) {
    sup_flow_block flow;
    double exact[SUP_BLOCK * INPUTS];
    sup_teacher_relax(lesson->teacher, &e->trial, &e->truth, &flow);
    for (int i = 0; i < 3; i++)
        respond(e->trial.lame, lesson->net->unit, &e->trial.strain, i, &e->responses);
    gather(lesson->net, anchor, &e->trial.strain, exact);
    for (size_t k = 0; k < SUP_BLOCK * lesson->net->shape.inputs; k++)
        inputs[k] = (float)exact[k];
}

static sup_vec3 miss_of(const example *e, int p, const float *outputs) {
    sup_vec3 miss = sup_vec_scale(-1, sup_energy_first(&e->truth.energy, p));
    for (int k = 0; k < FIRST * OUTPUTS; k++)
        miss = sup_vec_step(miss, (double)outputs[k] + (k < OUTPUTS),
                            sup_block_vector(&e->responses.by[k / OUTPUTS][k % OUTPUTS], p));
    return isfinite(e->truth.energy.value[p]) ? miss : sup_vec(NAN, NAN, NAN);
}

// The derivative of a miss in stress, squared, over the elastic stress of `strain`, both in the
// norm of energy. Beyond 1 it grows no more, and an example without an answer counts for nothing.
static sup_vec3 loss_slope(sup_lame m, sup_vec3 miss, sup_vec3 strain) {
    double size = 2 * m.mu * sup_vec_dot(strain, strain) +
                  m.lambda * sup_vec_sum(strain) * sup_vec_sum(strain);
    sup_vec3 slope = sup_vec_scale(1 / size, sup_hencky_strain(m, miss));
    double loss = sup_vec_dot(slope, miss);
    return isfinite(loss) ? sup_vec_scale(1 / sqrt(sup_max(loss, 1)), slope) : sup_vec(0, 0, 0);
}

static void blame(const example *e, int p, sup_vec3 slope, float *by_outputs) {
    for (int k = 0; k < FIRST * OUTPUTS; k++)
        by_outputs[k] = (float)sup_vec_dot(
            slope, sup_block_vector(&e->responses.by[k / OUTPUTS][k % OUTPUTS], p));
}

// The paper's loss (3.57) is the miss near the anchor, after the correction. The miss at the anchor
// is added, since the stress there sets the stiffness against turning the axes.
static void learn(sup_lesson *lesson) {
    enum { ROW = FIRST * OUTPUTS, HALF = SUP_BLOCK * ROW };
    const sup_net *net = lesson->net;
    example at, near;
    sup_net_anchor anchor;
    sup_vec3 offsets[SUP_BLOCK];
    sup_lesson_trials(lesson, &at.trial);
    sup_energy_net_anchor(net, &at.trial, &anchor);
    near.trial = at.trial;
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 strain = sup_block_vector(&at.trial.strain, p);
        double size = sup_vec_norm(strain) + net->unit;
        offsets[p] = sup_lesson_strain(lesson, 0.02 * size, 0.5 * size);
        sup_block_set_vector(&near.trial.strain, p, sup_vec_add(strain, offsets[p]));
    }
    float inputs[2 * SUP_BLOCK * INPUTS], by_outputs[2 * HALF];
    pose(lesson, &anchor, &at, inputs);
    pose(lesson, &anchor, &near, inputs + SUP_BLOCK * net->shape.inputs);
    const float *outputs =
        sup_network_forward(lesson->pass, lesson->parameters, (size_t)2 * SUP_BLOCK, inputs, true);
    for (int p = 0; p < SUP_BLOCK; p++) {
        size_t row = (size_t)p * ROW;
        sup_vec3 miss = miss_of(&at, p, outputs + row);
        sup_vec3 local = loss_slope(at.trial.lame,
                                    sup_vec_sub(miss_of(&near, p, outputs + HALF + row), miss),
                                    offsets[p]),
                 whole = loss_slope(at.trial.lame, miss, sup_block_vector(&at.trial.strain, p));
        blame(&at, p, sup_vec_sub(whole, local), by_outputs + row);
        blame(&near, p, local, by_outputs + HALF + row);
    }
    sup_network_backward(lesson->pass, lesson->transposed, by_outputs, lesson->gradient);
}

bool sup_energy_net_train(const sup_net *net, sup_teacher teacher, const sup_setup *setup) {
    return sup_lessons_run(net, teacher, setup, "training PlasticityNet", learn);
}
