// Builds, simplifies and differentiates the graph of a formula.
#include "math/formula_graph.h"

#include <xxhash.h>

enum { SLOTS = 2 * SUP_GRAPH_NODES, MOST_WHOLE_POWER = 1024 };

static int intern(sup_graph *graph, sup_graph_node node) {
    const double key[] = {node.operation, node.a, node.b, node.value};
    size_t slot = XXH3_64bits(key, sizeof key) % SLOTS;
    for (; graph->slots[slot]; slot = (slot + 1) % SLOTS) {
        const sup_graph_node *old = &graph->nodes[graph->slots[slot] - 1];
        if (old->operation == node.operation && old->a == node.a && old->b == node.b &&
            old->value == node.value)
            return graph->slots[slot] - 1;
    }
    if (graph->count == SUP_GRAPH_NODES) {
        graph->full = true;
        return SUP_ZERO;
    }
    SUP_PUSH(graph->arena, graph->nodes, graph->count, node);
    graph->slots[slot] = (uint16_t)graph->count;
    return (int)graph->count - 1;
}

int sup_graph_number(sup_graph *graph, double value) {
    return intern(graph, (sup_graph_node){SUP_OP_NUMBER, .value = value == 0 ? 0 : value});
}

int sup_graph_variable(sup_graph *graph, int variable) {
    return intern(graph, (sup_graph_node){SUP_OP_VARIABLE, .value = variable});
}

sup_graph sup_graph_create(sup_arena *arena) {
    sup_graph graph = {arena, .slots = SUP_NEW(arena, uint16_t, SLOTS)};
    sup_graph_number(&graph, 0);
    sup_graph_number(&graph, 1);
    return graph;
}

#define OF(operation, a, b) sup_graph_apply(graph, SUP_OP_##operation, a, b)

static int fold(sup_graph *graph, sup_operation operation, double a, double b) {
    double x[SUP_BLOCK], y[SUP_BLOCK], out[SUP_BLOCK];
    for (int p = 0; p < SUP_BLOCK; p++) {
        x[p] = a;
        y[p] = b;
    }
    sup_operation_apply(operation, x, y, out);
    return sup_graph_number(graph, out[0]);
}

static int whole_power(sup_graph *graph, int base, int power) {
    if (power < 0)
        return OF(DIV, SUP_ONE, whole_power(graph, base, -power));
    if (power == 0)
        return SUP_ONE;
    int half = whole_power(graph, base, power / 2), even = OF(MUL, half, half);
    return power % 2 ? OF(MUL, even, base) : even;
}

int sup_graph_apply(sup_graph *graph, sup_operation operation, int a, int b) {
    sup_graph_node x = graph->nodes[a], y = graph->nodes[b];
    bool x_known = x.operation == SUP_OP_NUMBER, y_known = y.operation == SUP_OP_NUMBER;
    if (operation == SUP_OP_POW && y_known && y.value == floor(y.value) &&
        fabs(y.value) <= MOST_WHOLE_POWER)
        return whole_power(graph, a, (int)y.value);
    if (operation == SUP_OP_POW && y_known && y.value == 0.5)
        return OF(SQRT, a, SUP_ZERO);
    if (x_known && y_known)
        return fold(graph, operation, x.value, y.value);
    if (operation == SUP_OP_DIV && y_known)
        return OF(MUL, a, sup_graph_number(graph, 1 / y.value));
    if (operation == SUP_OP_CHAIN && (x_known || y_known))
        return OF(MUL, a, b);
    if ((operation == SUP_OP_ADD || operation == SUP_OP_MUL) && a < b)
        return sup_graph_apply(graph, operation, b, a);
    if (operation == SUP_OP_MUL && b == SUP_ZERO)
        return SUP_ZERO;
    if ((operation == SUP_OP_MUL && b == SUP_ONE) ||
        ((operation == SUP_OP_ADD || operation == SUP_OP_SUB) && b == SUP_ZERO))
        return a;
    return intern(graph, (sup_graph_node){operation, a, b});
}

// The derivative of node f, a function of one argument, by that argument.
static int slope(sup_graph *graph, int f) {
    int a = graph->nodes[f].a;
    switch (graph->nodes[f].operation) {
    case SUP_OP_ABS:
        return OF(SUB, SUP_ONE, OF(MUL, sup_graph_number(graph, 2), OF(ABOVE, SUP_ZERO, a)));
    case SUP_OP_SQRT:
        return OF(DIV, sup_graph_number(graph, 0.5), f);
    case SUP_OP_LOG:
        return OF(DIV, SUP_ONE, a);
    case SUP_OP_SIN:
        return OF(COS, a, SUP_ZERO);
    case SUP_OP_COS:
        return OF(SUB, SUP_ZERO, OF(SIN, a, SUP_ZERO));
    case SUP_OP_TAN:
        return OF(ADD, SUP_ONE, OF(MUL, f, f));
    case SUP_OP_ASIN:
    case SUP_OP_ACOS:
        return OF(DIV, sup_graph_number(graph, graph->nodes[f].operation == SUP_OP_ASIN ? 1 : -1),
                  OF(SQRT, OF(SUB, SUP_ONE, OF(MUL, a, a)), SUP_ZERO));
    case SUP_OP_ATAN:
        return OF(DIV, SUP_ONE, OF(ADD, SUP_ONE, OF(MUL, a, a)));
    case SUP_OP_SINH:
        return OF(COSH, a, SUP_ZERO);
    case SUP_OP_COSH:
        return OF(SINH, a, SUP_ZERO);
    case SUP_OP_TANH:
        return OF(SUB, SUP_ONE, OF(MUL, f, f));
    case SUP_OP_EXP:
        return f;
    default:
        return SUP_ZERO;
    }
}

static int choose(sup_graph *graph, int condition, int yes, int no) {
    return OF(ADD, OF(CHAIN, yes, condition), OF(CHAIN, no, OF(SUB, SUP_ONE, condition)));
}

// The change of node f, given those of its operands.
static int change(sup_graph *graph, int f, int da, int db) {
    int a = graph->nodes[f].a, b = graph->nodes[f].b;
    switch (graph->nodes[f].operation) {
    case SUP_OP_ADD:
        return OF(ADD, da, db);
    case SUP_OP_SUB:
        return OF(SUB, da, db);
    case SUP_OP_MUL:
        return OF(ADD, OF(MUL, da, b), OF(MUL, a, db));
    case SUP_OP_CHAIN:
        return OF(ADD, OF(CHAIN, da, b), OF(CHAIN, a, db));
    case SUP_OP_DIV:
        return OF(CHAIN, OF(DIV, SUP_ONE, b), OF(SUB, da, OF(CHAIN, f, db)));
    case SUP_OP_MIN:
        return choose(graph, OF(ABOVE, a, b), db, da);
    case SUP_OP_MAX:
        return choose(graph, OF(ABOVE, a, b), da, db);
    case SUP_OP_POW: // from f itself, since a power is slow
        return OF(ADD, OF(CHAIN, OF(MUL, b, OF(CHAIN, OF(DIV, SUP_ONE, a), f)), da),
                  OF(CHAIN, OF(CHAIN, OF(LOG, a, SUP_ZERO), f), db));
    case SUP_OP_ATAN2:
        return OF(DIV, OF(SUB, OF(MUL, b, da), OF(MUL, a, db)),
                  OF(ADD, OF(MUL, a, a), OF(MUL, b, b)));
    default:
        return OF(CHAIN, slope(graph, f), da);
    }
}

int *sup_graph_last_uses(const sup_graph *graph, const int *roots, size_t count) {
    int *last = SUP_NEW(graph->arena, int, graph->count);
    for (size_t k = 0; k < count; k++)
        last[roots[k]] = SUP_GRAPH_NODES;
    for (int n = (int)graph->count - 1; n > 0; n--) {
        const int operands[] = {graph->nodes[n].a, graph->nodes[n].b};
        for (int k = 0; k < 2 && last[n]; k++)
            last[operands[k]] = last[operands[k]] ? last[operands[k]] : n;
    }
    return last;
}

int sup_graph_derive(sup_graph *graph, int root, int variable) {
    const int *needed = sup_graph_last_uses(graph, &root, 1);
    int *d = SUP_NEW(graph->arena, int, (size_t)root + 1);
    for (int n = 0; n <= root; n++) {
        sup_graph_node node = graph->nodes[n];
        if (node.operation == SUP_OP_VARIABLE)
            d[n] = node.value == variable ? SUP_ONE : SUP_ZERO;
        else if (needed[n] && (d[node.a] != SUP_ZERO || d[node.b] != SUP_ZERO))
            d[n] = change(graph, n, d[node.a], d[node.b]);
    }
    return d[root];
}
