// A formula as a graph in which no node occurs twice, and operands come before their users.
#ifndef SUP_MATH_FORMULA_GRAPH_H
#define SUP_MATH_FORMULA_GRAPH_H

#include "math/formula.h"

// CHAIN is a product that is 0 where b is, even if a is not finite. So what is constant, as
// max(x, 0) for negative x, stays so under a function that is infinitely steep there.
#define SUP_OPERATIONS(X)                                                                          \
    X(ADD, (a + b))                                                                                \
    X(SUB, (a - b))                                                                                \
    X(MUL, (a * b))                                                                                \
    X(DIV, (a / b))                                                                                \
    X(CHAIN, (b == 0 ? 0 : a * b))                                                                 \
    X(ABOVE, (a > b ? 1.0 : 0.0))                                                                  \
    X(MIN, (a < b || isnan(a) ? a : b))                                                            \
    X(MAX, (a > b || isnan(a) ? a : b))                                                            \
    X(POW, pow(a, b))                                                                              \
    X(ATAN2, atan2(a, b))                                                                          \
    X(ABS, fabs(a))                                                                                \
    X(SQRT, sqrt(a))                                                                               \
    X(LOG, log(a))                                                                                 \
    X(EXP, exp(a))                                                                                 \
    X(SIN, sin(a))                                                                                 \
    X(COS, cos(a))                                                                                 \
    X(TAN, tan(a))                                                                                 \
    X(ASIN, asin(a))                                                                               \
    X(ACOS, acos(a))                                                                               \
    X(ATAN, atan(a))                                                                               \
    X(SINH, sinh(a))                                                                               \
    X(COSH, cosh(a))                                                                               \
    X(TANH, tanh(a))

#define SUP_OPERATION_NAME(name, value) SUP_OP_##name,
typedef enum sup_operation {
    SUP_OP_NUMBER,
    SUP_OP_VARIABLE,
    SUP_OPERATIONS(SUP_OPERATION_NAME)
} sup_operation;

// out = operation(a, b) for a block.
void sup_operation_apply(sup_operation operation, const double *restrict a,
                         const double *restrict b, double *restrict out);

// `same` tells that a and b are one number, so that their product is a square.
sup_limits sup_operation_range(sup_operation operation, sup_limits a, sup_limits b, bool same);

// The first nodes are the numbers 0 and 1. A function of one argument has 0 for its second.
enum { SUP_ZERO, SUP_ONE, SUP_GRAPH_NODES = 16384 };

typedef struct sup_graph_node {
    sup_operation operation;
    int a, b;
    double value; // of a number; or which variable it is
} sup_graph_node;

typedef struct sup_graph {
    sup_arena *arena;
    sup_graph_node *nodes;
    size_t count;
    uint16_t *slots; // a hash table of nodes, counted from 1
    bool full;       // a node did not fit, so the graph is wrong
} sup_graph;

sup_graph sup_graph_create(sup_arena *arena);
int sup_graph_number(sup_graph *graph, double value);
int sup_graph_variable(sup_graph *graph, int variable);
// The node for operation(a, b), with numbers folded and whole powers multiplied out.
int sup_graph_apply(sup_graph *graph, sup_operation operation, int a, int b);
int sup_graph_derive(sup_graph *graph, int root, int variable);
// For each node, the last that needs it on the way to the roots: 0 for none, and SUP_GRAPH_NODES
// for a root.
int *sup_graph_last_uses(const sup_graph *graph, const int *roots, size_t count);

// The node of a text, or -1 after a failure. The message is in the graph's arena.
int sup_graph_parse(sup_graph *graph, const char *text, sup_formula_scope scope,
                    sup_formula_error *error);

#endif
