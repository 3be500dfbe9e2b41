// Lays out a draft's lines and comments, and reads them back.
#include "import/draft.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "config/yaml.h"

enum { WIDTH = 100, COMMENT_COLUMN = 48, DIGITS = 10 };

static void add(sup_draft *draft, const char *text, sup_position origin) {
    SUP_PUSH(draft->arena, draft->lines, draft->count, ((sup_draft_line){text, origin}));
}

void sup_draft_comment(sup_draft *draft, const sup_node *origin, int indent, const char *text) {
    const char *hang = strncmp(text, "- ", 2) == 0 ? "  " : "";
    for (const char *lead = ""; *text; lead = hang) {
        size_t room = (size_t)(WIDTH - indent - 2) - strlen(lead);
        size_t length = strcspn(text, " ");
        for (size_t next = 0; text[length]; length = next) {
            next = length + 1 + strcspn(text + length + 1, " ");
            if (next > room)
                break;
        }
        add(draft, sup_format(draft->arena, "%*s# %s%.*s", indent, "", lead, (int)length, text),
            origin->position);
        text += length + (text[length] != 0);
    }
}

void sup_draft_say(sup_draft *draft, const sup_node *origin, const char *format, ...) {
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    char *comment = SUP_NEW(draft->arena, char, size);
    (void)vsnprintf(comment, size, format, again);
    va_end(again);
    va_end(arguments);
    const char *text = strsep(&comment, "\t");
    if (comment) {
        const char *both = sup_format(draft->arena, "%-*s  # %s", COMMENT_COLUMN, text, comment);
        if (strlen(both) <= WIDTH)
            text = both;
        else
            sup_draft_comment(draft, origin, (int)strspn(text, " "), comment);
    }
    add(draft, text, origin->position);
}

void sup_draft_include(sup_draft *draft, const char *heading, const sup_draft *part) {
    if (heading && part->count)
        add(draft, heading, part->lines->origin);
    for (size_t k = 0; k < part->count; k++)
        add(draft, part->lines[k].text, part->lines[k].origin);
}

const char *sup_draft_text(const sup_draft *draft) {
    sup_text text = sup_text_create(draft->arena);
    for (size_t k = 0; k < draft->count; k++)
        sup_text_print(&text, "%s\n", draft->lines[k].text);
    return text.data;
}

static void trace(const sup_draft *draft, sup_position *position) {
    if (position->line < 1 || (size_t)position->line > draft->count)
        return;
    const char *folder = position->folder;
    *position = draft->lines[position->line - 1].origin;
    position->folder = folder;
}

static void trace_all(const sup_draft *draft, sup_node *node) {
    trace(draft, &node->position);
    trace(draft, &node->key_position);
    for (size_t k = 0; k < node->count; k++)
        trace_all(draft, node->items[k]);
}

sup_node *sup_draft_parse(sup_context *context, const sup_draft *draft, const char *folder) {
    const char *text = sup_draft_text(draft);
    sup_node *root = sup_yaml_parse(context, draft->arena, (sup_bytes){text, strlen(text)},
                                    (sup_position){"the imported scene", folder, 1, 1});
    if (root)
        trace_all(draft, root);
    return root;
}

const char *sup_draft_number(sup_arena *arena, double number) {
    return sup_format(arena, "%s", sup_number_text(sup_number_round(number, DIGITS) + 0).text);
}

const char *sup_draft_vector(sup_arena *arena, sup_vec3 vector) {
    const char *parts[3];
    for (int i = 0; i < 3; i++)
        parts[i] = sup_draft_number(
            arena, fabs(vector.e[i]) < 1e-13 * sup_vec_norm(vector) ? 0 : vector.e[i]);
    return sup_format(arena, "[%s, %s, %s]", parts[0], parts[1], parts[2]);
}

const char *sup_draft_string(sup_arena *arena, const char *text) {
    sup_node *node = sup_node_scalar(arena, text, (sup_position){0});
    node->quoted = true;
    return sup_yaml_line(arena, node);
}
