// Searches for the scenes. Each is chosen to have as many new pairs as it can.
#include "conformance/pairings.h"

#include <string.h>

#include "config/yaml.h"
#include "core/context.h"
#include "sim/solids.h"

enum { BASIS, INTEGRATOR, CONTACT, MATERIAL, PLASTICITY };
static const char *const kinds[] = {"basis", "integrator", "contact", "material", "plasticity"};
static const size_t NONE = SIZE_MAX;

typedef struct choice {
    size_t of[SUP_PAIRED_KINDS]; // a place among the plugins; or NONE, for the default
} choice;

typedef struct search {
    sup_context *context;
    sup_arena *arena;
    sup_solids *solids;
    sup_pairings *found;
    bool *works; // [count][count]
    int *named;  // how well each pair's reason fits it
    // The choices of the first three kinds that are accepted.
    size_t frame_count;
    choice *frames;
} search;

static const char *key_of(const search *s, sup_arena *arena, choice c, int kind) {
    if (c.of[kind] == NONE)
        return "";
    const char *name = s->found->plugins[c.of[kind]]->name;
    return sup_format(arena, "%s: {type: %s, %s\n", kinds[kind], name,
                      sup_default_tiny(kinds[kind], name) + 1);
}

// A block is thrown at a floor, and meets it in the first step.
static const char *scene_of(const search *s, sup_arena *arena, choice c) {
    const sup_basis_vtable *basis = s->found->plugins[c.of[BASIS]]->vtable;
    return sup_format(arena,
                      "time: {step: 0.002, steps: 2}\noutput: {formats: []}\n%s%s"
                      "obstacles: {floor: {geometry: halfspace}}\nbodies:\n  body:\n"
                      "    geometry: {type: box, min: [0, 0.001, 0], max: [0.5, 0.251, 0.25]}\n"
                      "    velocity: [0, -1, 0]\n    probes: [[0.1, 0.1, 0.1]]\n    %s\n"
                      "    %s\n    %s\n    %s\n    %s\n",
                      key_of(s, arena, c, INTEGRATOR), key_of(s, arena, c, CONTACT),
                      basis->transfer ? "" : "contact_points: 20",
                      basis->rule ? "" : "quadrature: {points: 128}", key_of(s, arena, c, BASIS),
                      key_of(s, arena, c, MATERIAL), key_of(s, arena, c, PLASTICITY));
}

// A refusal may be for some other pair in the scene. The best for a pair names those two, the
// earlier above all, and no other.
static void blame(const search *s, choice c, const char *message) {
    const char *place_end = strstr(message, ": "), *remedy = strchr(message, ';');
    message = place_end ? place_end + 2 : message;
    char *cause = sup_format(s->arena, "%.*s",
                             remedy ? (int)(remedy - message) : (int)strlen(message), message);
    int names[SUP_PAIRED_KINDS] = {0}, all = 0;
    for (int i = 0; i < SUP_PAIRED_KINDS; i++) {
        names[i] = c.of[i] != NONE &&
                   strstr(cause, sup_format(s->arena, "'%s'", s->found->plugins[c.of[i]]->name));
        all += names[i];
    }
    for (int i = 0; i < SUP_PAIRED_KINDS; i++)
        for (int j = i + 1; j < SUP_PAIRED_KINDS && c.of[i] != NONE; j++) {
            size_t pair = c.of[i] * s->found->count + c.of[j];
            int fit = 2 * (SUP_PAIRED_KINDS - all) + 5 * names[i] + 4 * names[j];
            if (c.of[j] == NONE || fit <= s->named[pair])
                continue;
            s->named[pair] = fit;
            s->found->reasons[pair] = cause;
        }
}

static bool is_accepted(const search *s, choice c, bool blames) {
    sup_arena *scratch = sup_arena_create(s->arena);
    const char *text = scene_of(s, scratch, c);
    // Kept solids borrow from the scene that first had them.
    sup_node *root = sup_yaml_parse(s->context, scratch, (sup_bytes){text, strlen(text)},
                                    (sup_position){"pair"}),
             *checked = root ? sup_scene_check(s->context, s->arena, root) : NULL;
    bool accepted = checked && sup_model_create_kept(s->context, scratch, checked, s->solids);
    if (!accepted && blames)
        blame(s, c, s->context->message);
    sup_arena_destroy(scratch);
    return accepted;
}

// Counts its pairs that no scene has yet, and with `marks` makes it one that has them.
static int count_new(const search *s, choice c, bool marks) {
    int count = 0;
    for (int i = 0; i < SUP_PAIRED_KINDS; i++)
        for (int j = i + 1; j < SUP_PAIRED_KINDS && c.of[i] != NONE; j++) {
            if (c.of[j] == NONE)
                continue;
            bool *works = &s->works[c.of[i] * s->found->count + c.of[j]];
            count += !*works;
            *works = *works || marks;
        }
    return count;
}

static choice enrich(const search *s, choice c, int kind) {
    choice best = c, other = c;
    for (size_t k = s->found->first[kind]; k < s->found->first[kind + 1] && c.of[kind] == NONE;
         k++) {
        other.of[kind] = k;
        if (count_new(s, other, false) > count_new(s, best, false) && is_accepted(s, other, false))
            best = other;
    }
    return best;
}

// Tries the frames that agree with `wanted`, those with the most new pairs first.
static void cover(const search *s, choice wanted) {
    for (int gain = SUP_PAIRED_KINDS * (SUP_PAIRED_KINDS - 1) / 2; gain > 0; gain--)
        for (const choice *frame = s->frames; frame < s->frames + s->frame_count; frame++) {
            choice c = wanted;
            bool agrees = true;
            for (int i = BASIS; i <= CONTACT; i++) {
                agrees = agrees && (c.of[i] == NONE || c.of[i] == frame->of[i]);
                c.of[i] = frame->of[i];
            }
            if (!agrees || count_new(s, c, false) != gain || !is_accepted(s, c, true))
                continue;
            c = enrich(s, enrich(s, c, MATERIAL), PLASTICITY);
            count_new(s, c, true);
            SUP_PUSH(s->arena, s->found->scenes, s->found->scene_count, scene_of(s, s->arena, c));
            return;
        }
}

static void find_frames(search *s) {
    const size_t *first = s->found->first;
    choice c = {{0, 0, 0, NONE, NONE}};
    for (c.of[BASIS] = first[BASIS]; c.of[BASIS] < first[BASIS + 1]; c.of[BASIS]++)
        for (c.of[INTEGRATOR] = first[INTEGRATOR]; c.of[INTEGRATOR] < first[INTEGRATOR + 1];
             c.of[INTEGRATOR]++)
            for (c.of[CONTACT] = first[CONTACT]; c.of[CONTACT] < first[CONTACT + 1];
                 c.of[CONTACT]++)
                if (is_accepted(s, c, true))
                    SUP_PUSH(s->arena, s->frames, s->frame_count, c);
}

static void cover_kinds(const search *s, int i, int j) {
    const size_t *first = s->found->first;
    choice c = {{NONE, NONE, NONE, NONE, NONE}};
    for (c.of[i] = first[i]; c.of[i] < first[i + 1]; c.of[i]++)
        for (c.of[j] = first[j]; c.of[j] < first[j + 1]; c.of[j]++) {
            size_t pair = c.of[i] * s->found->count + c.of[j];
            if (!s->works[pair])
                cover(s, c);
            if (!s->works[pair] && !s->found->reasons[pair])
                s->found->reasons[pair] = "one of the two works with nothing";
        }
}

sup_pairings sup_pairings_find(sup_context *context, sup_arena *arena) {
    sup_pairings found = {0};
    for (int kind = 0; kind < SUP_PAIRED_KINDS; kind++) {
        for (size_t k = 0; k < context->registry->count; k++)
            if (sup_string_equal(context->registry->plugins[k]->kind, kinds[kind]))
                SUP_PUSH(arena, found.plugins, found.count, context->registry->plugins[k]);
        found.first[kind + 1] = found.count;
    }
    size_t pairs = found.count * found.count;
    found.reasons = SUP_NEW(arena, const char *, pairs);
    search s = {context,
                arena,
                sup_solids_create(arena),
                &found,
                SUP_NEW(arena, bool, pairs),
                SUP_NEW(arena, int, pairs)};
    sup_listener listener = context->listener;
    context->listener = (sup_listener){0};
    find_frames(&s);
    for (int i = 0; i < SUP_PAIRED_KINDS; i++)
        for (int j = SUP_PAIRED_KINDS - 1; j > i; j--)
            cover_kinds(&s, i, j);
    for (size_t pair = 0; pair < pairs; pair++)
        found.reasons[pair] = s.works[pair] ? NULL : found.reasons[pair];
    context->listener = listener;
    context->status = SUP_OK;
    return found;
}
