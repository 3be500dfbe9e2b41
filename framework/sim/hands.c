// Sums the springs of a host's hands into one for each member, so that many cost as little as one.
#include "sim/hands.h"

#include <string.h>

#include "sim/explicit.h"

void sup_hand_measure(const sup_system *system, sup_hand *hand) {
    size_t body = (size_t)(hand->object - system->model->objects);
    const sup_table *table = system->tables[body];
    if (body < system->member_count) {
        hand->means = sup_linear_means(hand->arena, table, hand->points, hand->stiffness > 0);
    } else {
        body -= system->member_count;
        hand->shares =
            sup_medium_shares(system->medium, body, hand->arena, hand->region, hand->points);
        hand->sent_shares = sup_medium_send_shares(system->medium, body, hand->arena, hand->shares);
    }
    hand->table = table;
}

bool sup_hands_are_busy(const sup_hands *hands) {
    bool busy = false;
    for (size_t k = 0; k < SUP_FORCE_SLOTS && hands; k++)
        busy = busy || hands->list[k].object;
    return busy;
}

static void sum_springs(sup_system *system, sup_linear *linear) {
    const sup_table *table = linear->table;
    sup_integrals *sum = &linear->handled;
    linear->hands = system->hands;
    if (sum->gram) {
        memset(sum->gram, 0, sup_pattern_entries(&table->pattern) * sizeof *sum->gram);
        memset(sum->first, 0, table->functions * sizeof *sum->first);
        sum->total = (sup_anchor){0};
    }
    for (const sup_hand *hand = NULL; sup_hand_next(system->hands, table->object, &hand);) {
        if (hand->stiffness == 0)
            continue;
        if (!sum->gram)
            *sum = sup_integrals_create(system->arena, table, true);
        sup_integrals_add(table, hand->stiffness, &hand->means, sum);
    }
}

void sup_hands_open(sup_system *system) {
    sup_hands *hands = system->hands;
    hands->start = system->state.time;
    hands->step = system->model->step;
    if (hands->is_summed)
        return;
    for (sup_hand *hand = hands->list; hand < hands->list + SUP_FORCE_SLOTS; hand++)
        if (hand->object && hand->table != system->tables[hand->object - system->model->objects])
            sup_hand_measure(system, hand);
    for (size_t b = 0; b < system->member_count; b++) {
        sum_springs(system, &system->members[b].linear);
        system->members[b].stiffness.is_spared |= system->factored_step > 0;
    }
    if (system->medium)
        sup_medium_handle(system->medium, hands);
    // As when a pin lets go: the factor, the forces of the last step and the stable substep are
    // old.
    system->factored_step = system->state.last_step = 0;
    if (system->substeps)
        system->substeps->started = false;
    hands->is_summed = true;
}

void sup_hands_close(sup_hands *hands) {
    for (sup_hand *hand = hands->list; hand < hands->list + SUP_FORCE_SLOTS; hand++)
        hand->from = hand->to;
}
