// What each vertex of a cloud bears.
#include <string.h>

#include "contact/state.h"

// The place in a link of a vertex from `first` up to `end`, or -1.
static int find_own(const sup_link *link, size_t first, size_t end) {
    for (int i = 0; i < link->count; i++)
        if (link->vertex[i] >= first && link->vertex[i] < end)
            return i;
    return -1;
}

void sup_world_bear(sup_world *world, const sup_instant *instant, size_t cloud,
                    sup_bearing *bearings) {
    size_t first = world->parties->list[cloud].first, end = sup_bodies_end(world->parties);
    memset(bearings, 0, (end - first) * sizeof *bearings);
    bool is_open = sup_world_press(world, instant);
    for (size_t k = 0; k < world->gap_count && is_open; k++) {
        const sup_gap *gap = &world->gaps[k];
        int i = find_own(&gap->link, first, end);
        if (i < 0)
            continue;
        sup_bearing *own = &bearings[gap->link.vertex[i] - first];
        own->push = sup_vec_step(own->push, gap->link.weight[i] * world->pressures[k].pressure,
                                 gap->normal);
    }
    for (const sup_rub *rub = world->rubs; rub < world->rubs + world->rub_count; rub++) {
        int i = find_own(&rub->link, first, end);
        if (i < 0)
            continue;
        sup_bearing *own = &bearings[rub->link.vertex[i] - first];
        own->grip += rub->limit;
        own->slid = sup_vec_step(own->slid, rub->link.weight[i] * rub->limit,
                                 sup_rub_sliding(world, rub, instant));
    }
}
