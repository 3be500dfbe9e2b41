// What every quadrature must do, on a ball whose moments are known.
#include "supple/quadrature.h"
#include "conformance/trial.h"

#include <omp.h>
#include <string.h>

enum { POINTS = 6000 };
static const sup_vec3 CENTER = {{3, -2, 1}};
static const double VOLUME = 4 * SUP_PI / 3;

typedef struct ruled {
    const sup_instance *instance;
    sup_rule rule;
} ruled;

static sup_rule rule_of(const sup_instance *instance) {
    return ((const sup_quadrature_vtable *)instance->plugin->vtable)
        ->rule(instance->self, &instance->setup);
}

static void *prepare(sup_audit *audit) {
    const sup_model *model = sup_trial_model(
        audit, sup_format(audit->arena, "{points: %d}", POINTS),
        "bodies: {a: {geometry: {type: sphere, center: [3, -2, 1], radius: 1}, basis: affine}}");
    if (!model)
        return NULL;
    ruled *r = SUP_NEW(audit->arena, ruled, 1);
    *r = (ruled){&model->objects->quadrature, rule_of(&model->objects->quadrature)};
    return r;
}

static double count_error(sup_audit *audit) {
    const ruled *r = audit->subject;
    double asked = sup_param_number(&r->instance->setup, "points");
    if (asked == 0)
        return sup_audit_skip(audit, "it has no parameter 'points'");
    if (((const sup_quadrature_vtable *)r->instance->plugin->vtable)->fit)
        return sup_audit_skip(audit, "its points are chosen to fit a basis");
    audit->detail = sup_format(audit->arena, "%zu for %g", r->rule.count, asked);
    return fabs((double)r->rule.count / asked - 1);
}

static double faulty_points(sup_audit *audit) {
    sup_rule rule = ((const ruled *)audit->subject)->rule;
    double faults = 0;
    for (size_t p = 0; p < rule.count; p++)
        faults += !(rule.weights[p] > 0 && sup_vec_distance(rule.points[p], CENTER) <= 1);
    return rule.count ? faults : sup_audit_trouble(audit, "there are no points");
}

static double volume_error(sup_audit *audit) {
    sup_rule rule = ((const ruled *)audit->subject)->rule;
    double sum = 0;
    for (size_t p = 0; p < rule.count; p++)
        sum += rule.weights[p];
    return fabs(sum / VOLUME - 1);
}

// Over the unit ball, x has variance 1/5, x^2 has mean 1/5 and variance 8/175, and x y has 1/35.
static double moment_error(sup_audit *audit) {
    sup_rule rule = ((const ruled *)audit->subject)->rule;
    double worst = 0;
    for (int i = 0; i < 3; i++) {
        double first = 0, square = 0, product = 0;
        for (size_t p = 0; p < rule.count; p++) {
            sup_vec3 X = sup_vec_sub(rule.points[p], CENTER);
            first += rule.weights[p] / VOLUME * X.e[i];
            square += rule.weights[p] / VOLUME * X.e[i] * X.e[i];
            product += rule.weights[p] / VOLUME * X.e[i] * X.e[(i + 1) % 3];
        }
        worst = sup_worse(worst, fabs(first) * sqrt(5));
        worst = sup_worse(worst, fabs(square - 0.2) * sqrt(175.0 / 8));
        worst = sup_worse(worst, fabs(product) * sqrt(35));
    }
    return worst * sqrt((double)rule.count);
}

static double changed_points(sup_audit *audit) {
    const ruled *r = audit->subject;
    int threads = omp_get_max_threads();
    omp_set_num_threads(threads == 1 ? 3 : 1);
    sup_rule again = rule_of(r->instance);
    omp_set_num_threads(threads);
    double changed = fabs((double)again.count - (double)r->rule.count);
    for (size_t p = 0; p < sup_size_min(again.count, r->rule.count); p++)
        changed += sup_vec_distance(again.points[p], r->rule.points[p]) != 0 ||
                   again.weights[p] != r->rule.weights[p];
    return changed;
}

// The functions x^2 / 2 and x y, whose gradients are (x, 0, 0) and (y, x, 0).
static double fit_error(sup_audit *audit) {
    const ruled *r = audit->subject;
    const sup_quadrature_vtable *vtable = r->instance->plugin->vtable;
    if (!vtable->fit)
        return sup_audit_skip(audit, "it has no `fit`");
    double *gradient = SUP_NEW(audit->arena, double, 6 * r->rule.count),
           *weights = SUP_NEW(audit->arena, double, r->rule.count), volume = 0, square = 0;
    for (size_t p = 0; p < r->rule.count; p++) {
        gradient[6 * p] = gradient[6 * p + 3] = r->rule.points[p].x - CENTER.x;
        gradient[6 * p + 1] = r->rule.points[p].y - CENTER.y;
    }
    vtable->fit(r->instance->self, audit->arena, &(sup_samples){r->rule, 2, gradient}, weights);
    for (size_t p = 0; p < r->rule.count; p++) {
        if (!(weights[p] >= 0))
            return sup_audit_trouble(audit, "a weight is negative");
        volume += weights[p] / VOLUME;
        square += weights[p] / VOLUME * 5 * gradient[6 * p] * gradient[6 * p];
    }
    return sup_worse(fabs(volume - 1), fabs(square - 1));
}

static const sup_property properties[] = {
    {"it has about the points asked for", count_error, "relative error", 0.25,
     "the count may be of the body's box, and not of the body", true},
    {"points are inside, with positive weights", faulty_points, "faulty points", 0,
     "keep only the points that sup_solid_contains accepts, and set every weight"},
    {"weights sum to the volume", volume_error, "relative error", 0.0025,
     "scale them to sum to the solid's volume"},
    {"first and second moments are right", moment_error, "deviations of random points", 4,
     "the points favour one part of the body"},
    {"fitted weights keep the volume and the stiffness", fit_error, "relative error", 0.01,
     "fit the constant too, and the products of the gradients"},
    {"it repeats, on any number of threads", changed_points, "changed points", 0,
     "take randomness from the setup's seed alone, and keep no state"},
    {0}};

const sup_suite sup_quadrature_suite = {"quadrature", prepare, properties};
