// What a part of a body is made of: an elastic law, perhaps a viscous branch, and perhaps a return
// map with its treatment. It knows nothing of bases: it is given blocks of F, each with its past.
//
// A step of a block that has a past is `fit`; any number of `stress` and `tangent`; `relax` at the
// solution; and then `commit`, or `fit` again there. An explicit step needs only the last two.
#ifndef SUP_MATTER_SUBSTANCE_H
#define SUP_MATTER_SUBSTANCE_H

#include "matter/cylinder.h"
#include "matter/learned/net.h"
#include "matter/tether.h"

// What `stress` and `tangent` know of the flow.
typedef enum sup_treatment {
    SUP_SEMI_IMPLICIT, // nothing: they are those of the elastic trial
    SUP_ECI,
    SUP_LEARNED
} sup_treatment;

typedef struct sup_substance {
    sup_instance material, plasticity; // the second has no plugin if it is elastic
    sup_law law;
    double young, density;
    bool invertible, viscous, is_fluid;
    sup_branch branch;
    sup_treatment treatment;
    double tolerance; // of the stress iteration
    int max_iterations;
    // NULL unless they are used. They must be trained before the first step.
    sup_net *energy_net, *return_net;
    bool corrects;      // whether the stand-in is corrected to the return map's stress
    double regulariser; // over the shear modulus
} sup_substance;

// Creates it from checked nodes, and writes computed defaults into them. `setup` has the material's
// node; `plasticity` may be NULL. An `explicit` integrator has no use for a treatment.
bool sup_substance_create(sup_setup setup, sup_node *plasticity, bool explicit,
                          sup_substance *substance);

static inline sup_teacher sup_substance_teacher(const sup_substance *substance, double step) {
    return (sup_teacher){&substance->law, &substance->plasticity, substance->return_net, step};
}

// What flows leave behind. Each G is the inverse of the part of F that has flowed.
typedef struct sup_history {
    sup_mat3_block plastic_G, viscous_G;
    double value[SUP_BLOCK], stiffening[SUP_BLOCK]; // the return map's
    double plastic_strain[SUP_BLOCK];               // the norms of its steps, summed
} sup_history;

typedef struct sup_past {
    sup_history *now, *next;
    // The stand-in for the return map in this stress iteration.
    sup_cylinder cylinder;
    sup_net_anchor anchor;
    sup_tether tether;
    bool tethered;
} sup_past;

// The past of a block at rest; NULL for a substance that needs none, and the calls below take that.
sup_past *sup_past_create(sup_arena *arena, const sup_substance *substance);
static inline void sup_past_commit(sup_past *past) {
    sup_history *spare = past->now;
    past->now = past->next;
    past->next = spare;
}

// Sand in free flight has no stress to compare a stand-in's with, so a strain of this much counts
// too.
#define SUP_LEAST_STRAIN 1e-7

// A block in a step.
typedef struct sup_visit {
    const sup_substance *substance;
    sup_past *past;
    double step; // 0 lets nothing viscous flow
} sup_visit;

// Whether `stress` is a stand-in, which `fit` sets.
static inline bool sup_substance_iterates(const sup_substance *substance) {
    return substance->treatment != SUP_SEMI_IMPLICIT;
}

// After this, `stress` at F is the return-mapped stress.
void sup_substance_fit(sup_visit visit, const sup_mat3_block *F);
// The energy that an implicit step minimises, its derivative, and its second derivative.
void sup_substance_stress(sup_visit visit, const sup_mat3_block *F, double *energy,
                          sup_mat3_block *P);
void sup_substance_tangent(sup_visit visit, const sup_mat3_block *F, bool project,
                           sup_mat3_block *tangent);
// The stress after the return (Li 2025, 3.46), and the elastic energy then. Sets the next history.
void sup_substance_relax(sup_visit visit, const sup_mat3_block *F, double *stored,
                         sup_mat3_block *P);

#endif
