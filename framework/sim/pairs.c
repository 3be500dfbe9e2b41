// Who meets whom, and with what friction.
#include "sim/model.h"

static bool find_party(const sup_model *model, const sup_node *name, size_t *party) {
    sup_suggestions suggestions = sup_suggestions_create(model->arena, name->text);
    size_t found = 0;
    for (size_t k = 0; k < model->parties.count; k++) {
        sup_suggestions_add(&suggestions, sup_model_party(model, k)->key);
        if (sup_string_equal(sup_model_party(model, k)->key, name->text)) {
            *party = k;
            found++;
        }
    }
    if (found > 1)
        return sup_fail_at(model->context, name->position,
                           "'%s' is both a body and an obstacle; rename one", name->text);
    return found ||
           sup_fail_at(model->context, name->position, "there is no body or obstacle '%s'; %s",
                       name->text, sup_suggestions_text(&suggestions));
}

// The earlier pair with the same two names, or NULL.
static const sup_node *twin_of(const sup_node *pairs, size_t k) {
    sup_node *const *own = sup_node_get(pairs->items[k], "between")->items;
    for (size_t j = 0; j < k; j++) {
        sup_node *const *other = sup_node_get(pairs->items[j], "between")->items;
        for (int flip = 0; flip < 2; flip++)
            if (sup_string_equal(own[0]->text, other[flip]->text) &&
                sup_string_equal(own[1]->text, other[!flip]->text))
                return pairs->items[j];
    }
    return NULL;
}

static bool share_grid(const sup_model *model, size_t a, size_t b) {
    return sup_size_min(a, b) >= model->fixed_count && sup_size_max(a, b) < model->object_count;
}

static bool read_pair(const sup_model *model, const sup_node *pairs, size_t k) {
    const sup_node *pair = pairs->items[k];
    const sup_node *between = sup_node_get(pair, "between");
    size_t a = 0, b = 0;
    if (between->count != 2)
        return sup_fail_at(model->context, between->position,
                           "'between' takes two names, as [ball, floor]");
    if (!find_party(model, between->items[0], &a) || !find_party(model, between->items[1], &b))
        return false;
    if (a >= model->object_count && b >= model->object_count)
        return sup_fail_at(model->context, between->position,
                           "obstacles do not meet each other; name a body");
    if (share_grid(model, a, b))
        return sup_fail_at(
            model->context, between->position,
            "particles meet on the grid that they share, on no other terms; remove the pair '%s'",
            pair->key);
    if (twin_of(pairs, k))
        return sup_fail_at(model->context, between->position,
                           "the pairs '%s' and '%s' are between the same two; keep one",
                           twin_of(pairs, k)->key, pair->key);
    bool ignores = sup_node_number(pair, "ignore") != 0;
    if (ignores == (sup_node_get(pair, "friction") != NULL))
        return sup_fail_at(model->context, pair->position,
                           "give the pair '%s' either a 'friction' or 'ignore: true'", pair->key);
    const sup_contact_law *law = &model->parties.law;
    if (a == b && (!law->is_barrier || law->ignores_self))
        return sup_fail_at(model->context, between->position,
                           "with this contact model no body meets itself; remove the pair '%s'",
                           pair->key);
    *sup_parties_friction(&model->parties, a, b) =
        ignores ? NAN : sup_node_number(pair, "friction");
    return true;
}

bool sup_model_add_friction(sup_model *model) {
    sup_parties *parties = &model->parties;
    const sup_node *config = model->contact.setup.config, *pairs = sup_node_get(config, "pairs");
    parties->friction = SUP_NEW(model->arena, double, parties->body_count * parties->count);
    for (size_t a = 0; a < parties->body_count; a++)
        for (size_t b = a; b < parties->count; b++) {
            const sup_node *own = sup_node_get(sup_model_party(model, b), "friction");
            *sup_parties_friction(parties, a, b) =
                (a == b && (!parties->law.is_barrier || parties->law.ignores_self)) ||
                        share_grid(model, a, b)
                    ? NAN
                : own ? own->number
                      : sup_node_number(config, "friction");
        }
    for (size_t k = 0; pairs && k < pairs->count; k++)
        if (!read_pair(model, pairs, k))
            return false;
    return true;
}
