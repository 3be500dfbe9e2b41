// The potential of an implicit step, and its Newton direction by conjugate gradients.
#include <string.h>

#include "math/dense.h"
#include "sim/medium/implicit.h"

// A solve ends when its error is sure to be under this share of its answer, by mass.
static const double ROUGHNESS = 0.5;

double sup_medium_evaluate(sup_medium *medium, const double *unknowns, double *gradient,
                           double *size) {
    sup_implicit *self = medium->implicit;
    memcpy(self->u, unknowns, self->count * sizeof *self->u);
    const sup_knot *u = sup_implicit_spread(self, self->u, self->field);
    double strain = sup_strain_evaluate(self->strain, u, self->sum),
           rest = sup_springs_apply(
               medium, (sup_springing){u, medium->time + self->step, .sum = self->sum, 1});
    for (size_t row = 0; row < self->count; row++) {
        sup_vec3 off = sup_vec_sub(self->u[row], self->inertial[row]);
        double inertia = self->mass[row] / (self->lag * self->lag);
        self->residual[row] = sup_vec_step(self->sum[self->knots[row]].v, inertia, off);
        rest += inertia / 2 * sup_vec_dot(off, off);
    }
    sup_vec3 *whole = memcpy(gradient, self->residual, self->count * sizeof *self->residual);
    rest += sup_holds_rub(self, self->u, whole);
    sup_holds_project(self, whole);
    // An energy density is a difference of terms as large as the modulus.
    *size += fabs(strain) + rest + medium->model->scales.young * medium->model->scales.volume;
    return isfinite(sup_dot(3 * self->count, gradient, gradient)) ? strain + rest : INFINITY;
}

double sup_medium_safe_step(sup_medium *medium, const double *unknowns, const double *direction) {
    sup_implicit *self = medium->implicit;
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
    sup_strain_linearise(self->strain, sup_implicit_spread(self, u, self->field), self->sum);
    sup_springs_apply(medium, (sup_springing){.is_linear = true, self->sum, 1});
    for (size_t row = 0; row < self->count; row++)
        self->diagonal[row] =
            self->mass[row] / (self->lag * self->lag) + self->sum[self->knots[row]].mass;
    sup_holds_linearise(self, u);
}

static void multiply(sup_medium *medium, const sup_vec3 *x, sup_vec3 *product) {
    sup_implicit *self = medium->implicit;
    const sup_knot *field = sup_implicit_spread(self, x, self->field);
    sup_strain_multiply(self->strain, field, self->sum);
    sup_springs_apply(medium, (sup_springing){field, 0, true, self->sum, 1});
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
    sup_holds_project(self, product);
}

static double dot(const sup_implicit *self, const sup_vec3 *a, const sup_vec3 *b) {
    return sup_dot(3 * self->count, (const double *)a, (const double *)b);
}

// Returns the residual's squared size in that measure.
static double precondition(const sup_implicit *self, const sup_vec3 *residual, sup_vec3 *scaled) {
    for (size_t row = 0; row < self->count; row++) {
        double friction = self->hold_of[row] ? self->holds[self->hold_of[row] - 1].stiffness : 0;
        scaled[row] = sup_vec_scale(1 / (self->diagonal[row] + friction), residual[row]);
    }
    return dot(self, residual, scaled);
}

// The least eigenvalue of the preconditioned Hessian is about that of a free translation, or more.
static double least_eigenvalue(const sup_implicit *self) {
    double sum = 0;
    for (size_t row = 0; row < self->count; row++)
        sum += self->diagonal[row];
    return self->total_mass / (self->lag * self->lag * sum);
}

// In a stiff body the residual falls long before the slow motions are found, and Newton's method
// would take the short answer for convergence. So the error's energy is bounded from the least
// eigenvalue (Meurant and Tichy 2019), and the inertia alone makes that a bound on its size.
void sup_medium_solve(sup_medium *medium, double *vector) {
    sup_implicit *self = medium->implicit;
    size_t size = 3 * self->count;
    sup_vec3 *residual = memcpy(self->work[0], vector, size * sizeof *vector),
             *scaled = self->work[1], *direction = self->work[2], *product = self->work[3];
    memset(vector, 0, size * sizeof *vector);
    sup_holds_project(self, residual);
    double square = precondition(self, residual, direction), share = 1, goal = 0,
           scale = least_eigenvalue(self) * self->total_mass *
                   pow(ROUGHNESS * medium->model->scales.size / self->lag, 2);
    for (size_t iteration = 0; iteration < 10 * size && share * square > goal; iteration++) {
        multiply(medium, direction, product);
        double length = square / dot(self, direction, product), before = square;
        if (!(length > 0 && isfinite(length)))
            break;
        sup_axpy(size, length, (const double *)direction, vector);
        sup_axpy(size, -length, (const double *)product, (double *)residual);
        square = precondition(self, residual, scaled);
        share /= share + square / before;
        goal = scale * pow(sup_medium_norm(medium, vector), 2);
        for (size_t row = 0; row < self->count; row++)
            direction[row] = sup_vec_step(scaled[row], square / before, direction[row]);
    }
}
