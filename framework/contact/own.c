// A body's meeting with itself.
#include <string.h>

#include "contact/patches.h"
#include "contact/state.h"

// As shares of the spacing: how much two parts may close, beyond what an affine map of the whole
// body does, before they are listed anew; and how far apart at rest they still belong to a patch.
static const double SPARE = 0.2, JOINED = 0.6;

struct sup_own {
    sup_vec3 *anchor; // it meets itself in its own frame, so it has an anchor for that
    bool *is_seam;    // of each vertex: it touches its own body at rest, and so never meets it
    double spare;
    double clearance; // the least distance at rest between parts that may meet
    double apart;     // the same for all but the kin
    sup_patches patches;
    sup_candidates kin; // by patch
    size_t *kin_start;
};

static sup_own *own_of(const sup_world *world, const sup_meeting *meeting) {
    return world->where[meeting->party[0]].own;
}

double sup_own_reach(const sup_world *world, const sup_meeting *meeting,
                     const sup_candidate *candidate) {
    const sup_party *party = sup_meeting_party(world, meeting, 0);
    sup_candidate local = *candidate;
    for (int i = 0; i < 4; i++) {
        local.vertex[i] -= (uint32_t)party->first;
        if (own_of(world, meeting)->is_seam[local.vertex[i]])
            return 0;
    }
    sup_pair pair = sup_candidate_pair(&local, party->boundary.rest);
    double half = sup_pair_closest(&pair).distance / 2, reach = world->parties->law.reach;
    return !party->boundary.is_thick        ? sup_min(reach, half)
           : half < meeting->offset + reach ? 0
                                            : reach;
}

// Lists the pairs that are close at rest, and marks those that touch.
static void find_kin(sup_world *world, const sup_meeting *meeting, const sup_vec3 *x) {
    const sup_party *party = sup_meeting_party(world, meeting, 0);
    sup_own *own = own_of(world, meeting);
    double touching = 0.05 * sup_min(world->parties->law.reach, party->boundary.spacing);
    for (size_t p = 0, end = 0; p < own->patches.count; p++) {
        size_t start = end;
        while (end < world->cells.count && world->cells.cells[end][0] / SUP_PACKET == p)
            end++;
        world->found.count = 0;
        sup_meeting_refine(world, meeting, start, end, x, x, own->apart);
        for (sup_candidate *c = world->found.list; c < world->found.list + world->found.count;
             c++) {
            sup_pair pair = sup_candidate_pair(c, x);
            sup_closest closest = sup_pair_closest(&pair);
            c->distance = closest.distance;
            for (int i = 0; i < c->count && c->distance <= touching; i++)
                own->is_seam[c->vertex[i] - party->first] |= closest.weight[i] != 0;
            if (c->distance < own->apart)
                SUP_PUSH(world->arena, own->kin.list, own->kin.count, *c);
        }
        own->kin_start[p + 1] = own->kin.count;
    }
}

void sup_own_create(sup_world *world, const sup_meeting *meeting, const sup_instant *rest) {
    const sup_boundary *boundary = &sup_meeting_party(world, meeting, 0)->boundary;
    sup_whereabouts *where = &world->where[meeting->party[0]];
    sup_own *own = where->own = SUP_NEW(world->arena, sup_own, 1);
    double apart =
        sup_max(2 * (meeting->offset + world->parties->law.reach), JOINED * boundary->spacing);
    *own = (sup_own){SUP_NEW(world->arena, sup_vec3, boundary->vertex_count),
                     SUP_NEW(world->arena, bool, boundary->vertex_count), SPARE * boundary->spacing,
                     apart, apart};
    sup_boxes_fit(where->ends, sup_instant_place(rest, world->parties, meeting->party[0]));
    sup_swept still = {where->ends, where->ends};
    sup_boxes_meet(still, still, apart, NULL, &world->cells);
    own->patches = sup_patches_create(world->arena, boundary, &world->cells);
    own->kin_start = SUP_NEW(world->arena, size_t, own->patches.count + 1);
    // Thick parts that are close at rest never meet.
    if (!boundary->is_thick || apart > 2 * (meeting->offset + world->parties->law.reach))
        find_kin(world, meeting, rest->positions);
    for (size_t k = 0; k < own->kin.count; k++) {
        sup_candidate *c = &own->kin.list[k];
        c->reach = sup_own_reach(world, meeting, c);
        if (c->reach > 0)
            own->clearance = sup_min(own->clearance, c->distance);
    }
}

// No two parts of a body meet until their distance has halved.
bool sup_own_is_far(const sup_world *world, const sup_meeting *meeting, const sup_pose *from,
                    const sup_pose *to) {
    return (sup_pose_stretch(from, to) - 0.5) * own_of(world, meeting)->clearance >
           2 * sup_max(from->slack, to->slack);
}

// A patch that is little strained offers just its kin, and the boxes are searched for the rest.
static void search(sup_world *world, const sup_meeting *meeting, sup_swept boxes,
                   const sup_vec3 *from, const sup_vec3 *to, double spare) {
    const sup_own *own = own_of(world, meeting);
    size_t first = sup_meeting_party(world, meeting, 0)->first;
    double least = meeting->offset + spare, margin = least + world->parties->law.reach;
    world->found.count = 0;
    for (size_t p = 0; p < own->patches.count; p++) {
        sup_strain strain = sup_patch_strain(&own->patches, p, from + first, to + first);
        bool is_calm = own->patches.joined.is_left_out[p] =
            strain.stretch * own->apart - strain.drift >= margin;
        for (size_t k = own->kin_start[p]; k < own->kin_start[p + 1] && is_calm; k++) {
            const sup_candidate *c = &own->kin.list[k];
            if (c->reach > 0 && strain.stretch * c->distance - strain.drift < least + c->reach)
                SUP_PUSH(world->arena, world->found.list, world->found.count, *c);
        }
    }
    sup_boxes_meet(boxes, boxes, margin, &own->patches.joined, &world->cells);
}

void sup_own_pair_cells(sup_world *world, const sup_meeting *meeting, sup_swept boxes,
                        const sup_vec3 *from, const sup_vec3 *to) {
    search(world, meeting, boxes, from, to, 0);
}

// Whatever an affine map can do to a body since its anchor is no drift.
bool sup_own_list_serves(sup_world *world, sup_meeting *meeting, const sup_instant *from,
                         const sup_instant *to) {
    const sup_own *own = own_of(world, meeting);
    size_t body = meeting->party[0], count = world->parties->list[body].boundary.vertex_count;
    const sup_vec3 *x = sup_instant_place(from, world->parties, body),
                   *y = sup_instant_place(to, world->parties, body);
    if (meeting->epoch[0] == 0)
        return false;
    sup_pose first = sup_pose_fit(count, own->anchor, x),
             last = to == from ? first : sup_pose_fit(count, own->anchor, y);
    meeting->stretch = sup_pose_stretch(&first, &last);
    meeting->drift = 2 * sup_max(first.slack, last.slack);
    double reach = meeting->offset + world->parties->law.reach;
    return meeting->stretch * (reach + own->spare) - meeting->drift >= reach;
}

void sup_own_update(sup_world *world, sup_meeting *meeting, const sup_instant *instant) {
    if (sup_own_list_serves(world, meeting, instant, instant))
        return;
    const sup_party *party = sup_meeting_party(world, meeting, 0);
    const sup_own *own = own_of(world, meeting);
    const sup_boxes *boxes = world->where[meeting->party[0]].ends;
    const sup_vec3 *x = instant->positions;
    memcpy(own->anchor, x + party->first, party->boundary.vertex_count * sizeof *x);
    sup_boxes_fit(boxes, own->anchor);
    search(world, meeting, (sup_swept){boxes, boxes}, x, x, own->spare);
    sup_meeting_refine(world, meeting, 0, world->cells.count, x, x,
                       meeting->offset + world->parties->law.reach + own->spare);
    meeting->near.count = 0;
    for (sup_candidate *c = world->found.list; c < world->found.list + world->found.count; c++) {
        sup_pair pair = sup_candidate_pair(c, x);
        c->distance = sup_pair_closest(&pair).distance;
        double beyond = c->distance - meeting->offset - own->spare;
        if (beyond < world->parties->law.reach && c->reach == 0)
            c->reach = sup_own_reach(world, meeting, c);
        if (c->reach > 0 && beyond < c->reach)
            SUP_PUSH(world->arena, meeting->near.list, meeting->near.count, *c);
    }
    meeting->epoch[0] = 1;
    meeting->stretch = 1;
    meeting->drift = 0;
}
