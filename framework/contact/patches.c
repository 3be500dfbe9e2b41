// Making patches, and bounding their strain.
#include "contact/patches.h"

#include <string.h>

#include "contact/pose.h"
#include "core/memory.h"
#include "math/svd.h"

// Returns where each packet's pairs end.
static size_t *sort_by_packet(sup_arena *scratch, sup_cell_pairs *near, size_t packets) {
    uint32_t(*copy)[2] = sup_copy(scratch, near->cells, near->count, sizeof *copy);
    size_t *next = SUP_NEW(scratch, size_t, packets + 1);
    for (size_t k = 0; k < near->count; k++)
        next[copy[k][0] / SUP_PACKET + 1]++;
    for (size_t p = 0; p < packets; p++)
        next[p + 1] += next[p];
    for (size_t k = 0; k < near->count; k++)
        memcpy(near->cells[next[copy[k][0] / SUP_PACKET]++], copy[k], sizeof *copy);
    return next;
}

static void join(sup_patches *patches, sup_arena *arena, sup_arena *scratch, sup_cell_pairs *near) {
    const size_t *ends = sort_by_packet(scratch, near, patches->count);
    size_t *marks = SUP_NEW(scratch, size_t, patches->count), count = 0;
    sup_packet_pairs *joined = &patches->joined;
    for (size_t p = 0, k = 0; p < patches->count; p++) {
        SUP_PUSH(arena, joined->partners, count, (uint32_t)p);
        marks[p] = p + 1;
        for (; k < ends[p]; k++) {
            uint32_t partner = near->cells[k][1] / SUP_PACKET;
            if (marks[partner] != p + 1)
                SUP_PUSH(arena, joined->partners, count, partner);
            marks[partner] = p + 1;
        }
        joined->start[p + 1] = count;
    }
}

static void find_axes(sup_patch *patch, const uint32_t *vertices, const sup_vec3 *rest) {
    sup_mat3 spread = {0};
    for (size_t k = 0; k < patch->count; k++)
        patch->center = sup_vec_step(patch->center, 1 / (double)patch->count, rest[vertices[k]]);
    for (size_t k = 0; k < patch->count; k++) {
        sup_vec3 offset = sup_vec_sub(rest[vertices[k]], patch->center);
        spread = sup_mat_add(spread, sup_mat_outer(offset, offset));
    }
    double scale = sup_max(sup_mat_trace(spread), 1e-300);
    sup_svd svd = sup_mat_svd(sup_mat_scale(1 / scale, spread));
    patch->axes = sup_mat_transpose(svd.V);
    patch->moments = sup_vec_step(sup_vec(1e-300, 1e-300, 1e-300), scale, svd.sigma);
}

sup_patches sup_patches_create(sup_arena *arena, const sup_boundary *boundary,
                               sup_cell_pairs *near) {
    size_t count = (boundary->cell_count + SUP_PACKET - 1) / SUP_PACKET, total = 0;
    sup_patches patches = {
        boundary, count, SUP_NEW(arena, sup_patch, count),
        .joined = {SUP_NEW(arena, size_t, count + 1), NULL, SUP_NEW(arena, bool, count)}};
    sup_arena *scratch = sup_arena_create(arena);
    join(&patches, arena, scratch, near);
    size_t *marks = SUP_NEW(scratch, size_t, boundary->vertex_count);
    for (size_t p = 0; p < count; p++) {
        sup_patch *patch = &patches.list[p];
        patch->start = total;
        for (size_t k = patches.joined.start[p]; k < patches.joined.start[p + 1]; k++) {
            size_t first = (size_t)SUP_PACKET * patches.joined.partners[k],
                   end = sup_size_min(first + SUP_PACKET, boundary->cell_count);
            for (size_t corner = 3 * first; corner < 3 * end; corner++) {
                uint32_t v = boundary->cells[corner / 3].vertex[corner % 3];
                if (marks[v] != p + 1)
                    SUP_PUSH(arena, patches.vertices, total, v);
                marks[v] = p + 1;
            }
        }
        patch->count = total - patch->start;
        find_axes(patch, patches.vertices + patch->start, boundary->rest);
    }
    sup_arena_destroy(scratch);
    return patches;
}

// The pose is from the patch's own axes. Least squares alone would take the bending of a shallow
// patch for a collapse of its thickness, so the last axis leans to the normal.
SUP_KERNEL sup_pose fit(const sup_patch *patch, const uint32_t *vertices, const sup_vec3 *rest,
                        const sup_vec3 *x) {
    sup_vec3 origin = x[vertices[0]], sum = {{0}};
    sup_mat3 mixed = {0};
    for (size_t k = 0; k < patch->count; k++) {
        sup_vec3 now = sup_vec_sub(x[vertices[k]], origin);
        sum = sup_vec_add(sum, now);
        mixed =
            sup_mat_add(mixed, sup_mat_outer(now, sup_vec_sub(rest[vertices[k]], patch->center)));
    }
    mixed = sup_mat_mul(mixed, sup_mat_transpose(patch->axes));
    double lean = 0.1 * patch->moments.x;
    sup_vec3 u = sup_vec_scale(1 / patch->moments.x, sup_mat_column(mixed, 0)),
             v = sup_vec_scale(1 / patch->moments.y, sup_mat_column(mixed, 1)),
             w = sup_vec_scale(
                 1 / (patch->moments.z + lean),
                 sup_vec_step(sup_mat_column(mixed, 2), lean, sup_vec_unit(sup_vec_cross(u, v))));
    sup_pose pose = {sup_mat_from_columns(u, v, w),
                     sup_vec_step(origin, 1 / (double)patch->count, sum)};
    sup_mat3 A = sup_mat_mul(pose.A, patch->axes);
    double most = 0;
    for (size_t k = 0; k < patch->count; k++) {
        sup_vec3 miss =
            sup_vec_sub(sup_vec_sub(x[vertices[k]], pose.b),
                        sup_mat_apply(A, sup_vec_sub(rest[vertices[k]], patch->center)));
        most = sup_max(most, sup_vec_dot(miss, miss));
    }
    pose.slack = sqrt(most);
    return pose;
}

SUP_VECTORISED static sup_pose pose_of(const sup_patches *patches, size_t p, const sup_vec3 *x) {
    const sup_patch *patch = &patches->list[p];
    return fit(patch, patches->vertices + patch->start, patches->boundary->rest, x);
}

sup_strain sup_patch_strain(const sup_patches *patches, size_t patch, const sup_vec3 *from,
                            const sup_vec3 *to) {
    sup_pose first = pose_of(patches, patch, from),
             last = to == from ? first : pose_of(patches, patch, to);
    return (sup_strain){sup_pose_stretch(&first, &last), 2 * sup_max(first.slack, last.slack)};
}
