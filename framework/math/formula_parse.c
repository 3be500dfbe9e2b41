// Reads a formula into its graph, by recursive descent. A function that returns a node returns -1
// after a failure.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "math/formula_graph.h"
#include "math/formula_text.h"

typedef struct function {
    const char *name;
    sup_operation operation;
    enum { MANY, ONE, TWO } arguments;
} function;

static const function functions[] = {
    {"sqrt", SUP_OP_SQRT, ONE}, {"log", SUP_OP_LOG, ONE},   {"ln", SUP_OP_LOG, ONE},
    {"exp", SUP_OP_EXP, ONE},   {"pow", SUP_OP_POW, TWO},   {"abs", SUP_OP_ABS, ONE},
    {"min", SUP_OP_MIN, MANY},  {"max", SUP_OP_MAX, MANY},  {"sin", SUP_OP_SIN, ONE},
    {"cos", SUP_OP_COS, ONE},   {"tan", SUP_OP_TAN, ONE},   {"asin", SUP_OP_ASIN, ONE},
    {"acos", SUP_OP_ACOS, ONE}, {"atan", SUP_OP_ATAN, ONE}, {"atan2", SUP_OP_ATAN2, TWO},
    {"sinh", SUP_OP_SINH, ONE}, {"cosh", SUP_OP_COSH, ONE}, {"tanh", SUP_OP_TANH, ONE}};

enum { BEING_READ = -1 };

typedef struct parser {
    sup_graph *graph;
    sup_formula_scope scope;
    int *meanings; // the node of each name that has been read, counted from 1
    int depth;
    sup_formula_error *error;
    const sup_formula_name *within;
    sup_formula_text text;
    const char *c; // the next character that is no space
} parser;

static const function *find_function(const char *name) {
    for (size_t k = 0; k < SUP_COUNT(functions); k++)
        if (sup_string_equal(functions[k].name, name))
            return &functions[k];
    return NULL;
}

bool sup_formula_reserves(const char *name) {
    return find_function(name) || sup_string_equal(name, "pi");
}

static int fail(const parser *p, const char *at, const char *message) {
    sup_arena *arena = p->graph->arena;
    *p->error = (sup_formula_error){
        p->within,
        sup_format(arena, "%s: %s", sup_formula_text_place(arena, &p->text, at), message)};
    return -1;
}
#define FAIL(p, at, ...) fail(p, at, sup_format((p)->graph->arena, __VA_ARGS__))

static void advance(parser *p, size_t length) { p->c += length + strspn(p->c + length, " \t\r\n"); }

static bool accept(parser *p, const char *token) {
    bool found = strncmp(p->c, token, strlen(token)) == 0;
    if (found)
        advance(p, strlen(token));
    return found;
}

static bool is_among(char c, const char *set) { return c && strchr(set, c); }

static int combine(const parser *p, sup_operation operation, int a, int b) {
    return a < 0 || b < 0 ? -1 : sup_graph_apply(p->graph, operation, a, b);
}

// For what stands where an operator should.
static int fail_unexpected(const parser *p) {
    static const char *const advice[][2] = {
        {")]}", "this bracket closes nothing; remove it, or open one before it"},
        {",", "a comma only parts a function's arguments; write decimals with a point, as 0.5"},
        {"=", "a formula has no '='; write only its right side"},
        {"|", "bars are not understood; write abs(x)"},
        {"<>", "there are no comparisons; write max(x, 0) for the positive part of x"},
        {"#", "a formula cannot hold a comment; put it on a line above the key"},
        {"\\", "LaTeX is not understood; write as in mu/2*(x - 3)^2"}};
    for (size_t k = 0; k < SUP_COUNT(advice); k++)
        if (is_among(*p->c, advice[k][0]))
            return fail(p, p->c, advice[k][1]);
    if (isalnum((unsigned char)*p->c) || is_among(*p->c, "([{._"))
        return fail(p, p->c, "an operator is missing before this; write '*' for a product");
    return fail(p, p->c,
                "this character is not understood; write in ASCII, with + - * / ^, brackets, "
                "names, and functions such as sqrt(x)");
}

static int read_sum(parser *p);
static int read_signed(parser *p);

static int read_text(parser *p, const char *typed, const sup_formula_name *within) {
    sup_formula_text text = sup_formula_text_read(p->graph->arena, typed);
    parser inner = {p->graph, p->scope, p->meanings, p->depth, p->error, within, text, text.plain};
    if (text.characters > SUP_FORMULA_LENGTH)
        return FAIL(&inner, inner.c, "it has over %d characters; give its parts names",
                    SUP_FORMULA_LENGTH);
    advance(&inner, 0);
    int node = read_sum(&inner);
    return node >= 0 && *inner.c ? fail_unexpected(&inner) : node;
}

static int close_bracket(parser *p, const char *opening, int node) {
    const char *closing = *opening == '(' ? ")" : *opening == '[' ? "]" : "}";
    if (node < 0 || accept(p, closing))
        return node;
    if (!*p->c)
        return FAIL(p, opening, "this bracket is never closed; add '%s'", closing);
    if (is_among(*p->c, ")]}"))
        return FAIL(p, p->c, "this bracket does not match the '%c' that is open; write '%s'",
                    *opening, closing);
    return fail_unexpected(p);
}

static int read_call(parser *p, const char *at, const function *f) {
    const char *opening = p->c;
    if (!is_among(*opening, "([{"))
        return FAIL(p, at, "'%s' is a function; write %s(x), and its square as %s(x)^2", f->name,
                    f->name, f->name);
    advance(p, 1);
    int node = read_sum(p), count = 1;
    for (; node >= 0 && accept(p, ","); count++)
        node = combine(p, f->operation, node, read_sum(p));
    node = close_bracket(p, opening, node);
    if (node >= 0 && (f->arguments == MANY ? count < 2 : count != (int)f->arguments))
        return FAIL(p, at, "'%s' has %d argument%s; give it %s", f->name, count,
                    count == 1 ? "" : "s",
                    (const char *[]){"two or more", "one", "two"}[f->arguments]);
    return f->arguments == ONE ? combine(p, f->operation, node, SUP_ZERO) : node;
}

static int fail_unknown(const parser *p, const char *at, const char *name) {
    if (sup_string_equal(name, "e") && is_among(*p->c, "^*"))
        return fail(p, at, "unknown name 'e'; write exp(x) for e^x");
    bool is_call = *p->c == '(';
    sup_suggestions suggestions = sup_suggestions_create(p->graph->arena, name);
    for (size_t k = 0; is_call && k < SUP_COUNT(functions); k++)
        sup_suggestions_add(&suggestions, functions[k].name);
    for (size_t k = 0; !is_call && k < p->scope.count; k++)
        sup_suggestions_add(&suggestions, p->scope.names[k].name);
    // Short names are all near each other, so the nearest alone would often mislead.
    return FAIL(p, at, "unknown %s '%.60s'; %s%s%s", is_call ? "function" : "name", name,
                sup_suggestions_text(&suggestions), suggestions.nearest ? " There are " : "",
                suggestions.nearest ? suggestions.all.data : "");
}

static int read_name(parser *p) {
    const char *at = p->c,
               *name = sup_format(p->graph->arena, "%.*s", (int)sup_formula_name_length(at), at);
    advance(p, strlen(name));
    const function *f = find_function(name);
    if (f)
        return read_call(p, at, f);
    if (sup_string_equal(name, "pi"))
        return sup_graph_number(p->graph, SUP_PI);
    for (size_t k = 0; k < p->scope.count; k++) {
        sup_formula_name *known = &p->scope.names[k];
        if (!sup_string_equal(known->name, name))
            continue;
        known->used = true;
        if (k < (size_t)p->scope.variables)
            return sup_graph_variable(p->graph, (int)k);
        if (!known->text)
            return sup_graph_number(p->graph, known->value);
        if (p->meanings[k] == BEING_READ)
            return FAIL(p, at, "'%s' is defined by itself; define it by other names", name);
        if (!p->meanings[k]) {
            p->meanings[k] = BEING_READ;
            p->meanings[k] = read_text(p, known->text, known) + 1;
        }
        return p->meanings[k] - 1;
    }
    return fail_unknown(p, at, name);
}

static int read_number(parser *p) {
    // Cut short, so that strtod takes no hexadecimal.
    const char *digits =
        sup_format(p->graph->arena, "%.*s", (int)strspn(p->c, "0123456789.eE+-"), p->c);
    char *end = NULL;
    double value = strtod(digits, &end);
    if (end == digits || *end == '.' || !isfinite(value))
        return fail(p, p->c, "this is no finite number; write as in 2, 0.5 or 1e-3");
    advance(p, (size_t)(end - digits));
    return sup_graph_number(p->graph, value);
}

static int read_operand(parser *p) {
    const char *at = p->c;
    if (is_among(*at, "([{")) {
        advance(p, 1);
        return close_bracket(p, at, read_sum(p));
    }
    if (is_among(*at, "0123456789."))
        return read_number(p);
    if (sup_formula_name_length(at))
        return read_name(p);
    if (*at && !is_among(*at, "*/^)]},"))
        return fail_unexpected(p);
    return fail(p, at, "something is missing; write a number, a name or an opening bracket");
}

// A power binds tighter than the sign before it, and from the right.
static int read_power(parser *p) {
    int base = read_operand(p);
    return base >= 0 && (accept(p, "^") || accept(p, "**"))
               ? combine(p, SUP_OP_POW, base, read_signed(p))
               : base;
}

// Every recursion passes through here.
static int read_signed(parser *p) {
    if (p->depth > SUP_FORMULA_DEPTH)
        return FAIL(p, p->c, "it nests over %d deep; write it flatter", SUP_FORMULA_DEPTH);
    p->depth++;
    int node = accept(p, "-")   ? combine(p, SUP_OP_SUB, SUP_ZERO, read_signed(p))
               : accept(p, "+") ? read_signed(p)
                                : read_power(p);
    p->depth--;
    return node;
}

static int read_product(parser *p) {
    int node = read_signed(p);
    while (node >= 0 && is_among(*p->c, "*/")) {
        sup_operation operation = *p->c == '*' ? SUP_OP_MUL : SUP_OP_DIV;
        advance(p, 1);
        node = combine(p, operation, node, read_signed(p));
    }
    return node;
}

static int read_sum(parser *p) {
    int node = read_product(p);
    while (node >= 0 && is_among(*p->c, "+-")) {
        sup_operation operation = *p->c == '+' ? SUP_OP_ADD : SUP_OP_SUB;
        advance(p, 1);
        node = combine(p, operation, node, read_product(p));
    }
    return node;
}

int sup_graph_parse(sup_graph *graph, const char *text, sup_formula_scope scope,
                    sup_formula_error *error) {
    parser p = {graph, scope, SUP_NEW(graph->arena, int, scope.count), .error = error};
    return read_text(&p, text, NULL);
}
