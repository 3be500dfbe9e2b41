// Formulas: their grammar, their derivatives and their refusals.
#include <string.h>

#include "core/random.h"
#include "math/formula.h"
#include "support/support.h"

typedef struct results {
    double value[SUP_BLOCK], first[3][SUP_BLOCK], second[3][SUP_FORMULA_VARIABLES][SUP_BLOCK];
} results;

static const sup_formula *compile(sup_arena *arena, const char *text, sup_formula_error *error) {
    sup_formula_name names[] = {
        {"x"}, {"y"}, {"z"}, {"mu", .value = 7}, {"r2", "x^2 + y^2"}, {"loop", "1 + loop"}};
    return sup_formula_compile(arena, text, (sup_formula_scope){names, SUP_COUNT(names), 3}, error);
}

static results evaluate(const char *text, const double (*x)[SUP_BLOCK]) {
    sup_formula_error error;
    const sup_formula *formula = compile(test_arena(), text, &error);
    cr_assert_not_null(formula, "%s: %s", text, error.message);
    results all, part;
    size_t allocations = sup_arena_allocations(test_arena());
    sup_formula_evaluate(formula, x, all.value, all.first, all.second);
    for (int order = 0; order < 2; order++) {
        sup_formula_evaluate(formula, x, part.value, order ? part.first : NULL, NULL);
        cr_assert_arr_eq(part.value, all.value, sizeof all.value);
    }
    cr_assert_arr_eq(part.first, all.first, sizeof all.first);
    cr_assert_eq(sup_arena_allocations(test_arena()), allocations);
    return all;
}

// At x = -2, y = 0.5, z = 3.
static results at_point(const char *text) {
    const double x[3][SUP_BLOCK] = {{-2}, {0.5}, {3}};
    return evaluate(text, x);
}

Test(formula, reads_what_people_type) {
    const struct {
        const char *text;
        double value;
    } cases[] = {{"-x^2", -4},
                 {"2^-1", 0.5},
                 {"2^3^2", 512},
                 {"x**3", -8},
                 {"x^-2*z", 0.75},
                 {"pow(x, 6/2)", -8},
                 {"x^0", 1},
                 {"1e-3 + .5 + 2. + 1E+1", 12.501},
                 {"1 - 2 - z", -4},
                 {"12/z/2*mu", 14},
                 {"z - -x + +1", 2},
                 {" [x +\n\t{y}] *\r\n2\n", -3},
                 {"r2*r2", 4.25 * 4.25},
                 {"μ × x² − z⁻¹·½ ÷ y", 28 - 1.0 / 3},
                 {"√(r₂)", sqrt(4.25)},
                 {"x¹⁰", 1024},
                 {"min(z, x, y) + 10*max(x, z, y)", 28},
                 {"abs(x)", 2},
                 {"cos(π)", -1},
                 {"ln(z) + log(z)", log(9)},
                 {"exp(x)", exp(-2)},
                 {"z^y", sqrt(3)},
                 {"sin(x)", sin(-2)},
                 {"tan(x)", tan(-2)},
                 {"asin(y)", SUP_PI / 6},
                 {"acos(y)", SUP_PI / 3},
                 {"atan(z)", atan(3)},
                 {"atan2(y, x)", atan2(0.5, -2)},
                 {"sinh(x)", sinh(-2)},
                 {"cosh(x)", cosh(2)},
                 {"tanh(x)", tanh(-2)}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++)
        test_near(at_point(cases[k].text).value[0], cases[k].value, 1e-13, cases[k].text, __FILE__,
                  __LINE__);
}

Test(formula, what_is_switched_off_has_no_derivatives_and_what_is_undefined_stays_so) {
    results off = at_point("max(x, 0)^2.5 + sqrt(max(x*z, 0)) + max(0, 1 - z)^1.5");
    EXPECT_NEAR(fabs(off.value[0]) + fabs(off.first[0][0]) + fabs(off.first[2][0]) +
                    fabs(off.second[0][0][0]) + fabs(off.second[2][0][0]),
                0, 0);
    const char *const undefined[] = {"max(log(x), 0)", "max(0, log(x))", "min(sqrt(x), 0)", "x^y"};
    for (size_t k = 0; k < SUP_COUNT(undefined); k++)
        cr_assert(isnan(at_point(undefined[k]).value[0]), "%s", undefined[k]);
}

// Each keeps its arguments A and B within its domain.
static const char *const forms[] = {"A + B",
                                    "A - B",
                                    "A*B",
                                    "A/(2 + B^2)",
                                    "-A^3",
                                    "(1 + A^2)^-2",
                                    "(1 + A^2)^1.3",
                                    "pow(2 + sin(A), B)",
                                    "sqrt(1 + A^2)",
                                    "log(1 + A^2)",
                                    "exp(sin(A))",
                                    "abs(A)",
                                    "min(A, B)",
                                    "max(A, B)",
                                    "sin(A)",
                                    "cos(A)",
                                    "tan(sin(A))",
                                    "asin(sin(A)/2)",
                                    "acos(cos(A)/2)",
                                    "atan(A)",
                                    "atan2(A, 2 + cos(B))",
                                    "sinh(sin(A))",
                                    "cosh(sin(A))",
                                    "tanh(A)"};

static void write_random(sup_text *text, sup_random *random, size_t form, int depth) {
    static const char *const leaves[] = {"x", "y", "z", "x*y", "y - z", "0.7"};
    sup_text_add(text, "(");
    if (depth == 0)
        sup_text_add(text, leaves[sup_random_next(random) % SUP_COUNT(leaves)]);
    for (const char *c = forms[form % SUP_COUNT(forms)]; depth && *c; c++)
        if (*c == 'A' || *c == 'B')
            write_random(text, random, sup_random_next(random), depth - 1);
        else
            sup_text_append(text, c, 1);
    sup_text_add(text, ")");
}

Test(formula, derivatives_of_random_formulas_match_differences) {
    const double h = 1e-6;
    sup_random random = sup_random_create(1, 0);
    for (size_t trial = 0; trial < 15 * SUP_COUNT(forms); trial++) {
        sup_text text = sup_text_create(test_arena());
        write_random(&text, &random, trial, 1 + (int)(trial / SUP_COUNT(forms) % 3));
        // Each group of seven points is a centre, and a step either way along each axis.
        double x[3][SUP_BLOCK];
        for (int i = 0; i < 3; i++)
            for (int p = 0; p < SUP_BLOCK; p++)
                x[i][p] = p % 7 ? x[i][p - p % 7] + h * ((p % 7 == 1 + i) - (p % 7 == 4 + i))
                                : 2 * sup_random_uniform(&random) - 1;
        results r = evaluate(text.data, x);
        for (int p = 0; p + 7 <= SUP_BLOCK; p += 7)
            for (int i = 0; i < 3; i++) {
                test_near(r.first[i][p], (r.value[p + 1 + i] - r.value[p + 4 + i]) / (2 * h),
                          1e-7 * (1 + fabs(r.first[i][p])), text.data, __FILE__, __LINE__);
                for (int j = 0; j < 3; j++)
                    test_near(r.second[i][j][p],
                              (r.first[j][p + 1 + i] - r.first[j][p + 4 + i]) / (2 * h),
                              1e-7 * (1 + fabs(r.second[i][j][p])), text.data, __FILE__, __LINE__);
            }
    }
}

static const char *refusal(const char *text) {
    sup_formula_error error;
    cr_assert_null(compile(test_arena(), text, &error), "%s", text);
    return error.message;
}

Test(formula, refusals_give_the_place_and_a_remedy) {
    const char *const cases[][2] = {
        {"2 mu", "at character 3, near 'mu': an operator is missing before this; write '*'"},
        {"mu(x)", "character 3, near '(x)': an operator is missing"},
        {"0x10", "an operator is missing"},
        {"μ*x +\n μ*Mu",
         "at line 2, character 4, near 'Mu': unknown name 'Mu'; did you mean 'mu'?"},
        {"sqr(x)", "unknown function 'sqr'; did you mean 'sqrt'?"},
        {"e^x", "write exp(x)"},
        {"x*(y + (z)", "character 3, near '(y + (z)': this bracket is never closed; add ')'"},
        {"x)", "closes nothing"},
        {"[x)", "write ']'"},
        {"x +", "at its end: something is missing"},
        {"", "something is missing"},
        {"x * / y", "character 5"},
        {"log x", "write log(x)"},
        {"log(x, 2)", "has 2 arguments; give it one"},
        {"max(x)", "has 1 argument; give it two or more"},
        {"0,5*x", "with a point"},
        {"1.2.3", "no finite number"},
        {"1e999", "no finite number"},
        {"|x|", "abs(x)"},
        {"x # why", "comment"},
        {"x ≤ 1", "near '≤ 1': this character is not understood"},
        {"loop", "'loop' is defined by itself"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++)
        test_contains(refusal(cases[k][0]), cases[k][1]);
}

static const char *repeat(const char *before, int count, const char *after) {
    sup_text text = sup_text_create(test_arena());
    for (int k = 0; k <= 2 * count; k++)
        sup_text_add(&text, k < count ? before : k == count ? "z" : after);
    return text.data;
}

Test(formula, limits_are_as_stated) {
    EXPECT_NEAR(at_point(repeat("(", SUP_FORMULA_DEPTH, ")")).value[0], 3, 0);
    test_contains(refusal(repeat("(", SUP_FORMULA_DEPTH + 1, ")")), "nests over 64");
    test_contains(refusal(repeat("-", 3000, "")), "nests over 64");
    test_contains(refusal(repeat("z^", 1500, "")), "nests over 64");
    EXPECT_NEAR(at_point(repeat("+z+", 1333, "")).value[0], 3 * 1334, 0);
    test_contains(refusal(repeat("z+", 2000, "")), "over 4000 characters");
    test_contains(refusal(repeat("x/y/z/", 600, "")), "too many operations");
}

Test(formula, random_strings_are_evaluated_or_refused) {
    static const char *const pieces[] = {
        "x",    "y",    "mu",     "r2", "loop", "2", "0", ".",    "e",    "1e308", "+",
        "-",    "*",    "/",      "^",  "(",    ")", "[", "}",    ",",    " ",     "\n",
        "max(", "log(", "atan2(", "²",  "⁻",    "μ", "₂", "\xE2", "\x80", "%s"};
    sup_random random = sup_random_create(2, 0);
    int accepted = 0;
    for (int trial = 0; trial < 20000; trial++) {
        sup_arena *arena = sup_arena_create(test_arena());
        sup_text text = sup_text_create(arena);
        for (int k = 0; k <= trial % 9; k++)
            sup_text_add(&text, trial % 5 ? pieces[sup_random_next(&random) % SUP_COUNT(pieces)]
                                          : (char[]){(char)sup_random_next(&random), 0});
        sup_formula_error error;
        if (compile(arena, text.data, &error)) {
            at_point(text.data);
            accepted++;
        } else if (strncmp(error.message, "at ", 3) != 0 || !strstr(error.message, "; ")) {
            cr_assert_fail("%s", error.message);
        }
        sup_arena_destroy(arena);
    }
    cr_assert_gt(accepted, 200);
}
