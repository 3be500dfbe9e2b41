// Keeps an old stiffness useful: by turning it with its body, which scalar shape functions allow,
// and by BFGS on each body's own forces (Griewank and Toint 1982).
#include "sim/stiffness.h"

#include <string.h>

#include "math/dense.h"
#include "math/svd.h"

sup_stiffness sup_stiffness_create(sup_arena *arena, const sup_table *table, bool mends) {
    size_t n = table->functions, entries = sup_pattern_entries(&table->pattern);
    return (sup_stiffness){table,
                           {false, SUP_NEW(arena, sup_vec3, n), SUP_NEW(arena, sup_vec3, n)},
                           {false, SUP_NEW(arena, sup_vec3, n), SUP_NEW(arena, sup_vec3, n)},
                           .made = SUP_NEW(arena, sup_mat3, entries),
                           sup_mat_identity(),
                           INFINITY,
                           mends && !table->pattern.column ? SUP_NEW(arena, sup_mat3, entries)
                                                           : NULL,
                           .work = SUP_NEW(arena, sup_vec3, 4 * n)};
}

void sup_stiffness_forget(sup_stiffness *self) {
    self->now.is_known = self->last.is_known = self->is_mended = false;
}

bool sup_strained_is_at(const sup_strained *strained, size_t count, const sup_vec3 *q) {
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): other bytes only cost some work
    return strained->is_known && memcmp(strained->q, q, count * sizeof *q) == 0;
}

static sup_mat3 rotation_of(sup_mat3 F) {
    sup_svd svd = sup_mat_svd(F);
    return sup_mat_mul(svd.U, sup_mat_transpose(svd.V));
}

void sup_stiffness_renew(sup_stiffness *self, sup_mat3 F) {
    self->turn = rotation_of(F);
    self->is_mended = false;
    self->fits = self->misfits = 0;
    self->stiffest = 0;
    for (size_t a = 0; a < self->table->functions; a++)
        self->stiffest =
            sup_max(self->stiffest, sup_mat_trace(self->made[self->table->pattern.start[a]]));
}

SUP_VECTORISED static void turn_blocks(size_t count, sup_mat3 R, sup_mat3 *blocks) {
    for (size_t k = 0; k < count; k++)
        blocks[k] = sup_mat_mul(sup_mat_mul(R, blocks[k]), sup_mat_transpose(R));
}

void sup_stiffness_turn(sup_stiffness *self, sup_mat3 F) {
    sup_mat3 turn = rotation_of(F), R = sup_mat_mul(turn, sup_mat_transpose(self->turn));
    if (!(3 - sup_mat_trace(R) > 1e-5))
        return;
    self->turn = turn;
    size_t entries = sup_pattern_entries(&self->table->pattern);
    turn_blocks(entries, R, self->made);
    if (self->is_mended)
        turn_blocks(entries, R, self->mended);
}

// Sets `to` to from + y y^T - z z^T.
SUP_VECTORISED static void update(size_t n, const sup_mat3 *from, const sup_vec3 *y,
                                  const sup_vec3 *z, sup_mat3 *to) {
    for (size_t a = 0; a < n; a++)
        for (size_t b = a; b < n; b++)
            *to++ = sup_mat_add(*from++,
                                sup_mat_sub(sup_mat_outer(y[a], y[b]), sup_mat_outer(z[a], z[b])));
}

void sup_stiffness_mend(sup_stiffness *self, const double *mass, double inertia) {
    if (!self->mended || !self->now.is_known || !self->last.is_known)
        return;
    const sup_pattern *pattern = &self->table->pattern;
    size_t n = pattern->size;
    sup_vec3 *s = self->work, *y = s + n, *z = y + n, *heavy = z + n;
    for (size_t a = 0; a < n; a++)
        s[a] = sup_vec_sub(self->now.q[a], self->last.q[a]);
    sup_pattern_apply(pattern, mass, s, heavy);
    sup_pattern_apply_blocks(pattern, sup_stiffness_best(self), s, z);
    for (size_t a = 0; a < n; a++) {
        y[a] = sup_vec_step(sup_vec_sub(self->now.gradient[a], self->last.gradient[a]), inertia,
                            heavy[a]);
        z[a] = sup_vec_step(z[a], inertia, heavy[a]);
    }
    double found = sup_dot(3 * n, s->e, y->e), foretold = sup_dot(3 * n, s->e, z->e);
    *(fabs(found - foretold) <= 0.2 * foretold ? &self->fits : &self->misfits) += 1;
    // A far greater surprise is round-off, or a kink, and says little of the next move.
    if (!(found > 0.1 * foretold && found < 10 * foretold))
        return;
    for (size_t a = 0; a < n; a++) {
        y[a] = sup_vec_scale(1 / sqrt(found), y[a]);
        z[a] = sup_vec_scale(1 / sqrt(foretold), z[a]);
    }
    update(n, sup_stiffness_best(self), y, z, self->mended);
    self->is_mended = true;
}

void sup_stiffness_mark(sup_stiffness *self) {
    size_t bytes = self->table->functions * sizeof(sup_vec3);
    self->last.is_known = self->now.is_known;
    memcpy(self->last.q, self->now.q, bytes);
    memcpy(self->last.gradient, self->now.gradient, bytes);
}

void sup_stiffness_inherit(sup_stiffness *self, const sup_stiffness *from, double scale) {
    for (size_t k = 0; k < sup_pattern_entries(&self->table->pattern); k++)
        self->made[k] = sup_mat_scale(scale, from->made[k]);
    self->turn = from->turn;
    self->stiffest = scale * from->stiffest;
    self->is_spared = true;
}
