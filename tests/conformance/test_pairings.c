// Every pair of choices runs, or is refused before the run with the reason.
#include <string.h>

#include "conformance/pairings.h"
#include "sim/record.h"
#include "support/scene.h"

// The block is thrown at the floor with 31.25 kg m/s, of which the floor must take some.
static void expect_to_run(const char *scene) {
    sup_system *system = test_system("%s", scene);
    for (int step = 0; step < 2; step++) {
        sup_step_report report;
        cr_assert(sup_system_step(system, &report, &(bool){0}), "%s\n%s", report.cause, scene);
    }
    sup_vec3 momentum;
    double kinetic = sup_record_motion(system, &momentum);
    cr_expect(momentum.y > -31.25 * 1.03 && momentum.y < 31.25 && kinetic < 1.2 * 31.25 / 2,
              "momentum %g and energy %g in\n%s", momentum.y, kinetic, scene);
}

Test(every_pair, runs_or_is_refused_as_the_page_says) {
    test_skip_if_sanitized();
    sup_pairings pairings = sup_pairings_find(test_context(), test_arena());
    cr_expect(strcmp(sup_pairings_page(&pairings, test_arena()),
                     test_read(SOURCE_FOLDER "/docs/pairs.md")) == 0,
              "the page is out of date; run: build/supple pairs > docs/pairs.md");
    for (size_t a = 0; a < pairings.count; a++)
        for (size_t b = a + 1; b < pairings.count; b++) {
            const sup_plugin *first = pairings.plugins[a], *second = pairings.plugins[b];
            if (strcmp(first->kind, second->kind) == 0)
                continue;
            const char *reason = pairings.reasons[a * pairings.count + b],
                       *one = sup_format(test_arena(), "%s: {type: %s,", first->kind, first->name),
                       *two =
                           sup_format(test_arena(), "%s: {type: %s,", second->kind, second->name);
            bool is_tried = false;
            for (size_t k = 0; k < pairings.scene_count; k++)
                is_tried = is_tried ||
                           (strstr(pairings.scenes[k], one) && strstr(pairings.scenes[k], two));
            cr_expect(is_tried == !reason, "%s %s", one, two);
            cr_expect(!reason || strstr(reason, first->name) || strstr(reason, second->name),
                      "the reason for %s %s names neither: %s", one, two, reason);
        }
    for (size_t k = 0; k < pairings.scene_count; k++)
        expect_to_run(pairings.scenes[k]);
}
