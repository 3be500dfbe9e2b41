// The mass matrix is the same on every axis, so axes that are held alike share a factor. Global
// functions are orthonormal over the body's mass, and need none until that is skewed.
#include "sim/inertia.h"

static bool pinned_alike(const sup_object *object, int first, int second) {
    return sup_pins_holding(object, ~(sup_pin_set)0, first) ==
           sup_pins_holding(object, ~(sup_pin_set)0, second);
}

static bool is_factored(const sup_linear *linear) {
    return linear->table->pattern.column || linear->is_skewed;
}

// A factor for one axis is sparse, so it needs its columns spelt out.
static const sup_pattern *with_columns(sup_arena *arena, const sup_pattern *pattern) {
    if (pattern->column)
        return pattern;
    sup_pattern *full = sup_copy(arena, pattern, 1, sizeof *pattern);
    full->column = SUP_NEW(arena, int32_t, sup_pattern_entries(pattern));
    for (size_t a = 0; a < pattern->size; a++)
        for (size_t k = pattern->start[a]; k < pattern->start[a + 1]; k++)
            full->column[k] = (int32_t)(a + k - pattern->start[a]);
    return full;
}

bool sup_inertia_create(sup_arena *arena, const sup_linear *linear, const bool *is_free,
                        sup_inertia *inertia) {
    const sup_table *table = linear->table;
    *inertia = (sup_inertia){linear, is_free};
    for (int axis = 0; axis < 3 && is_factored(linear); axis++) {
        if (axis > 0 &&
            (pinned_alike(table->object, axis, 0) || pinned_alike(table->object, axis, axis - 1)))
            continue;
        inertia->factors[axis] = sup_factor_create(arena, with_columns(arena, &table->pattern), 1);
        if (!inertia->factors[axis])
            return false;
    }
    return true;
}

// Whether two axes have the same free coefficients, and there are some.
static bool free_alike(const sup_inertia *inertia, size_t first, size_t second) {
    bool any = false;
    for (size_t a = 0; a < inertia->linear->table->functions; a++) {
        if (inertia->is_free[3 * a + first] != inertia->is_free[3 * a + second])
            return false;
        any = any || inertia->is_free[3 * a + first];
    }
    return any;
}

bool sup_inertia_factor(sup_inertia *inertia) {
    unsigned served = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        inertia->axes[axis] = 0;
        for (size_t other = axis; other < 3 && inertia->factors[axis]; other++)
            if (!(served >> other & 1U) && free_alike(inertia, axis, other))
                inertia->axes[axis] |= 1U << other;
        served |= inertia->axes[axis];
        if (inertia->axes[axis] &&
            !sup_factor_compute_scalar(inertia->factors[axis], inertia->linear->mass.gram,
                                       inertia->is_free, axis))
            return false;
    }
    return true;
}

void sup_inertia_solve(const sup_inertia *inertia, sup_vec3 *x) {
    const sup_table *table = inertia->linear->table;
    double scale = is_factored(inertia->linear) ? 1 : 1 / inertia->linear->mass.total.e[3];
    for (size_t a = 0; a < table->functions; a++)
        for (size_t axis = 0; axis < 3; axis++)
            x[a].e[axis] = inertia->is_free[3 * a + axis] ? scale * x[a].e[axis] : 0;
    for (size_t axis = 0; axis < 3; axis++)
        if (inertia->axes[axis])
            sup_factor_solve_axes(inertia->factors[axis], inertia->axes[axis], x);
}
