// Keeps the homes of vertices that may go through a sheet close behind them.
#include "contact/state.h"

// Of the smallest body's size: a vertex is given a new home once it is this far from the last.
static const double STRIDE = 2e-3;

void sup_world_follow_homes(sup_world *world, const sup_instant *instant) {
    for (sup_meeting *m = world->meetings; m < world->meetings + world->meeting_count; m++) {
        if (!m->homes)
            continue;
        const sup_distance_field *field = sup_meeting_field(world, m);
        const sup_boundary *boundary = &sup_meeting_party(world, m, 0)->boundary;
        const sup_vec3 *x = sup_instant_place(instant, world->parties, m->party[0]);
        for (size_t v = 0; v < boundary->vertex_count; v++) {
            sup_vec3 own = sup_pose_undo(&instant->poses[m->party[1]], x[v]);
            own.z += field->z;
            if (boundary->area[v] > 0 &&
                sup_vec_distance(own, m->homes[v]) > STRIDE * world->parties->size)
                m->homes[v] = sup_screen_home(field->sheet, m->homes[v], own);
        }
    }
}
