// Lays a formula and its derivatives out as tapes of operations on blocks, and runs them.
#include <string.h>

#include "math/formula_graph.h"

// As in algebra.h: these let GCC call glibc's vector functions.
#if defined(__x86_64__) && defined(__GLIBC__) && __GLIBC_MINOR__ >= 35 && !defined(__clang__) &&   \
    !defined(__SANITIZE_ADDRESS__)
__attribute__((simd("notinbranch"))) double sin(double), cos(double), tan(double), asin(double),
    acos(double), atan(double), sinh(double), cosh(double), tanh(double), atan2(double, double);
#endif

enum {
    REGISTERS = 1024, // blocks, on the stack
    MOST_RESULTS = 1 + SUP_FORMULA_VARIABLES * (SUP_FORMULA_VARIABLES + 3) / 2
};

typedef struct place {
    enum { IN_REGISTERS, IN_NUMBERS, IN_VARIABLES } bank;
    int index;
} place;

typedef struct instruction {
    sup_operation operation;
    place a, b;
    int out;
} instruction;

typedef struct tape {
    instruction *instructions;
    size_t count;
    double *numbers;             // a block of each
    place results[MOST_RESULTS]; // the value, the gradient, the Hessian's lower triangle
} tape;

struct sup_formula {
    int variables;
    tape tapes[3]; // by the order of the highest derivative
};

#define LOOP(name, value)                                                                          \
    case SUP_OP_##name:                                                                            \
        for (int p = 0; p < SUP_BLOCK; p++) {                                                      \
            __attribute__((unused)) const double a = x[p], b = y[p];                               \
            out[p] = value;                                                                        \
        }                                                                                          \
        break;

SUP_VECTORISED static void apply(sup_operation operation, const double *restrict x,
                                 const double *restrict y, double *restrict out) {
    switch (operation) {
        SUP_OPERATIONS(LOOP)
    default:
        break;
    }
}

void sup_operation_apply(sup_operation operation, const double *restrict a,
                         const double *restrict b, double *restrict out) {
    apply(operation, a, b, out);
}

// False if the registers run out.
static bool record(sup_arena *arena, const sup_graph *graph, const int *roots, size_t count,
                   tape *t) {
    const int *last = sup_graph_last_uses(graph, roots, count);
    place *places = SUP_NEW(graph->arena, place, graph->count);
    int spare[REGISTERS], spares = 0, registers = 0;
    size_t filled = 0;
    for (int n = 0; n < (int)graph->count; n++) {
        sup_graph_node node = graph->nodes[n];
        if (!last[n])
            continue;
        if (node.operation == SUP_OP_VARIABLE) {
            places[n] = (place){IN_VARIABLES, (int)node.value};
        } else if (node.operation == SUP_OP_NUMBER) {
            places[n] = (place){IN_NUMBERS, (int)(filled / SUP_BLOCK)};
            for (int p = 0; p < SUP_BLOCK; p++)
                SUP_PUSH(arena, t->numbers, filled, node.value);
        } else {
            if (!spares && registers == REGISTERS)
                return false;
            places[n] = (place){IN_REGISTERS, spares ? spare[--spares] : registers++};
            instruction next = {node.operation, places[node.a], places[node.b], places[n].index};
            SUP_PUSH(arena, t->instructions, t->count, next);
            if (next.a.bank == IN_REGISTERS && last[node.a] == n)
                spare[spares++] = next.a.index;
            if (next.b.bank == IN_REGISTERS && last[node.b] == n && node.b != node.a)
                spare[spares++] = next.b.index;
        }
    }
    for (size_t k = 0; k < count; k++)
        t->results[k] = places[roots[k]];
    return true;
}

static const sup_formula *lay_out(sup_arena *arena, sup_graph *graph, int root, int variables) {
    sup_formula *formula = SUP_NEW(arena, sup_formula, 1);
    formula->variables = variables;
    int roots[MOST_RESULTS] = {root};
    size_t count = 1;
    for (int i = 0; i < variables; i++)
        roots[count++] = sup_graph_derive(graph, root, i);
    for (int i = 0; i < variables; i++)
        for (int j = 0; j <= i; j++)
            roots[count++] = sup_graph_derive(graph, roots[1 + i], j);
    const size_t counts[] = {1, 1 + (size_t)variables, count};
    for (int order = 0; order < 3; order++)
        if (graph->full || !record(arena, graph, roots, counts[order], &formula->tapes[order]))
            return NULL;
    return formula;
}

const sup_formula *sup_formula_compile(sup_arena *arena, const char *text, sup_formula_scope scope,
                                       sup_formula_error *error) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_graph graph = sup_graph_create(scratch);
    *error = (sup_formula_error){NULL, "as a whole: with its derivatives it takes too many "
                                       "operations; use fewer terms"};
    int root = sup_graph_parse(&graph, text, scope, error);
    const sup_formula *formula = root < 0 ? NULL : lay_out(arena, &graph, root, scope.variables);
    error->message = formula ? NULL : sup_format(arena, "%s", error->message);
    sup_arena_destroy(scratch);
    return formula;
}

static const double *find(const double *const *banks, place at) {
    return banks[at.bank] + (size_t)at.index * SUP_BLOCK;
}

void sup_formula_evaluate(const sup_formula *formula, const double (*x)[SUP_BLOCK], double *value,
                          double (*first)[SUP_BLOCK],
                          double (*second)[SUP_FORMULA_VARIABLES][SUP_BLOCK]) {
    const tape *t = &formula->tapes[second ? 2 : first != NULL];
    _Alignas(64) double registers[REGISTERS * SUP_BLOCK];
    const double *const banks[] = {registers, t->numbers, (const double *)x};
    for (size_t k = 0; k < t->count; k++) {
        const instruction *next = &t->instructions[k];
        apply(next->operation, find(banks, next->a), find(banks, next->b),
              registers + (size_t)next->out * SUP_BLOCK);
    }
    const place *result = t->results;
    memcpy(value, find(banks, *result++), sizeof *x);
    for (int i = 0; first && i < formula->variables; i++)
        memcpy(first[i], find(banks, *result++), sizeof *x);
    for (int i = 0; second && i < formula->variables; i++)
        for (int j = 0; j <= i; j++, result++) {
            memcpy(second[i][j], find(banks, *result), sizeof *x);
            memcpy(second[j][i], find(banks, *result), sizeof *x);
        }
}

#define ONE(name, value)                                                                           \
    case SUP_OP_##name:                                                                            \
        return value;

static double apply_one(sup_operation operation, double a, double b) {
    switch (operation) {
        SUP_OPERATIONS(ONE)
    default:
        return NAN;
    }
}

static double number_at(const tape *t, const double *registers, const double *x, place at) {
    return at.bank == IN_NUMBERS ? t->numbers[(size_t)at.index * SUP_BLOCK]
                                 : (at.bank == IN_REGISTERS ? registers : x)[at.index];
}

double sup_formula_at(const sup_formula *formula, const double *x, double *first) {
    const tape *t = &formula->tapes[first != NULL];
    double registers[REGISTERS];
    for (const instruction *next = t->instructions; next < t->instructions + t->count; next++)
        registers[next->out] = apply_one(next->operation, number_at(t, registers, x, next->a),
                                         number_at(t, registers, x, next->b));
    for (int i = 0; first && i < formula->variables; i++)
        first[i] = number_at(t, registers, x, t->results[1 + i]);
    return number_at(t, registers, x, t->results[0]);
}

static sup_limits range_at(const tape *t, const sup_limits *registers, const sup_limits *x,
                           place at) {
    if (at.bank != IN_NUMBERS)
        return (at.bank == IN_REGISTERS ? registers : x)[at.index];
    double number = t->numbers[(size_t)at.index * SUP_BLOCK];
    return (sup_limits){number, number};
}

// The ranges of the value and of the gradient, which are whole where the formula may jump.
static sup_limits ranges_of(const sup_formula *formula, const sup_limits *x, sup_limits *slopes) {
    const tape *t = &formula->tapes[1];
    sup_limits registers[REGISTERS];
    bool jumps = false;
    for (const instruction *next = t->instructions; next < t->instructions + t->count; next++) {
        sup_limits out = sup_operation_range(
            next->operation, range_at(t, registers, x, next->a), range_at(t, registers, x, next->b),
            next->a.bank == next->b.bank && next->a.index == next->b.index);
        jumps = jumps || (next->operation == SUP_OP_ATAN2 && out.high - out.low > SUP_PI);
        registers[next->out] = out;
    }
    for (int i = 0; i < formula->variables; i++)
        slopes[i] = jumps ? (sup_limits){-INFINITY, INFINITY}
                          : range_at(t, registers, x, t->results[1 + i]);
    return range_at(t, registers, x, t->results[0]);
}

// Terms that cancel make the plain range wide. The mean value theorem then gives a narrower one.
sup_limits sup_formula_range(const sup_formula *formula, const sup_limits *x) {
    sup_limits slopes[SUP_FORMULA_VARIABLES], plain = ranges_of(formula, x, slopes);
    double middle[SUP_FORMULA_VARIABLES], change = 0;
    for (int i = 0; i < formula->variables; i++) {
        middle[i] = (x[i].low + x[i].high) / 2;
        change += sup_max(fabs(slopes[i].low), fabs(slopes[i].high)) * (x[i].high - middle[i]);
    }
    double value = sup_formula_at(formula, middle, NULL);
    change += 1e-14 * (change + fabs(value));
    return isfinite(change) ? (sup_limits){sup_max(plain.low, value - change),
                                           sup_min(plain.high, value + change)}
                            : plain;
}
