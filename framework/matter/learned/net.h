// The two networks of PlasticityNet (Li 2025, 3.2.4): a local energy, and a return map.
#ifndef SUP_MATTER_LEARNED_NET_H
#define SUP_MATTER_LEARNED_NET_H

#include "math/network.h"
#include "matter/flow.h"

enum { SUP_WIDEST_NET = 128 };

typedef struct sup_net {
    sup_network shape;
    size_t steps;       // of training
    double unit;        // the strain at which its inputs turn from linear to logarithmic
    double *parameters; // zero until it is trained
} sup_net;

// What a network learns from.
typedef struct sup_teacher {
    const sup_law *law;
    const sup_instance *map;
    const sup_net *learned_map; // stands in for `map` if it is not NULL
    double step;
} sup_teacher;

// The unit that suits a return map: about the strain at which it first yields.
double sup_net_unit(sup_teacher teacher);

// Whether the map's answer depends on the length of the step.
bool sup_teacher_minds_step(sup_teacher teacher);

// As sup_relax_plugin, by the teacher's learned map if it has one.
void sup_teacher_relax(sup_teacher teacher, const sup_trial_block *trial, sup_relaxed *relaxed,
                       sup_flow_block *flow);

// What the energy knows of the point that it was fitted at, F0 and h in the paper.
enum { SUP_ANCHOR_INPUTS = 4 };
typedef struct sup_net_anchor {
    double inputs[SUP_ANCHOR_INPUTS][SUP_BLOCK];
} sup_net_anchor;

// Without `anchored`, the energy knows the history alone.
sup_network sup_energy_net_shape(size_t width, size_t depth, bool anchored);
void sup_energy_net_anchor(const sup_net *net, const sup_trial_block *trial,
                           sup_net_anchor *anchor);
// The energy, with its derivatives by the trial strain.
void sup_energy_net_evaluate(const sup_net *net, sup_lame lame, const sup_net_anchor *anchor,
                             const sup_vec3_block *strain, bool second, sup_energy_block *energy);

sup_network sup_return_net_shape(size_t width, size_t depth);

// Each sets the network's parameters. False after a failure.
bool sup_energy_net_train(const sup_net *net, sup_teacher teacher, const sup_setup *setup);
bool sup_return_net_train(const sup_net *net, sup_teacher teacher, const sup_setup *setup);

#endif
