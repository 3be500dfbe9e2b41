// Tables and reports, from figures that are put in by hand.
#include <stdlib.h>
#include <string.h>

#include "config/layers.h"
#include "core/random.h"
#include "study/documents.h"
#include "study/escape.h"
#include "study/falling.h"
#include "study/plot.h"
#include "study/results.h"

// Every measure of run i is values[i].
static const sup_plan *measured(const char *keys, const char *const *overrides,
                                const double *values) {
    sup_node *root = sup_config_load(test_context(), test_arena(), falling_experiment(keys));
    test_require(root);
    const sup_experiment *experiment = sup_experiment_read(test_context(), root, overrides);
    sup_plan *plan = SUP_NEW(test_arena(), sup_plan, 1);
    test_require(experiment && sup_plan_create(test_context(), experiment, plan));
    for (size_t i = 0; experiment && i < plan->count; i++) {
        plan->trials[i]->values = SUP_NEW(test_arena(), double, experiment->measures.count);
        for (size_t m = 0; m < experiment->measures.count; m++)
            plan->trials[i]->values[m] = values[i];
    }
    return plan;
}

static const char CROSSED[] =
    "variants: {up: {gravity.1: 1}, d\u00F6wn: {}}\n"
    "sweep: {seed: [6, 16]}\n"
    "table: {columns: variant, metrics: step_ms}\n"
    "published: [{where: {variant: up, seed: 16}, step_ms: 8, source: A}]";
static const double FIGURES[] = {1.234, 20, 3e-7, 45678.9};

Test(documents, the_terminal_aligns_rows_and_columns_and_gives_ratios) {
    cr_assert_str_eq(sup_document_terminal(test_arena(), measured(CROSSED, NULL, FIGURES)),
                     "      step_ms\n"
                     "seed    up  published  ratio     d\u00F6wn\n"
                     "----  -------------------------------\n"
                     "6     1.23                    3.00e-7\n"
                     "16      20      8 [1]   2.50    45679\n"
                     "A ratio is our figure over the published one.\n"
                     "[1] A\n");
}

Test(documents, latex_has_booktabs_rules_and_typeset_exponents) {
    const char *text = sup_document_latex(test_arena(), measured(CROSSED, NULL, FIGURES),
                                          &(sup_provenance){"title", "command", "hardware"});
    test_contains(text, "\\begin{tabular}{lrrrr}\n\\toprule\n"
                        " & \\multicolumn{4}{c}{step\\_ms} \\\\\n\\cmidrule(lr){2-5}\n");
    test_contains(text, "\\midrule\n6 & 1.23 &  &  & $3.00 \\times 10^{-7}$ \\\\\n");
}

Test(documents, narrowing_a_sweep_leaves_out_published_figures_with_a_note) {
    const sup_plan *plan = measured(CROSSED, OVERRIDES("sweep.seed=[6]"), FIGURES);
    cr_assert_null(strstr(sup_document_terminal(test_arena(), plan), "published"));
    test_contains(test_notes(), "are left out");
}

Test(documents, repeats_show_the_mean_and_deviation_or_the_median_and_range) {
    const char *keys = "repeats: 3\ntable: {metrics: step_ms}";
    const double values[] = {9, 1, 2}; // the variance is (25 + 9 + 4) / 2
    test_contains(sup_document_terminal(test_arena(), measured(keys, NULL, values)),
                  "4 \u00B1 4.4\n");
    test_contains(sup_document_terminal(test_arena(),
                                        measured(keys, OVERRIDES("table.summary=median"), values)),
                  "2 (1 to 9)\n");
}

Test(documents, a_summary_follows_a_shift_and_a_scale_and_passes_over_gaps) {
    sup_random random = sup_random_create(5, 0);
    for (size_t count = 2; count < 12; count++) {
        double values[12], moved[12] = {NAN};
        for (size_t i = 0; i < count; i++) {
            values[i] = sup_random_normal(&random);
            moved[count - i] = 7 - 3 * values[i];
        }
        bool median = count % 3 == 0;
        sup_summary plain = sup_summarise(values, count, median);
        sup_summary other = sup_summarise(moved, count + 1, median);
        cr_assert_eq(other.count, count);
        EXPECT_NEAR(other.center, 7 - 3 * plain.center, 1e-12);
        EXPECT_NEAR(other.deviation, 3 * plain.deviation, 1e-12);
        EXPECT_NEAR(other.low, 7 - 3 * plain.high, 1e-12);
    }
}

Test(documents, users_words_stay_words_in_every_format) {
    test_require(falling_run("title: <b>one</b>\n"
                             "description: <b>two</b>\n"
                             "variants: {\"=<b>a|b_ & 5%,\\n\\\\x/..\": {}}\n"
                             "reference: {time: {step: 0.05, steps: 8}}\n"
                             "published: [{error: 1, source: '<b>*$x$*'}]",
                             OVERRIDES("title=it's <b>")) == SUP_OK);
    const char *page = test_read(test_path("out/report.html"));
    cr_assert_null(strstr(page, "<b>"));
    test_contains(page, "--set &#39;title=it&#39;\\&#39;&#39;s &lt;b&gt;&#39;");
    cr_assert_str_eq(result_text(0, "variant"), "'=<b>a|b_ & 5%,\n\\x/..");
    cr_assert_str_eq(result_text(0, "run"), "b_a_b_5-x");
    test_contains(test_read(test_path("out/table.md")),
                  "| =&lt;b&gt;a\\|b\\_ &amp; 5%, \\\\x/.. |");
    test_contains(test_read(test_path("out/table.tex")),
                  "a\\textbar{}b\\_ \\& 5\\%, \\textbackslash{}x/.. & ");
    test_contains(test_read(test_path("out/table.tex")), "{*}\\$x\\${*}");
}

Test(documents, the_report_has_its_plots_and_needs_nothing_else) {
    test_require(
        falling_run("sweep: {gravity.1: [-1, -2]}\nreference: {time: {step: 0.05, steps: 8}}",
                    NULL) == SUP_OK);
    const char *page = test_read(test_path("out/report.html"));
    cr_assert_eq(count_of(page, "<figure>"), 3);
    test_contains(page, "supple run study.yaml");
    cr_assert_eq(count_of(page, "src="), count_of(page, "src=\"data:image/jpeg;base64,"));
    for (char *data = strstr(page, "base64,"); data; data = strstr(data, "base64,"))
        memset(data, ' ', strcspn(data, "\""));
    const char *const absent[] = {"<script", "href=", "url(", "@import", "nan", "inf "};
    for (size_t i = 0; i < SUP_COUNT(absent); i++)
        cr_assert_null(strstr(page, absent[i]), "%s", absent[i]);
}

// The number that follows the last `before` that precedes `anchor`.
static double number_before(const char *page, const char *before, const char *anchor) {
    const char *end = strstr(page, anchor), *last = page;
    cr_assert_not_null(end, "%s", anchor);
    for (const char *at = strstr(page, before); at && at < end; at = strstr(at + 1, before))
        last = at;
    return strtod(last + strlen(before), NULL);
}

Test(documents, a_point_of_a_plot_lies_where_the_ticks_say) {
    sup_curve curve = {"c", 4, (double[]){1, 1000, sqrt(1000), 5}, (double[]){1e-9, 1e-5, 1e-7, 0},
                       (const char *[]){"first", "last", "middle", "zero"}};
    sup_text page = sup_text_create(test_arena());
    cr_assert_eq(sup_plots_write(&page, &(sup_plot){"t", "x", "y", true, &curve, 1}, 1), 1);
    double ten = number_before(page.data, "d=\"M", ">10<");
    double hundred = number_before(page.data, "d=\"M", ">100<");
    EXPECT_NEAR(number_before(page.data, "d=\"M", "c middle"), (ten + hundred) / 2, 0.11);
    EXPECT_NEAR(number_before(page.data, " ", "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"),
                number_before(page.data, "d=\"M58 ", ">1e-9<"), 0.11);
    cr_assert_null(strstr(page.data, "zero"));
}

Test(documents, only_absolute_paths_lose_their_folders) {
    const char *const cases[][2] = {
        {"/home/me/my data/a.obj: cut off", "a.obj: cut off"},
        {"g={path: \"/a/b.obj\", scale: 1/2}", "g={path: \"b.obj\", scale: 1/2}"},
        {"[/a/b.obj, /c/d.obj]", "[b.obj, d.obj]"},
        {"../data/a.obj at 3 m / s", "../data/a.obj at 3 m / s"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++)
        cr_assert_str_eq(sup_without_folders(test_arena(), cases[i][0]), cases[i][1]);
}
