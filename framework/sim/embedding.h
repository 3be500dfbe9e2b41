// Splats embedded in the elements of a nodal basis (Jiang et al. 2024, VR-GS; Li 2025, 6.3.4.3).
#ifndef SUP_SIM_EMBEDDING_H
#define SUP_SIM_EMBEDDING_H

#include "sim/following.h"
#include "sim/table.h"

static inline bool sup_object_embeds_splats(const sup_object *object) {
    return object->appearance->vtable->splats && sup_basis_space(object->bases).layout == SUP_NODAL;
}

// What the keys of output.splats ask for.
bool sup_model_embeds_twice(const sup_model *model);
bool sup_model_measures_splats(const sup_model *model);

// A frame for each moving splat of such a body. With one level it moves with the element at the
// splat's centre; with two, with the splat's own tetrahedron, whose corners the elements move.
sup_embedding sup_embedding_create(const sup_table *table, sup_arena *arena, bool has_two_levels);

#endif
