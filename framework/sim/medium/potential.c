// The potential of an implicit step, and its Hessian.
#include <string.h>

#include "math/dense.h"
#include "sim/medium/implicit.h"

double sup_medium_evaluate(sup_medium *medium, const double *unknowns, double *gradient,
                           double *size) {
    sup_implicit *self = medium->implicit;
    memcpy(self->u, unknowns, self->count * sizeof *self->u);
    const sup_knot *u = sup_implicit_spread(self, self->u, self->field);
    double strain = 0, rest = 0;
    if (self->strain) {
        strain = sup_strain_evaluate(self->strain, u, self->sum);
        rest = sup_springs_apply(
            medium, (sup_springing){u, medium->time + self->step, .sum = self->sum, 1});
        // An energy density is a difference of terms as large as the modulus.
        *size += medium->model->scales.young * medium->model->scales.volume;
    }
    for (size_t row = 0; row < self->count; row++) {
        sup_vec3 off = sup_vec_sub(self->u[row], self->inertial[row]);
        double inertia = self->mass[row] / (self->lag * self->lag);
        self->residual[row] = sup_vec_step(self->sum[self->knots[row]].v, inertia, off);
        rest += inertia / 2 * sup_vec_dot(off, off);
    }
    sup_vec3 *whole = memcpy(gradient, self->residual, self->count * sizeof *self->residual);
    rest += sup_holds_rub(self, self->u, whole);
    sup_holds_project(self, whole);

    *size += fabs(strain) + fabs(rest);
    return isfinite(sup_dot(3 * self->count, gradient, gradient)) ? strain + rest : INFINITY;
}

double sup_medium_safe_step(sup_medium *medium, const double *unknowns, const double *direction) {
    sup_implicit *self = medium->implicit;
    if (!self->strain)
        return 1;
    return sup_strain_safe_step(
        self->strain, sup_implicit_spread(self, (const sup_vec3 *)unknowns, self->field),
        sup_implicit_spread(self, (const sup_vec3 *)direction, self->second));
}

double sup_medium_norm(const sup_medium *medium, const double *change) {
    const sup_implicit *self = medium->implicit;
    const sup_vec3 *x = (const sup_vec3 *)change;
    double sum = 0;
    for (size_t row = 0; row < self->count; row++)
        sum += self->mass[row] * sup_vec_dot(x[row], x[row]);
    return self->count ? sqrt(sum / self->total_mass) / medium->model->scales.size : 0;
}

void sup_medium_linearise(sup_medium *medium, const double *unknowns) {
    sup_implicit *self = medium->implicit;
    const sup_vec3 *u = (const sup_vec3 *)unknowns;
    if (self->strain) {
        sup_strain_linearise(self->strain, sup_implicit_spread(self, u, self->field), self->sum);
        sup_springs_apply(medium, (sup_springing){.is_linear = true, self->sum, 1});
    }
    for (size_t row = 0; row < self->count; row++)
        self->diagonal[row] =
            self->mass[row] / (self->lag * self->lag) + self->sum[self->knots[row]].mass;
    sup_holds_linearise(self, u);
}

void sup_medium_multiply(sup_medium *medium, const sup_vec3 *x, sup_vec3 *product) {
    sup_implicit *self = medium->implicit;
    if (self->strain) {
        const sup_knot *field = sup_implicit_spread(self, x, self->field);
        sup_strain_multiply(self->strain, field, self->sum);
        sup_springs_apply(medium, (sup_springing){field, 0, true, self->sum, 1});
    }
    double inertia = 1 / (self->lag * self->lag);
    for (size_t row = 0; row < self->count; row++)
        product[row] =
            sup_vec_step(self->sum[self->knots[row]].v, inertia * self->mass[row], x[row]);
    for (size_t k = 0; k < self->hold_count; k++) {
        size_t row = self->holds[k].row;
        sup_vec3 give = self->holds[k].give;
        product[row] = sup_vec_step(sup_vec_step(product[row], self->holds[k].stiffness, x[row]),
                                    -sup_vec_dot(give, x[row]), give);
    }
}

double sup_medium_diagonal(const sup_medium *medium, double *diagonal) {
    const sup_implicit *self = medium->implicit;
    double sum = 0;
    for (size_t row = 0; row < self->count; row++)
        sum += diagonal[row] = self->diagonal[row];
    for (size_t k = 0; k < self->hold_count; k++)
        diagonal[self->holds[k].row] += self->holds[k].stiffness;
    return sum;
}

double sup_medium_mass(const sup_medium *medium) { return medium->implicit->total_mass; }
