// Distances, energy and gradient beside those of the IPC Toolkit.
#include <stdlib.h>

#include "cli/program.h"
#include "contact/rig.h"
#include "core/text.h"

static void print_points(sup_text *text, size_t count, const sup_vec3 *x) {
    for (size_t k = 0; k < 3 * count; k++)
        sup_text_print(text, "%s%.17g", k ? "," : "", x[k / 3].e[k % 3]);
}

static char *ask_ipctk(const char *files) {
    return (char *)run_shell(0, sup_format(test_arena(), "PYTHONPATH='%s' /usr/bin/python3 '%s' %s",
                                           SOURCE_FOLDER "/build/python",
                                           SOURCE_FOLDER "/tests/contact/ipctk_peer.py", files))
        .out;
}

static double next_number(char **text) {
    char *start = *text;
    double number = strtod(start, text);
    cr_assert(*text != start, "ipctk's answer ends early");
    return number;
}

Test(ipctk, distances_of_pairs_agree) {
    enum { PAIRS = 1000 };
    sup_random random = sup_random_create(9, 0);
    sup_vec3(*x)[4] = sup_alloc(test_arena(), PAIRS, sizeof *x);
    sup_text text = sup_text_create(test_arena());
    sup_text_add(&text, "{\"pairs\": [");
    for (int k = 0; k < PAIRS; k++) {
        for (int i = 0; i < 4; i++)
            x[k][i] = test_random_vector(&random, 1);
        if (k % 4 == 0) // parallel edges
            x[k][3] = sup_vec_step(x[k][2], 0.7, sup_vec_sub(x[k][1], x[k][0]));
        print_points(&text, 4, x[k]);
        sup_text_add(&text, k + 1 < PAIRS ? "," : "]}");
    }
    test_file("pairs.json", text.data);
    char *answer = ask_ipctk("pairs.json");
    for (int k = 0; k < 2 * PAIRS; k++) {
        const sup_vec3 *p = x[k / 2];
        sup_pair pair = {1 + k % 2, 4, {p[0], p[1], p[2], p[3]}};
        EXPECT_NEAR(sup_pair_closest(&pair).distance, next_number(&answer), 1e-10);
    }
}

static const double REACH = 0.06, STIFFNESS = 1000;

typedef struct trial {
    size_t count;
    sup_hull hulls[2];
    test_bending bendings[2];
    bool repeats;
} trial;

static void write_trial(const char *name, const test_view *view) {
    const sup_parties *parties = view->parties;
    const sup_party *end = parties->list + parties->count;
    int corners = parties->list->boundary.corners;
    sup_text text = sup_text_create(test_arena());
    sup_text_print(&text,
                   "{\"corners\": %d, \"reach\": %g, \"stiffness\": %g, \"repeats\": %d, "
                   "\"edges\": %d, \"now\": [",
                   corners, REACH, STIFFNESS, parties->law.repeats, parties->law.repeats);
    print_points(&text, parties->vertex_count, view->truth);
    for (const sup_party *p = parties->list; p < end; p++) {
        sup_text_add(&text, p == parties->list ? "], \"rest\": [" : ",");
        print_points(&text, p->boundary.vertex_count, p->boundary.rest);
    }
    for (const sup_party *p = parties->list; p < end; p++)
        for (size_t c = 0; c < p->boundary.cell_count; c++)
            for (int k = 0; k < corners; k++)
                sup_text_print(&text, "%s%zu",
                               p == parties->list && c == 0 && k == 0 ? "], \"cells\": [" : ",",
                               p->first + p->boundary.cells[c].vertex[k]);
    sup_text_add(&text, "]}");
    test_file(name, text.data);
}

// Without repeats the toolkit merges edges' terms too, which Supple does not; so both leave them
// out.
static test_view *set_up(const trial *t) {
    sup_parties *parties =
        test_parties(sup_format(test_arena(), "distance: %g, stiffness: %g, repeats: %s", REACH,
                                STIFFNESS, t->repeats ? "true" : "false"),
                     t->count, t->count, t->hulls);
    test_view *view = test_view_create(parties);
    for (size_t k = 0; k < t->count; k++) {
        for (size_t e = 0; e < parties->list[k].boundary.edge_count && !t->repeats; e++)
            parties->list[k].boundary.edges[e].area = 0;
        test_view_bend(view, k, t->bendings[k]);
    }
    return view;
}

// The reach is under half of any distance within a mesh at rest, where Supple would shorten it.
Test(ipctk, the_least_distance_and_the_barriers_energy_and_gradient_agree) {
    test_bending soft = {.height = 0.02}, folded = {.phase = {{1, 2, 3}}, .height = 0.5},
                 above = {{{0.1, 0.05, 0.6}}, {{0.01, 0.02, 0.3}}},
                 parallel = {{{0.02, 0.01, 0.03}}, {{0.004, 0.003, 0.015}}},
                 across = {{{0.1, 0.05, 0}}, {{0, 0, 0.05}}};
    trial trials[] = {{2, {test_torus(16), test_torus(14)}, {soft, above}, true},
                      {2, {test_sheet(6), test_sheet(6)}, {{.height = 0.002}, parallel}, true},
                      {1, {test_torus(16)}, {folded}, true},
                      {2, {test_loop(24), test_loop(20)}, {soft, across}, true},
                      {1, {test_loop(24)}, {folded}, true},
                      {2, {test_torus(16), test_torus(14)}, {soft, {{{0.02, 0.01, 0.58}}}}, false},
                      {2, {test_loop(24), test_loop(20)}, {soft, {{{0.03, 0.04, 0}}}}, false}};
    test_view *views[SUP_COUNT(trials)];
    for (size_t k = 0; k < SUP_COUNT(trials); k++)
        write_trial(sup_format(test_arena(), "%zu.json", k), views[k] = set_up(&trials[k]));
    char *answer = ask_ipctk("?.json");
    for (size_t k = 0; k < SUP_COUNT(trials); k++) {
        const sup_parties *parties = views[k]->parties;
        sup_world *world = sup_world_create(test_arena(), parties);
        sup_vec3 *gradient;
        double energy = test_energy(world, views[k], &gradient), size = 0, error = 0;
        EXPECT_NEAR(sup_world_distance(world, &views[k]->instant), next_number(&answer), 1e-12);
        double theirs = next_number(&answer);
        for (size_t i = 0; i < 3 * parties->vertex_count; i++) {
            size = sup_max(size, fabs(gradient[i / 3].e[i % 3]));
            error += fabs(gradient[i / 3].e[i % 3] - next_number(&answer));
        }
        cr_log_info("trial %zu: %zu gaps; energy off by %.1e, gradient by %.1e", k,
                    world->gap_count, fabs(energy / theirs - 1), error / size);
        cr_assert(energy > 0, "trial %zu", k);
        EXPECT_NEAR(energy, theirs, 1e-10 * energy);
        EXPECT_NEAR(error, 0, 1e-8 * size);
    }
}
