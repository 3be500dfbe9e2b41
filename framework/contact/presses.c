// Lists the gaps that press.
#include "contact/presses.h"

#include "contact/state.h"

void sup_world_presses(sup_world *world, const sup_instant *start, const sup_instant *instant,
                       sup_presses *presses) {
    presses->count = 0;
    sup_world_press(world, instant);
    for (size_t k = 0; k < world->gap_count; k++) {
        const sup_gap *gap = &world->gaps[k];
        sup_pressure p = world->pressures[k];
        if (p.pressure > 0)
            SUP_PUSH(world->arena, presses->list, presses->count,
                     ((sup_press){gap->link, gap->normal,
                                  sup_vec_sub(sup_link_span(&gap->link, instant, world->parties),
                                              sup_link_span(&gap->link, start, world->parties)),
                                  p.pressure, p.stiffness, gap->friction}));
    }
    sup_world_follow_homes(world, instant);
}
