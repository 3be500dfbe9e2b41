// Drops slivers that share no face with the rest. They would swing on an edge with no stiffness.
#include <stdlib.h>
#include <string.h>

#include "fem.h"
#include "math/sets.h"

typedef struct face {
    uint32_t copies[3]; // ascending; a side of a triangle has two, and then 0
    uint32_t element;
} face;

static int ascending(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static int by_copies(const void *a, const void *b) { return memcmp(a, b, sizeof(uint32_t[3])); }

// Returns sets of elements that are joined by faces.
static uint32_t *join_faces(sup_arena *arena, const sup_fem_mesh *mesh) {
    size_t n = mesh->corners, count = n * mesh->element_count;
    face *faces = SUP_NEW(arena, face, count);
    uint32_t *parent = SUP_NEW(arena, uint32_t, mesh->element_count);
    for (size_t f = 0; f < count; f++) {
        faces[f].element = parent[f / n] = (uint32_t)(f / n);
        for (size_t k = 0; k < n - 1; k++)
            faces[f].copies[k] = mesh->elements[f / n].copies[(f + k) % n];
        qsort(faces[f].copies, n - 1, sizeof(uint32_t), ascending);
    }
    qsort(faces, count, sizeof *faces, by_copies);
    for (size_t f = 1; f < count; f++)
        if (by_copies(&faces[f - 1], &faces[f]) == 0)
            sup_set_join(parent, faces[f - 1].element, faces[f].element);
    return parent;
}

void sup_fem_prune(sup_arena *arena, sup_fem_mesh *mesh) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_rule *rule = &mesh->rule;
    uint32_t *parent = join_faces(scratch, mesh);
    double *volume = SUP_NEW(scratch, double, mesh->element_count), heaviest = 0;
    for (size_t p = 0; p < rule->count; p++) {
        volume[sup_set_find(parent, (uint32_t)rule->cells[p])] += rule->weights[p];
        heaviest = sup_max(heaviest, rule->weights[p]);
    }
    // Half an element, but never as much as a separate part of the body.
    size_t n = mesh->corners;
    double least = sup_min((double)n / 2 * heaviest,
                           mesh->solid->volume / 1000 / (double)mesh->solid->part_count);
    size_t kept = 0, e = 0;
    for (size_t cell = 0; cell < sup_cells_count(mesh->grid.cells); cell++) {
        for (; e < mesh->cell_start[cell + 1]; e++) {
            if (volume[sup_set_find(parent, (uint32_t)e)] < least)
                continue;
            for (size_t k = 0; k < n; k++) {
                rule->points[n * kept + k] = rule->points[n * e + k];
                rule->weights[n * kept + k] = rule->weights[n * e + k];
                rule->cells[n * kept + k] = (int32_t)kept;
            }
            mesh->elements[kept++] = mesh->elements[e];
        }
        mesh->cell_start[cell + 1] = kept;
    }
    mesh->element_count = kept;
    rule->count = n * kept;
    sup_arena_destroy(scratch);
}
