// A geometry's own tetrahedra, placed in the scene.
#include "shape/voxels.h"

sup_tets sup_solid_tets(const sup_solid *solid, sup_arena *arena) {
    const sup_shape *shape = ((const sup_voxels *)solid)->shape;
    if (!shape->vtable->tets || sup_is_plane(solid) || ((const sup_voxels *)solid)->cut_count)
        return (sup_tets){0};
    sup_tets tets = shape->vtable->tets(shape->instance.self);
    sup_vec3 *vertices = SUP_NEW(arena, sup_vec3, tets.vertex_count);
    for (size_t v = 0; v < tets.vertex_count; v++)
        vertices[v] = sup_shape_place(shape, tets.vertices[v]);
    tets.vertices = vertices;
    return tets;
}
