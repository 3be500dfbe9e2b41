// Disjoint sets. `parent` starts as 0, 1, 2, ...; a set's root is its least member.
#ifndef SUP_MATH_SETS_H
#define SUP_MATH_SETS_H

#include <stdint.h>

static inline uint32_t sup_set_find(uint32_t *parent, uint32_t item) {
    while (parent[item] != item) {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    return item;
}

static inline void sup_set_join(uint32_t *parent, uint32_t a, uint32_t b) {
    a = sup_set_find(parent, a);
    b = sup_set_find(parent, b);
    parent[a > b ? a : b] = a > b ? b : a;
}

#endif
