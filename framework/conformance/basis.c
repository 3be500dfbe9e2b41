// What every basis must do, in a free body and in a pinned one.
#include <omp.h>
#include <string.h>

#include "conformance/trial.h"
#include "sim/record.h"

// The bar moves and spins about its centre, with this kinetic energy.
static const double ENERGY = 250 * (14 + 4.25 / 12 * SUP_PI * SUP_PI), STEP = 0.01;
static const char FREE[] =
    "bodies: {a: {geometry: " SUP_TRIAL_BAR ", velocity: [1, 2, 3], spin: {axis: [0, 0, 1], "
    "center: [1, 0.25, 0.25], degrees_per_second: 180}}}\n"
    "gravity: [0, 0, 0]\nintegrator: {scheme: newmark}\ntime: {step: 0.01}";

// A rod with one end in a wall, and the other pulled and twisted.
static const char PINNED[] =
    "bodies: {a: {geometry: {type: cylinder, axis: [1, 0, 0], center: [1, 0, 0], radius: 0.3, "
    "height: 2}, pins: {wall: {region: {type: box, min: [-1, -1, -1], max: [0.3, 1, 1]}}, grip: "
    "{region: {type: sphere, center: [2, 0, 0], radius: 0.25}, velocity: [0.1, 0, 0], spin: {axis: "
    "[1, 0, 0], center: [2, 0, 0], degrees_per_second: 90}}}}}\ntime: {step: 0.1}";

typedef struct trials {
    const sup_model *pinned_model;
    sup_system *pinned; // made on first use
} trials;

static void *prepare(sup_audit *audit) {
    trials *t = SUP_NEW(audit->arena, trials, 1);
    t->pinned_model = sup_trial_model(audit, "{}", PINNED);
    return t->pinned_model ? t : NULL;
}

static sup_system *pinned_rod(sup_audit *audit) {
    trials *t = audit->subject;
    if (!t->pinned)
        t->pinned = sup_system_create(t->pinned_model);
    if (!t->pinned)
        sup_audit_failure(audit);
    return t->pinned;
}

static double *poisoned(sup_arena *arena, size_t count) {
    double *numbers = SUP_NEW(arena, double, count);
    for (size_t k = 0; k < count; k++)
        numbers[k] = NAN;
    return numbers;
}

static double unset_entries(sup_audit *audit) {
    enum { POINTS = 50 };
    const sup_model *model = sup_trial_model(audit, "{}", PINNED);
    if (!model ||
        !sup_basis_open(model, model->objects, model->objects->bases, &(sup_build_time){0}))
        return sup_audit_failure(audit);
    const sup_held_basis *basis = model->objects->bases;
    const sup_solid *solid = model->objects->solid;
    sup_space space = sup_basis_space(basis);
    size_t size = POINTS * (space.width + (space.corrects_lifts ? basis->rest.body.pin_count : 0));
    sup_vec3 points[POINTS];
    for (size_t p = 0; p < POINTS; p++)
        points[p] = solid->points[sup_random_next(&audit->random) % solid->count];
    sup_shapes shapes[2];
    for (int k = 0; k < 2; k++) {
        shapes[k] =
            (sup_shapes){POINTS,
                         points,
                         NULL,
                         poisoned(audit->arena, size),
                         k ? NULL : poisoned(audit->arena, 3 * size),
                         space.layout == SUP_NODAL ? SUP_NEW(audit->arena, int32_t, size) : NULL};
        sup_basis_functions(basis)->evaluate(basis->instance.self, audit->arena, &shapes[k]);
    }
    double faults = 0;
    for (size_t k = 0; k < size; k++)
        faults += !isfinite(shapes[0].value[k] + shapes[1].value[k]) +
                  (shapes[0].node && (size_t)shapes[0].node[k] >= space.node_count);
    for (size_t k = 0; k < 3 * size; k++)
        faults += !isfinite(shapes[0].gradient[k]);
    return faults;
}

static sup_vec3 field_at(sup_audit *audit, const sup_table *table, const sup_vec3 *q, size_t point,
                         sup_vec3 offset) {
    sup_vec3 X = sup_vec_add(table->rule.points[point], offset), u;
    sup_map map = table->map(table, audit->arena, (sup_points){1, &X},
                             table->rule.cells ? table->rule.cells + point : NULL);
    sup_map_apply(&map, q, &u);
    return u;
}

// A point on a face between two elements has no one gradient. A step this short sees no curvature.
static bool has_kink(sup_audit *audit, const sup_table *table, const sup_vec3 *q, size_t point,
                     sup_vec3 direction) {
    sup_vec3 u[3];
    for (int k = 0; k < 3; k++)
        u[k] = field_at(audit, table, q, point, sup_vec_scale(1e-8 * (k - 1), direction));
    sup_vec3 before = sup_vec_sub(u[1], u[0]), after = sup_vec_sub(u[2], u[1]);
    return sup_vec_distance(before, after) > 1e-4 * sup_vec_norm(after);
}

// Of a random field, through the table, so that the ramp and the lifts are in it.
static double gradient_error(sup_audit *audit) {
    const sup_system *system = pinned_rod(audit);
    if (!system)
        return NAN;
    const sup_table *table = system->members->table;
    sup_vec3 *q = SUP_NEW(audit->arena, sup_vec3, table->functions),
             *raw = table->transform ? SUP_NEW(audit->arena, sup_vec3, table->raw) : q;
    for (size_t a = 0; a < table->functions; a++) {
        q[a] = sup_random_direction(&audit->random);
        for (size_t r = 0; r < table->raw && table->transform; r++)
            raw[r] = sup_vec_step(raw[r], table->transform[r * table->functions + a], q[a]);
    }
    double worst = 0;
    size_t judged = 0;
    for (size_t block = 0; block < table->blocks; block += 1 + table->blocks / 64) {
        sup_mat3_block H;
        table->forward(table, block, raw, &H);
        sup_mat3 gradient = sup_block_get(&H, 5);
        sup_vec3 along = sup_vec_scale(1e-5, sup_random_direction(&audit->random));
        if (has_kink(audit, table, q, block * SUP_BLOCK + 5, sup_vec_unit(along)))
            continue;
        judged++;
        sup_vec3 change =
            sup_vec_sub(field_at(audit, table, q, block * SUP_BLOCK + 5, along),
                        field_at(audit, table, q, block * SUP_BLOCK + 5, sup_vec_scale(-1, along)));
        worst = sup_worse(
            worst, sup_vec_distance(sup_vec_scale(0.5, change), sup_mat_apply(gradient, along)) /
                       (1e-5 * sqrt(sup_mat_dot(gradient, gradient)) + 1e-300));
    }
    return judged ? worst : sup_audit_trouble(audit, "the values are smooth at no point");
}

static double pin_error(sup_audit *audit) {
    sup_system *system = pinned_rod(audit);
    if (!sup_trial_steps(audit, system, 5))
        return NAN;
    if (!(sup_trial_displacement(system, 0, sup_vec(1, 0, 0)).y < 0))
        return sup_audit_trouble(audit, "the material between the pins does not sag");
    return sup_vec_norm(sup_trial_displacement(system, 0, sup_vec(0.3, 0.1, -0.2))) +
           sup_vec_norm(sup_trial_displacement(system, 0, sup_vec(0.1, 0, 0.3))) +
           sup_vec_distance(sup_trial_displacement(system, 0, sup_vec(1.9, 0.2, 0)),
                            sup_vec(0.05, 0.2 * sqrt(0.5) - 0.2, 0.2 * sqrt(0.5)));
}

static double drift(sup_audit *audit) {
    sup_system *system = sup_trial_system(audit, "{}", FREE);
    if (!sup_trial_steps(audit, system, 5))
        return NAN;
    sup_vec3 momentum, expected = sup_vec(500, 1000, 1500);
    sup_record_motion(system, &momentum);
    return sup_vec_distance(momentum, expected) / sup_vec_norm(expected);
}

// The trapezoidal rule keeps it to the square of the angle turned in a step.
static double spin_error(sup_audit *audit) {
    sup_system *system = sup_trial_system(audit, "{}", FREE);
    sup_vec3 momentum;
    double worst = 0;
    for (int step = 0; step < 50 && sup_trial_steps(audit, system, 1); step++)
        worst = sup_worse(
            worst,
            fabs((sup_record_motion(system, &momentum) + system->state.stored) / ENERGY - 1));
    return worst / pow(STEP * SUP_PI, 2);
}

// The cache would hide a `compute` that differs, so that is called here.
static double thread_difference(sup_audit *audit) {
    const sup_instance *basis =
        &((const trials *)audit->subject)->pinned_model->objects->bases->instance;
    const sup_basis_vtable *vtable = basis->plugin->vtable;
    sup_bytes computed[2] = {{"", 0}, {"", 0}};
    int threads = omp_get_max_threads();
    bool built = true;
    for (int k = 0; k < 2 && vtable->compute && built; k++) {
        omp_set_num_threads(1 + 2 * k);
        built = vtable->compute(basis->self, &basis->setup, audit->arena, &computed[k]);
    }
    omp_set_num_threads(threads);
    if (!built)
        return sup_audit_failure(audit);
    if (computed[0].size != computed[1].size ||
        (computed[0].size && memcmp(computed[0].data, computed[1].data, computed[0].size) != 0))
        return sup_audit_trouble(audit, "`compute` gives other bytes");
    return sup_trial_threads(audit, "{}", PINNED, 1);
}

static const sup_property properties[] = {
    {"`evaluate` fills its tables", unset_entries, "entries unset or not finite", 0,
     "set every column of every point, zeros too, with and without `gradient`"},
    {"gradients are those of the values", gradient_error, "relative error", 1e-4,
     "a derivative is wrong, or the table is not laid out as [point][axis][column]"},
    {"pinned material follows its pins", pin_error, "offset in m", 1e-12,
     "nodal functions must sum to 1 and reproduce x, y and z"},
    {"a free body keeps its momentum", drift, "relative error", 1e-9,
     "without pins the functions must span the constant"},
    {"a spinning body keeps its energy", spin_error, "error over the step's angle squared", 1,
     "the functions do not span x, y and z, so a free body cannot turn rigidly", true},
    {"it repeats, on any number of threads", thread_difference, "difference", 0,
     "take randomness from the setup's seed alone, and add up in a fixed order"},
    {0}};

const sup_suite sup_basis_suite = {"basis", prepare, properties};
