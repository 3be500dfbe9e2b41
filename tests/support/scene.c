// Scenes for tests.
#include "support/scene.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/scene.h"

const char *const *const test_layouts = sup_trial_layouts;

static sup_node *checked_scene(const char *format, va_list arguments) {
    char yaml[4096];
    cr_assert_lt(vsnprintf(yaml, sizeof yaml, format, arguments), (int)sizeof yaml);
    return sup_scene_check(test_context(), test_arena(), test_yaml(yaml));
}

static const sup_model *model_of(sup_node *scene) {
    test_require(scene);
    const sup_model *model = sup_model_create(test_context(), test_arena(), scene);
    test_require(model);
    return model;
}

const sup_model *test_model(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sup_node *scene = checked_scene(format, arguments);
    va_end(arguments);
    return model_of(scene);
}

sup_system *test_system(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sup_node *scene = checked_scene(format, arguments);
    va_end(arguments);
    sup_system *system = sup_system_create(model_of(scene));
    test_require(system);
    return system;
}

sup_status test_run(const char *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sup_node *scene = checked_scene(format, arguments);
    va_end(arguments);
    return scene && sup_scene_run(test_context(), scene, test_path(out)) ? SUP_OK
                                                                         : test_context()->status;
}

const sup_body *test_body(const char *geometry) {
    return &test_model("bodies: {a: {geometry: %s, basis: affine}}", geometry)->objects->rest.body;
}

const char *test_boxes(size_t count, const sup_box *boxes) {
    sup_text obj = sup_text_create(test_arena());
    for (const sup_box *box = boxes; box < boxes + count; box++) {
        for (unsigned c = 0; c < 8; c++)
            sup_text_print(&obj, "v %g %g %g\n", (c & 4U ? box->max : box->min).x,
                           (c & 2U ? box->max : box->min).y, (c & 1U ? box->max : box->min).z);
        sup_text_add(&obj, "f -8 -7 -5 -6\nf -4 -2 -1 -3\nf -8 -4 -3 -7\nf -6 -5 -1 -2\nf -8 -6 -2 "
                           "-4\nf -7 -3 -1 -5\n");
    }
    return sup_format(test_arena(), "'%s'", test_file("boxes.obj", obj.data));
}

const char *test_fork(void) {
    return test_boxes(3, (sup_box[]){{{{0, -0.2, 0}}, {{0.3, 0.2, 0.2}}},
                                     {{{0.2, 0.002, 0}}, {{2, 0.2, 0.2}}},
                                     {{{0.2, -0.2, 0}}, {{2, -0.002, 0.2}}}});
}

int test_steps(sup_system *system, int steps) {
    int iterations = 0;
    for (int step = 0; step < steps; step++) {
        sup_step_report report;
        bool retried = false;
        bool done = sup_system_step(system, &report, &retried);
        cr_assert(done && !retried, "step %d did not converge: %s", step + 1, report.cause);
        iterations += report.iterations;
    }
    return iterations;
}

sup_vec3 test_displacement(const sup_system *system, size_t body, sup_vec3 point) {
    return sup_trial_displacement(system, body, point);
}

size_t test_history(const char *out, const char *column, double **values) {
    char *rest = sup_format(test_arena(), "%s",
                            test_read(test_path(sup_format(test_arena(), "%s/history.csv", out))));
    size_t place = 0, count = 0;
    for (char *header = strsep(&rest, "\n"); !sup_string_equal(strsep(&header, ","), column);
         place++)
        cr_assert_not_null(header, "history.csv has no column %s", column);
    *values = NULL;
    for (char *row = strsep(&rest, "\n"); row && *row; row = strsep(&rest, "\n")) {
        for (size_t k = 0; k < place; k++)
            strsep(&row, ",");
        SUP_PUSH(test_arena(), *values, count, strtod(row, NULL));
    }
    return count;
}

const sup_plugin *test_next_plugin(const char *kind, size_t *place) {
    const sup_registry *registry = test_context()->registry;
    bool is_first = *place == 0;
    while (*place < registry->count)
        if (sup_string_equal(registry->plugins[(*place)++]->kind, kind))
            return registry->plugins[*place - 1];
    cr_assert_not(is_first, "there is no %s plugin", kind);
    return NULL;
}

sup_mat3 test_random_matrix(sup_random *random, double deviation) {
    return sup_random_matrix(random, deviation);
}
