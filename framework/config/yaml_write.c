// Writes the config tree as YAML: blocks for what nests, one line for what is short and flat.
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "config/yaml.h"

enum { LINE_WIDTH = 100 };

// Whether some YAML reader would take this for a boolean, a number, a date or nothing.
static bool is_ambiguous(const char *text) {
    static const char *const words[] = {"true", "false", "yes", "no", "on", "off", "null"};
    for (size_t i = 0; i < SUP_COUNT(words); i++)
        if (strcasecmp(text, words[i]) == 0)
            return true;
    return strchr("0123456789+-._", text[0]) != NULL;
}

// The code of the character at `c` if it is a control, a line break or a space that reading would
// not keep as it is, and otherwise 0.
static unsigned unprintable(const unsigned char *c) {
    if (c[0] < ' ' || c[0] == 0x7F)
        return c[0];
    if (c[0] == 0xC2 && c[1] >= 0x80 && c[1] <= 0xA0)
        return c[1];
    if ((c[0] & 0xF0U) != 0xE0 || !c[1] || !c[2])
        return 0;
    unsigned code = (c[0] & 0x0FU) << 12U | (c[1] & 0x3FU) << 6U | (c[2] & 0x3FU);
    return code == 0x2028 || code == 0x2029 || code == 0xFEFF || code >= 0xFFFE ? code : 0;
}

static void write_string(sup_text *out, const char *text, bool is_text) {
    size_t length = strlen(text);
    bool plain = length > 0 && text[length - 1] != ' ' &&
                 (isalnum((unsigned char)text[0]) || strchr("_/.", text[0]) ||
                  (strchr("+-", text[0]) && length > 1 && text[1] != ' '));
    for (const char *c = text; *c; c++)
        plain = plain && (isalnum((unsigned char)*c) || strchr("_-+./ ", *c));
    if (plain && !(is_text && is_ambiguous(text))) {
        sup_text_add(out, text);
        return;
    }
    sup_text_add(out, "\"");
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        unsigned code = unprintable(c);
        if (code)
            sup_text_print(out, "\\u%04X", code);
        else
            sup_text_print(out, "%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
        c += (code >= 0x80) + (code >= 0x800);
    }
    sup_text_add(out, "\"");
}

static void write_flow(sup_text *out, const sup_node *node) {
    if (node->kind == SUP_NODE_NULL) {
        sup_text_add(out, "null");
        return;
    }
    if (node->kind == SUP_NODE_SCALAR) {
        write_string(out, node->text, node->quoted);
        return;
    }
    bool is_map = node->kind == SUP_NODE_MAP;
    sup_text_add(out, is_map ? "{" : "[");
    for (size_t i = 0; i < node->count; i++) {
        sup_text_add(out, i ? ", " : "");
        if (is_map) {
            write_string(out, node->items[i]->key, true);
            sup_text_add(out, ": ");
        }
        write_flow(out, node->items[i]);
    }
    sup_text_add(out, is_map ? "}" : "]");
}

const char *sup_yaml_line(sup_arena *arena, const sup_node *node) {
    sup_text out = sup_text_create(arena);
    write_flow(&out, node);
    return out.data;
}

static bool holds_map(const sup_node *node) {
    for (size_t i = 0; i < node->count; i++)
        if (node->items[i]->kind == SUP_NODE_MAP || holds_map(node->items[i]))
            return true;
    return false;
}

static void write_block(sup_text *out, const sup_node *node, int indent) {
    for (size_t i = 0; i < node->count; i++) {
        const sup_node *item = node->items[i];
        size_t start = out->size;
        sup_text_print(out, "%*s", indent, "");
        if (node->kind == SUP_NODE_MAP)
            write_string(out, item->key, true);
        sup_text_add(out, node->kind == SUP_NODE_MAP ? ":" : "-");
        const char *line = sup_yaml_line(out->arena, item);
        if (item->count == 0 ||
            (!holds_map(item) && out->size - start + strlen(line) < LINE_WIDTH)) {
            sup_text_print(out, " %s\n", line);
        } else {
            sup_text_add(out, "\n");
            write_block(out, item, indent + 2);
        }
    }
}

const char *sup_yaml_text(sup_arena *arena, const sup_node *node) {
    if (node->count == 0)
        return sup_format(arena, "%s\n", sup_yaml_line(arena, node));
    sup_text out = sup_text_create(arena);
    write_block(&out, node, 0);
    return out.data;
}
