// The hierarchy of boxes, and the bounds of poses and patches, against all pairs.
#include "contact/patches.h"
#include "contact/rig.h"

static sup_box box_at(const sup_cell *cell, sup_vec3 *const *x, double time) {
    sup_box box = sup_box_empty();
    for (int k = 0; k < 3; k++) {
        uint32_t v = cell->vertex[k];
        box = sup_box_include(box, sup_vec_step(x[0][v], time, sup_vec_sub(x[1][v], x[0][v])));
    }
    return box;
}

typedef struct moving {
    sup_boundary boundary;
    sup_vec3 *x[2];
    sup_boxes boxes[2];
} moving;

// Far from the origin, single precision rounds by more than the margin.
static moving *moving_create(sup_random *random, sup_hull hull, double away) {
    moving *m = SUP_NEW(test_arena(), moving, 1);
    m->boundary = sup_boundary_create(test_arena(), &hull);
    for (int end = 0; end < 2; end++) {
        sup_pose pose = {sup_mat_rotation(test_random_vector(random, 0.3)),
                         sup_vec_add(test_random_vector(random, 0.3), sup_vec(away, 0, -away))};
        m->x[end] = SUP_NEW(test_arena(), sup_vec3, m->boundary.vertex_count);
        for (size_t v = 0; v < m->boundary.vertex_count; v++)
            m->x[end][v] = sup_vec_add(sup_pose_apply(&pose, m->boundary.rest[v]),
                                       test_random_vector(random, 0.02));
        m->boxes[end] = sup_boxes_create(test_arena(), &m->boundary);
        sup_boxes_fit(&m->boxes[end], m->x[end]);
    }
    return m;
}

Test(boxes, every_pair_of_cells_that_comes_close_is_found_once) {
    sup_random random = sup_random_create(3, 0);
    sup_hull hulls[] = {test_sheet(2), test_sheet(6), test_torus(10), test_loop(520),
                        test_cloud(12, 0)};
    for (int round = 0; round < 20; round++) {
        double away = round % 3 ? 0 : 1e6, margin = 0.02;
        moving *a = moving_create(&random, hulls[round % 5], away),
               *b = round >= 17 || round < 2 ? a : moving_create(&random, hulls[round % 3], away);
        size_t rows = a->boundary.cell_count, columns = b->boundary.cell_count;
        sup_cell_pairs pairs = {test_arena()};
        sup_boxes_meet((sup_swept){a->boxes, a->boxes + 1}, (sup_swept){b->boxes, b->boxes + 1},
                       margin, NULL, &pairs);
        uint8_t *found = SUP_NEW(test_arena(), uint8_t, rows * columns);
        for (size_t k = 0; k < pairs.count; k++)
            found[pairs.cells[k][0] * columns + pairs.cells[k][1]]++;
        size_t wrong = 0;
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < columns; j++) {
                double time = sup_random_uniform(&random);
                bool counts = a != b || i < j;
                wrong += found[i * columns + j] > counts;
                wrong += counts && !found[i * columns + j] &&
                         !sup_box_sides_apart(box_at(&a->boundary.cells[i], a->x, time),
                                              box_at(&b->boundary.cells[j], b->x, time), margin);
            }
        cr_assert_eq(wrong, 0, "round %d", round);
        cr_assert(away > 0 || rows * columns < 1000 || pairs.count < rows * columns / 2);
    }
}

Test(boxes, positions_that_are_not_finite_find_no_cell_that_does_not_exist) {
    sup_random random = sup_random_create(4, 0);
    moving *m = moving_create(&random, test_sheet(4), 0);
    m->x[0][0] = sup_vec(NAN, NAN, NAN);
    m->x[0][5] = sup_vec(-1e300, -INFINITY, -1e300);
    m->x[0][6] = sup_vec(INFINITY, 1e300, 1e300);
    sup_boxes_fit(m->boxes, m->x[0]);
    sup_cell_pairs pairs = {test_arena()};
    sup_swept still = {m->boxes, m->boxes};
    sup_boxes_meet(still, still, 0.1, NULL, &pairs);
    cr_assert(pairs.count > 0);
    for (size_t k = 0; k < pairs.count; k++)
        cr_assert(pairs.cells[k][0] < pairs.cells[k][1] &&
                  pairs.cells[k][1] < m->boundary.cell_count);
}

Test(boxes, no_two_vertices_of_a_patch_come_closer_than_its_strain_allows) {
    sup_random random = sup_random_create(5, 0);
    sup_hull hulls[] = {test_torus(40), test_sheet(20), test_loop(60), test_cloud(30, 0.01)};
    for (int kind = 0; kind < 4; kind++) {
        const sup_parties *parties = test_parties("distance: 0.01", 1, 1, &hulls[kind]);
        const sup_boundary *boundary = &parties->list->boundary;
        sup_boxes boxes = sup_boxes_create(test_arena(), boundary);
        sup_boxes_fit(&boxes, boundary->rest);
        sup_cell_pairs near = {test_arena()};
        sup_boxes_meet((sup_swept){&boxes, &boxes}, (sup_swept){&boxes, &boxes}, 0.05, NULL, &near);
        sup_patches patches = sup_patches_create(test_arena(), boundary, &near);
        test_view *from = test_view_create(parties), *to = test_view_create(parties);
        test_view_bend(from, 0, (test_bending){.turn = {{1, 2, 3}}, .height = 0.02});
        test_view_bend(to, 0, (test_bending){.turn = {{1, 2.2, 3.3}}, .height = -0.03});
        double excess = -INFINITY, stretch = 0;
        for (size_t p = 0; p < patches.count; p++) {
            sup_strain strain = sup_patch_strain(&patches, p, from->truth, to->truth);
            const uint32_t *vertices = patches.vertices + patches.list[p].start;
            stretch += strain.stretch / (double)patches.count;
            for (size_t i = 0; i < patches.list[p].count; i++)
                for (size_t j = 0; j < i; j++) {
                    uint32_t u = vertices[i], v = vertices[j];
                    sup_vec3 start = sup_vec_sub(from->truth[u], from->truth[v]),
                             end = sup_vec_sub(to->truth[u], to->truth[v]);
                    double now = sup_vec_norm(sup_vec_step(start, sup_random_uniform(&random),
                                                           sup_vec_sub(end, start))),
                           rest = sup_vec_distance(boundary->rest[u], boundary->rest[v]);
                    excess = sup_max(excess, strain.stretch * rest - strain.drift - now);
                }
        }
        cr_assert(excess <= 1e-12, "kind %d: %g", kind, excess);
        cr_assert(stretch > 0.7, "kind %d: a bound of %g is of no use", kind, stretch);
    }
}
