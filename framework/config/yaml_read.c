// Builds the config tree from libyaml's events, with anchors, aliases and merge keys.
#include <string.h>
#include <yaml.h>

#include "config/yaml.h"
#include "core/files.h"

// Far above real use; they stop a small file from expanding without bound.
enum { MOST_DEPTH = 64, MOST_NODES = 1000000, MOST_COPIED = 200000, MOST_MEGABYTES = 32 };
enum { MOST_KEYS = 5000 }; // a map is searched key by key

typedef struct reader {
    sup_context *context;
    sup_arena *arena;
    sup_bytes text;
    sup_position origin;
    yaml_parser_t parser;
    yaml_event_t event;
    sup_node *anchors;    // a map
    size_t nodes, copied; // the second are those of the first that aliases brought
} reader;

static sup_position position_of(const reader *r, yaml_mark_t mark) {
    sup_position position = r->origin;
    if (position.line) {
        position.line = (int)mark.line + 1;
        position.column = (int)mark.column + 1;
    }
    return position;
}

static bool fail_syntax(const reader *r) {
    const yaml_parser_t *parser = &r->parser;
    const char *text = r->text.data,
               *problem = parser->problem ? parser->problem : "cannot parse it";
    yaml_mark_t mark = parser->problem_mark;
    if (parser->error == YAML_READER_ERROR) { // it has an offset, but no mark
        mark = (yaml_mark_t){0};
        for (size_t i = 0; i < parser->problem_offset && i < r->text.size; i++)
            mark = text[i] == '\n' ? (yaml_mark_t){i, mark.line + 1, 0}
                                   : (yaml_mark_t){i, mark.line, mark.column + 1};
    }
    const char *advice = "check the indentation, colons and brackets";
    if (strstr(problem, "tab") ||
        (strstr(problem, "cannot start any token") && memchr(text, '\t', r->text.size)))
        advice = "indent with spaces, not tabs";
    else if (strstr(problem, "mapping values") && memmem(text, r->text.size, "// ", 3))
        advice = "start comments with #, not //, and check the colons";
    else if (strstr(problem, "end of stream") ||
             (strstr(problem, "node content") && parser->tokens.head < parser->tokens.tail &&
              parser->tokens.head->type == YAML_STREAM_END_TOKEN))
        advice =
            "it ends inside brackets or quotes, so close them, or check that it is not cut off";
    else if (parser->context && strstr(parser->context, "flow"))
        advice = sup_format(
            r->arena, "close what opens on line %zu, and quote text that holds { } [ ] or commas",
            parser->context_mark.line + 1);
    return sup_fail_at(r->context, position_of(r, mark), "not valid YAML: %s; %s", problem, advice);
}

static bool advance(reader *r) {
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) || fail_syntax(r);
}

static size_t measure(const sup_node *node, size_t depth, size_t *deepest) {
    size_t count = 1;
    *deepest = sup_size_max(*deepest, depth);
    for (size_t i = 0; i < node->count; i++)
        count += measure(node->items[i], depth + 1, deepest);
    return count;
}

static sup_node *read_node(reader *r, size_t depth);

static bool has_room(const reader *r, const sup_node *map, sup_position position) {
    return map->count < MOST_KEYS ||
           sup_fail_at(r->context, position, "there are over %d %s; use fewer", MOST_KEYS,
                       map == r->anchors ? "anchors" : "keys in one map");
}

// A comma ends a value inside brackets, so 0,45 is two there. This joins `left`, which ended at
// `end`, with the present event if they look like that, and otherwise gives NULL.
static const char *split_number(const reader *r, const sup_node *left, size_t end) {
    if (!left || !left->text || left->quoted || r->event.type != YAML_SCALAR_EVENT ||
        r->event.start_mark.index != end + 1 ||
        r->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        return NULL;
    const char *both = sup_format(r->arena, "%s,%s", left->text, r->event.data.scalar.value);
    return sup_has_decimal_comma(both) ? both : NULL;
}

// `<<: *other` brings the keys that the map does not have itself.
static bool merge_keys(reader *r, sup_node *map, const sup_node *source) {
    if (source->kind == SUP_NODE_SCALAR || source->kind == SUP_NODE_NULL)
        return sup_fail_at(r->context, source->position,
                           "'<<' merges a map; give a map or an alias of one");
    for (size_t i = 0; i < source->count; i++) {
        sup_node *item = source->items[i];
        if (source->kind == SUP_NODE_LIST && !merge_keys(r, map, item))
            return false;
        if (source->kind == SUP_NODE_LIST || sup_node_get(map, item->key))
            continue;
        if (!has_room(r, map, source->position))
            return false;
        sup_node_append(map, item);
    }
    return true;
}

static bool read_pairs(reader *r, sup_node *map, size_t depth) {
    sup_node *merged = sup_node_create(r->arena, SUP_NODE_LIST, map->position);
    sup_node *value = NULL;
    for (size_t end = 0; advance(r); end = r->event.end_mark.index) {
        if (r->event.type == YAML_MAPPING_END_EVENT)
            return merge_keys(r, map, merged);
        const char *split = split_number(r, value, end);
        sup_position previous = value ? value->position : map->position;
        sup_node *key = read_node(r, depth + 1);
        value = key && advance(r) ? read_node(r, depth + 1) : NULL;
        if (!value || !has_room(r, map, key->position))
            return false;
        if (split && value->kind == SUP_NODE_NULL)
            return sup_fail_at(r->context, previous, "'%.80s' has a decimal comma; write a point",
                               split);
        if (!key->text)
            return sup_fail_at(r->context, key->position, "a key is a list or a map; write a word");
        if (!key->quoted && strcmp(key->text, "<<") == 0) {
            sup_node_append(merged, value);
            continue;
        }
        const sup_node *first = sup_node_get(map, key->text);
        if (first)
            return sup_fail_at(r->context, key->position,
                               "'%s' is given twice, first at %s; keep one", key->text,
                               sup_position_text(r->arena, first->key_position));
        value->key_position = key->position;
        sup_node_put(map, key->text, value);
    }
    return false;
}

// [0,5, 1] is a valid list, so it gets only a note. [0,5,1] and [1,0,0, 0,1,0] get none.
static bool read_items(reader *r, sup_node *list, size_t depth) {
    const char *first = NULL;
    bool touched = false, has_run = false;
    sup_node *item = NULL;
    for (size_t end = 0; advance(r); end = r->event.end_mark.index) {
        if (r->event.type == YAML_SEQUENCE_END_EVENT) {
            if (first && !has_run && list->count > 2)
                sup_note(
                    r->context,
                    "%s: '%.80s' is read as two numbers; if that is a decimal comma, write a point",
                    sup_position_text(r->arena, list->position), first);
            return true;
        }
        bool touches = item && r->event.start_mark.index == end + 1;
        has_run = has_run || (touches && touched);
        touched = touches;
        first = first ? first : split_number(r, item, end);
        item = read_node(r, depth + 1);
        if (!item)
            return false;
        sup_node_append(list, item);
    }
    return false;
}

static sup_node *read_scalar(reader *r, sup_position position) {
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL"};
    sup_node *node = sup_node_scalar(r->arena, (const char *)r->event.data.scalar.value, position);
    node->quoted = r->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    for (size_t i = 0; i < SUP_COUNT(nulls); i++)
        if (!node->quoted && strcmp(node->text, nulls[i]) == 0)
            node->kind = SUP_NODE_NULL;
    return node;
}

static sup_node *read_node(reader *r, size_t depth) {
    const yaml_event_t *event = &r->event;
    sup_position position = position_of(r, event->start_mark);
    // Every event that starts a node has its anchor as the first member of its data.
    const char *name = (const char *)event->data.alias.anchor;
    const sup_node *target =
        event->type == YAML_ALIAS_EVENT ? sup_node_get(r->anchors, name) : NULL;
    size_t deepest = depth;
    size_t added = target ? measure(target, depth, &deepest) : 1;
    r->nodes += added;
    r->copied += target ? added : 0;
    if (deepest > MOST_DEPTH || r->nodes > MOST_NODES || r->copied > MOST_COPIED) {
        sup_fail_at(r->context, position,
                    "the file is too large once expanded; keep it to %d levels and %d values, at "
                    "most %d of them from aliases",
                    MOST_DEPTH, MOST_NODES, MOST_COPIED);
        return NULL;
    }
    if (event->type == YAML_ALIAS_EVENT) {
        if (!target)
            sup_fail_at(r->context, position, "'*%s' refers to nothing; define '&%s' above it",
                        name, name);
        return target ? sup_node_copy(r->arena, target) : NULL;
    }
    const char *anchor = name ? sup_format(r->arena, "%s", name) : NULL;
    bool is_map = event->type == YAML_MAPPING_START_EVENT;
    sup_node *node =
        event->type == YAML_SCALAR_EVENT
            ? read_scalar(r, position)
            : sup_node_create(r->arena, is_map ? SUP_NODE_MAP : SUP_NODE_LIST, position);
    if (!node->text && !(is_map ? read_pairs(r, node, depth) : read_items(r, node, depth)))
        return NULL;
    if (anchor && !has_room(r, r->anchors, position))
        return NULL;
    if (anchor)
        sup_node_put(r->anchors, anchor, sup_copy(r->arena, node, 1, sizeof *node));
    return node;
}

// Empty documents, as after a closing `---`, do not count.
static sup_node *read_document(reader *r) {
    sup_node *root = sup_node_create(r->arena, SUP_NODE_NULL, position_of(r, (yaml_mark_t){0}));
    while (advance(r)) {
        if (r->event.type == YAML_STREAM_END_EVENT)
            return root;
        if (r->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        sup_node *next = advance(r) ? read_node(r, 0) : NULL;
        if (!next)
            return NULL;
        if (next->kind != SUP_NODE_NULL && root->kind != SUP_NODE_NULL) {
            sup_fail_at(r->context, next->position,
                        "a second YAML document starts here; keep one to a file");
            return NULL;
        }
        root = next->kind == SUP_NODE_NULL ? root : next;
    }
    return NULL;
}

static void reader_release(void *memory) {
    reader *r = memory;
    yaml_event_delete(&r->event);
    yaml_parser_delete(&r->parser);
}

sup_node *sup_yaml_parse(sup_context *context, sup_arena *arena, sup_bytes text,
                         sup_position origin) {
    sup_arena *scratch = sup_arena_create(arena);
    reader *r = SUP_NEW(scratch, reader, 1);
    *r = (reader){context, arena, text, origin,
                  .anchors = sup_node_create(scratch, SUP_NODE_MAP, origin)};
    sup_arena_defer(scratch, reader_release, r);
    sup_node *root = NULL;
    if (yaml_parser_initialize(&r->parser)) {
        yaml_parser_set_input_string(&r->parser, text.data, text.size);
        root = read_document(r);
    } else {
        sup_fail(context, SUP_FAILED, "out of memory");
    }
    sup_arena_destroy(scratch);
    return root;
}

// Text pasted from a web page has no-break spaces where spaces were meant, and DOS editors end a
// file with Ctrl-Z.
static sup_bytes tidy(sup_arena *arena, sup_bytes text) {
    const char *in = text.data;
    char *out = SUP_NEW(arena, char, text.size + 1);
    size_t n = 0;
    for (size_t i = 0; i < text.size; i++) {
        bool no_break = i + 1 < text.size && memcmp(in + i, "\u00A0", 2) == 0;
        out[n++] = (char)(no_break ? ' ' : in[i]);
        i += no_break;
    }
    return (sup_bytes){out, n > 0 && out[n - 1] == '\x1A' ? n - 1 : n};
}

sup_node *sup_yaml_read(sup_context *context, sup_arena *arena, const char *path) {
    sup_bytes content;
    if (!sup_file_read_within(context, arena, path, MOST_MEGABYTES, &content))
        return NULL;
    if (!sup_bytes_are_unicode(content))
        sup_note(context,
                 "%s is not UTF-8, so it is read as Windows-1252; if its names look wrong, save it "
                 "as UTF-8",
                 path);
    sup_position origin = {sup_format(arena, "%s", path), sup_path_folder(arena, path), 1, 1};
    return sup_yaml_parse(context, arena, tidy(arena, sup_bytes_decode(arena, content)), origin);
}
