// A table for each two kinds, with the reasons for its refusals.
#include <string.h>

#include "conformance/pairings.h"
#include "core/text.h"

static const char *reason_of(const sup_pairings *p, size_t a, size_t b) {
    return p->reasons[sup_size_min(a, b) * p->count + sup_size_max(a, b)];
}

// Whether two reasons are the same but for the names that they quote.
static bool are_alike(const char *a, const char *b) {
    if (!a || !b)
        return a == b;
    for (; *a && *a == *b; a++, b++)
        if (*a == '\'' && strchr(a + 1, '\'') && strchr(b + 1, '\'')) {
            a = strchr(a + 1, '\'');
            b = strchr(b + 1, '\'');
        }
    return *a == *b;
}

// Plugins of the first kind that fare alike share a row.
static bool fare_alike(const sup_pairings *p, size_t a, size_t b, int columns) {
    bool alike = true;
    for (size_t c = p->first[columns]; c < p->first[columns + 1]; c++)
        alike = alike && are_alike(reason_of(p, a, c), reason_of(p, b, c));
    return alike;
}

static void add_row(sup_text *page, sup_text *notes, size_t *note_count, const sup_pairings *p,
                    size_t a, int rows, int columns) {
    for (size_t b = p->first[rows]; b < a; b++)
        if (fare_alike(p, a, b, columns))
            return;
    for (size_t b = a; b < p->first[rows + 1]; b++)
        if (fare_alike(p, a, b, columns))
            sup_text_print(page, "%s`%s`", b == a ? "| " : ", ", p->plugins[b]->name);
    const char *last = NULL;
    for (size_t c = p->first[columns]; c < p->first[columns + 1]; c++) {
        const char *reason = reason_of(p, a, c);
        if (reason && !are_alike(reason, last))
            sup_text_print(notes, "%zu. %s\n", ++*note_count, last = reason);
        sup_text_add(page, reason ? sup_format(page->arena, " | no (%zu)", *note_count) : " | yes");
    }
    sup_text_add(page, " |\n");
}

static void add_table(sup_text *page, const sup_pairings *p, int rows, int columns) {
    sup_text notes = sup_text_create(page->arena);
    size_t note_count = 0;
    sup_text_print(page, "\n## %s and %s\n\n|", p->plugins[p->first[rows]]->kind,
                   p->plugins[p->first[columns]]->kind);
    for (size_t c = p->first[columns]; c < p->first[columns + 1]; c++)
        sup_text_print(page, " | `%s`", p->plugins[c]->name);
    sup_text_add(page, " |\n|---|");
    for (size_t c = p->first[columns]; c < p->first[columns + 1]; c++)
        sup_text_add(page, "---|");
    sup_text_add(page, "\n");
    for (size_t a = p->first[rows]; a < p->first[rows + 1]; a++)
        add_row(page, &notes, &note_count, p, a, rows, columns);
    if (note_count)
        sup_text_print(page, "\n%s", notes.data);
}

const char *sup_pairings_page(const sup_pairings *p, sup_arena *arena) {
    sup_text page = sup_text_create(arena);
    sup_text_add(
        &page,
        "# What works together\n\n"
        "`supple pairs` prints this page, with any loaded plugins. Two choices work "
        "together if a small scene of one\nbody and a floor that has both is accepted, for "
        "some choice of the rest; `fem` is of order 1 in it. The tests run\nsuch a scene for "
        "every pair. Any other is refused before the run. A reason that serves several cells "
        "has the names of the first.\n");
    for (int i = 0; i < SUP_PAIRED_KINDS; i++)
        for (int j = i + 1; j < SUP_PAIRED_KINDS; j++) {
            bool is_longer = p->first[i + 1] - p->first[i] >= p->first[j + 1] - p->first[j];
            add_table(&page, p, is_longer ? i : j, is_longer ? j : i);
        }
    return page.data;
}
