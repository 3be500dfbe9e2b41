// Which choices of basis, material, plasticity, integrator and contact work together. A pair works
// if a small scene that has both is accepted, with some choice of the rest.
#ifndef SUP_CONFORMANCE_PAIRINGS_H
#define SUP_CONFORMANCE_PAIRINGS_H

#include "registry/registry.h"

enum { SUP_PAIRED_KINDS = 5 };

typedef struct sup_pairings {
    size_t count;
    const sup_plugin **plugins;         // kind after kind
    size_t first[SUP_PAIRED_KINDS + 1]; // of each kind
    const char **reasons;               // [count][count], the earlier first; NULL if they work
    // Accepted scenes, as YAML, which among them have every pair that works.
    size_t scene_count;
    const char **scenes;
} sup_pairings;

sup_pairings sup_pairings_find(sup_context *context, sup_arena *arena);
// As Markdown.
const char *sup_pairings_page(const sup_pairings *pairings, sup_arena *arena);

#endif
