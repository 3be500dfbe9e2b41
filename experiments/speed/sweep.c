// Supple's side of contact.py. Its arguments are a reach, and then .npy files.
//   speed-sweep REACH PAIRS                prints the time of impact of each of [pairs][2][4][3]; a
//                                          point and a triangle, then the same as two edges
//   speed-sweep REACH (VERTICES CELLS)...  sweeps bodies of vertices [rest, from, to][count][3],
//   and
//                                          prints the time of impact, and the seconds to set up and
//                                          to sweep
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "contact/world.h"
#include "core/context.h"
#include "core/memory.h"
#include "core/npy.h"

static void sweep_pairs(const sup_array *array, double reach) {
    for (size_t k = 0; k < 2 * array->shape[0]; k++) {
        sup_pair from = {1 + (int)(k % 2), 4}, to = from;
        memcpy(from.x, array->data + 24 * (k / 2), sizeof from.x);
        memcpy(to.x, array->data + 24 * (k / 2) + 12, sizeof to.x);
        printf("%.17g\n", sup_pair_sweep(&from, &to, (sup_caution){0, reach, 1}));
    }
}

static sup_boundary boundary_of(sup_arena *arena, const sup_array *vertices,
                                const sup_array *cells) {
    sup_hull hull = {.vertices = {vertices->shape[1], (sup_vec3 *)vertices->data},
                     .corners = 3,
                     .cell_count = cells->shape[0],
                     .cells = SUP_NEW(arena, uint32_t, 3 * cells->shape[0]),
                     .breadth = 1};
    for (size_t k = 0; k < 3 * hull.cell_count; k++)
        hull.cells[k] = (uint32_t)cells->data[k];
    return sup_boundary_create(arena, &hull);
}

// The world is new, so it has no list of candidates and no boxes of either end.
static void sweep_bodies(sup_arena *arena, size_t count, const sup_array *arrays, double reach) {
    double start = omp_get_wtime();
    sup_parties parties = {.count = count,
                           .body_count = count,
                           .list = SUP_NEW(arena, sup_party, count),
                           .friction = SUP_NEW(arena, double, count *count),
                           .law = {reach, true}};
    for (size_t b = 0; b < count; b++) {
        parties.list[b] = (sup_party){boundary_of(arena, &arrays[2 * b], &arrays[2 * b + 1]),
                                      parties.vertex_count};
        parties.vertex_count += parties.list[b].boundary.vertex_count;
    }
    sup_world *world = sup_world_create(arena, &parties);
    sup_instant ends[2] = {sup_instant_create(arena, &parties),
                           sup_instant_create(arena, &parties)};
    double ready = omp_get_wtime();
    for (size_t end = 0; end < 2; end++)
        for (size_t b = 0; b < count; b++) {
            const sup_boundary *boundary = &parties.list[b].boundary;
            size_t n = boundary->vertex_count;
            sup_vec3 *x = memcpy(ends[end].positions + parties.list[b].first,
                                 arrays[2 * b].data + 3 * n * (1 + end), n * sizeof *x);
            ends[end].placed[b] = true;
            ends[end].poses[b] = sup_pose_fit(n, boundary->rest, x);
        }
    double time = 1; // all the bodies are one group
    sup_world_sweep(world, &ends[0], &ends[1],
                    (sup_groups){SUP_NEW(arena, uint32_t, count), &time});
    printf("%.17g %g %g\n", time, ready - start, omp_get_wtime() - ready);
}

int main(int count, char **words) {
    sup_context *context = sup_context_create();
    sup_arena *arena = sup_arena_root();
    if (count < 3 || !context || !arena)
        return 2;
    size_t files = (size_t)count - 2;
    sup_array *arrays = SUP_NEW(arena, sup_array, files);
    bool ok = true;
    for (size_t k = 0; k < files && ok; k++)
        ok = sup_npy_read(context, arena, words[2 + k], &arrays[k]);
    if (!ok)
        (void)fprintf(stderr, "%s\n", context->message);
    else if (files == 1)
        sweep_pairs(arrays, strtod(words[1], NULL));
    else
        sweep_bodies(arena, files / 2, arrays, strtod(words[1], NULL));
    sup_arena_destroy(arena);
    sup_context_destroy(context);
    return ok ? 0 : 2;
}
