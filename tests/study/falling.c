// A falling cube, and a reader of results.csv.
#include "study/falling.h"

#include <stdlib.h>
#include <string.h>

const char *falling_scene(void) {
    return test_file("falling.yaml", "time: {step: 0.1, steps: 4}\n"
                                     "gravity: [0, -10, 0]\n"
                                     "bodies:\n"
                                     "  cube:\n"
                                     "    geometry: {type: box, min: [0, 0, 0], max: [2, 2, 2]}\n"
                                     "    basis: affine\n"
                                     "    quadrature: {type: grid, points: 64}\n"
                                     "    material: {young: 1e6, poisson: 0.3, density: 1000}\n"
                                     "    probes: [[0.5, 0.5, 0.5], [1.5, 1, 1]]\n"
                                     "output: {every: 1, formats: []}\n");
}

const char *falling_experiment(const char *keys) {
    falling_scene();
    return test_file("study.yaml", sup_format(test_arena(), "scene: falling.yaml\n%s\n", keys));
}

sup_status falling_run(const char *keys, const char *const *overrides) {
    return sup_run(test_context(), falling_experiment(keys),
                   &(sup_run_options){sizeof(sup_run_options), test_path("out"), overrides});
}

// Reads the field at *at as RFC 4180 has it, and stops at the comma or newline after it.
static const char *read_field(const char **at) {
    sup_text field = sup_text_create(test_arena());
    const char *c = *at;
    for (bool quoted = false; *c && (quoted || !strchr(",\n", *c)); c++) {
        bool doubled = quoted && c[0] == '"' && c[1] == '"';
        if (*c == '"' && !doubled)
            quoted = !quoted;
        else
            sup_text_append(&field, c += doubled, 1);
    }
    *at = c;
    return field.data;
}

const char *result_text(size_t row, const char *column) {
    const char *table = test_read(test_path("out/results.csv"));
    size_t line = 0, place = 0, wanted = SIZE_MAX;
    for (const char *at = table; *at; at++) {
        const char *field = read_field(&at);
        if (line == 0 && strcmp(field, column) == 0)
            wanted = place;
        if (line == row + 1 && place == wanted)
            return field;
        place = *at == ',' ? place + 1 : 0;
        line += *at != ',';
    }
    cr_assert_fail("no '%s' in row %zu of:\n%s", column, row, table);
    return "";
}

double result_number(size_t row, const char *column) {
    const char *text = result_text(row, column);
    return text[0] ? strtod(text, NULL) : NAN;
}

size_t count_of(const char *text, const char *part) {
    size_t count = 0;
    for (const char *at = strstr(text, part); at; at = strstr(at + 1, part))
        count++;
    return count;
}
