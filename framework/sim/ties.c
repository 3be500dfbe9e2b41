// Sorts contact's springs into terms at points, rows and ties.
#include "sim/ties.h"

#include <stdlib.h>
#include <string.h>

#include "core/threads.h"
#include "math/dense.h"

sup_ties *sup_ties_create(sup_arena *arena, const sup_parties *parties,
                          const sup_table *const *tables, const sup_placer *placers) {
    sup_ties *ties = SUP_NEW(arena, sup_ties, 1);
    *ties = (sup_ties){arena, parties, SUP_NEW(arena, sup_tied, parties->body_count),
                       .list = SUP_NEW(arena, sup_tie, 1)};

    const sup_map *widest = &placers->map;
    for (size_t b = 0; b < parties->body_count; b++)
        if (!placers[b].map.node && (widest->node || placers[b].map.width > widest->width))
            widest = &placers[b].map;
    ties->work = SUP_NEW(arena, double *, sup_thread_count());
    for (size_t k = 0; k < sup_thread_count(); k++)
        ties->work[k] = sup_map_work(widest, arena, 9);
    for (size_t b = 0; b < parties->body_count; b++) {
        const sup_map *map = &placers[b].map;
        ties->bodies[b] = (sup_tied){tables[b],
                                     map,
                                     false,
                                     SUP_NEW(arena, sup_mat3, map->count),
                                     {0, (map->node ? 4 : 1) * map->width}};
    }
    return ties;
}

static void clear(sup_ties *ties) {
    ties->count = 0;
    for (sup_tied *body = ties->bodies; body < ties->bodies + ties->parties->body_count; body++) {
        if (body->point_springs > 0)
            memset(body->at_points, 0, body->points->count * sizeof(sup_mat3));
        body->point_springs = 0;
        body->rows.count = 0;
    }
}

static uint32_t add_row(sup_ties *ties, sup_tied *body, sup_mat3 stiffness) {
    sup_map *rows = &body->rows;
    size_t start = rows->count * rows->width, end = start + rows->width;
    rows->value = sup_reserve(ties->arena, rows->value, end, sizeof(double));
    memset(rows->value + start, 0, rows->width * sizeof(double));
    if (body->points->node)
        rows->node = sup_reserve(ties->arena, rows->node, end, sizeof(int32_t));
    for (size_t k = start; k < end && rows->node; k++)
        rows->node[k] = -1;
    SUP_PUSH(ties->arena, body->stiffness, rows->count, stiffness);
    return (uint32_t)rows->count - 1;
}

// A nodal row has each node once, and ends at the first that is -1.
static void add_to_row(const sup_tied *body, size_t row, size_t point, double weight) {
    size_t width = body->points->width;
    const double *from = body->points->value + point * width;
    double *to = body->rows.value + row * body->rows.width;
    if (!body->points->node) {
        sup_axpy(width, weight, from, to);
        return;
    }
    int32_t *nodes = body->rows.node + row * body->rows.width;
    for (size_t k = 0; k < width; k++) {
        if (fabs(from[k]) < 1e-12)
            continue;
        int32_t node = body->points->node[point * width + k];
        size_t place = 0;
        while (nodes[place] >= 0 && nodes[place] != node)
            place++;
        nodes[place] = node;
        to[place] += weight * from[k];
    }
}

static void add_spring(sup_ties *ties, const sup_spring *spring, bool lumped) {
    const sup_link *link = &spring->link;
    const sup_parties *parties = ties->parties;
    size_t bodies[4], points[4], count = 0;
    double weights[4], sum = 0;
    for (int i = 0; i < link->count; i++) {
        size_t party = link->party[i >= link->first];
        if (party >= parties->body_count)
            continue;
        bodies[count] = party;
        points[count] = link->vertex[i] - parties->list[party].first;
        sum += fabs(weights[count++] = link->weight[i]);
    }
    for (size_t i = 0; i < count && (lumped || count == 1); i++) {
        sup_tied *body = &ties->bodies[bodies[i]];
        body->point_springs++;
        body->at_points[points[i]] =
            sup_mat_mix(1, body->at_points[points[i]], sum * fabs(weights[i]), spring->stiffness);
    }
    if (lumped || count < 2)
        return;
    sup_tie tie = {{(uint32_t)sup_size_min(bodies[0], bodies[count - 1]),
                    (uint32_t)sup_size_max(bodies[0], bodies[count - 1])}};
    bool is_own = tie.body[0] == tie.body[1];
    tie.row[0] = add_row(ties, &ties->bodies[tie.body[0]], spring->stiffness);
    tie.row[1] = is_own ? tie.row[0] : add_row(ties, &ties->bodies[tie.body[1]], spring->stiffness);
    for (size_t i = 0; i < count; i++)
        add_to_row(&ties->bodies[bodies[i]], tie.row[bodies[i] != tie.body[0]], points[i],
                   weights[i]);
    if (!is_own || ties->bodies[tie.body[0]].points->node)
        SUP_PUSH(ties->arena, ties->list, ties->count, tie);
}

static int tie_order(const void *first, const void *second) {
    const sup_tie *a = first, *b = second;
    const uint32_t x[] = {a->body[0], a->body[1], a->row[0]},
                   y[] = {b->body[0], b->body[1], b->row[0]};
    for (int i = 0; i < 3; i++)
        if (x[i] != y[i])
            return x[i] < y[i] ? -1 : 1;
    return 0;
}

void sup_ties_set(sup_ties *ties, sup_springs springs, bool lumped) {
    clear(ties);
    for (size_t k = 0; k < springs.count; k++)
        add_spring(ties, &springs.list[k], lumped);
    qsort(ties->list, ties->count, sizeof *ties->list, tie_order);
}

void sup_ties_set_diagonal(sup_ties *ties, double scale, const double *stiffness) {
    clear(ties);
    for (size_t b = 0; b < ties->parties->body_count; b++) {
        sup_tied *body = &ties->bodies[b];
        body->point_springs++;
        for (size_t p = 0; p < body->points->count; p++)
            body->at_points[p] = sup_mat_scale(scale * stiffness[ties->parties->list[b].first + p],
                                               sup_mat_identity());
    }
}

void sup_ties_add(const sup_ties *ties, size_t body, sup_mat3 *matrix) {
    const sup_tied *own = &ties->bodies[body];
    double *work = ties->work[sup_thread_index()];
    if (own->point_springs > 0)
        sup_map_products(own->points, &own->table->pattern, 9, (const double *)own->at_points, work,
                         (double *)matrix);
    if (!own->points->node)
        sup_map_products(&own->rows, &own->table->pattern, 9, (const double *)own->stiffness, work,
                         (double *)matrix);
}
