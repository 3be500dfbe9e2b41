// Splats embedded in the elements of a nodal basis (Jiang et al. 2024, VR-GS; Li 2025, 6.3.4.3).
#ifndef SUP_SIM_EMBEDDING_H
#define SUP_SIM_EMBEDDING_H

#include "sim/table.h"

// Frames that move with a body. Frame f has its origin at origins[f] + sum of weights[k][0]
// q[node[k]], and F = I + sum of q[node[k]] (weights[k][1], weights[k][2], weights[k][3])^T, for k
// from start[f] to start[f + 1].
typedef struct sup_embedding {
    size_t count;
    sup_vec3 *origins;
    uint32_t *start, *node;
    float (*weights)[4];
} sup_embedding;

static inline bool sup_object_embeds_splats(const sup_object *object) {
    return object->appearance->vtable->splats && sup_basis_space(object->bases).layout == SUP_NODAL;
}

// What the keys of output.splats ask for.
bool sup_model_embeds_twice(const sup_model *model);
bool sup_model_measures_splats(const sup_model *model);

// A frame for each moving splat of such a body. With one level it moves with the element at the
// splat's centre; with two, with the splat's own tetrahedron, whose corners the elements move.
sup_embedding sup_embedding_create(const sup_table *table, sup_arena *arena, bool has_two_levels);
// Where a frame's origin is now.
sup_vec3 sup_embedding_move(const sup_embedding *embedding, size_t frame, const sup_vec3 *q,
                            sup_mat3 *F);

#endif
