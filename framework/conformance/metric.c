// What every metric must do, on a random motion of two bodies.
#include "supple/metric.h"
#include "conformance/audit.h"

enum { BODIES = 2, FRAMES = 3, POINTS = 7, COUNT = FRAMES * POINTS };

typedef struct motions {
    sup_vec3 positions[BODIES][COUNT], reference[BODIES][COUNT];
    double size, series[FRAMES];
} motions;

static void *prepare(sup_audit *audit) { return sup_audit_instance(audit, "{}", NULL); }

static motions random_motions(sup_audit *audit) {
    motions m = {.size = 2};
    sup_box box = {sup_vec(-1, -1, -1), sup_vec(1, 1, 1)};
    for (size_t b = 0; b < BODIES; b++)
        for (size_t i = 0; i < COUNT; i++) {
            m.positions[b][i] = sup_random_point(&audit->random, box);
            m.reference[b][i] = sup_random_point(&audit->random, box);
        }
    return m;
}

static bool takes_pictures(const sup_audit *audit) {
    return ((const sup_metric_vtable *)audit->plugin->vtable)->compare != NULL;
}

// A metric of pictures gets a row of pixels for each body, whose colours stand for its positions.
static double compare(const sup_instance *metric, motions *m) {
    enum { SIDE = 16 };
    double mean = 0;
    for (size_t frame = 0; frame < FRAMES; frame++) {
        uint8_t pixels[2][SIDE * SIDE * 3];
        sup_picture both[2];
        for (size_t which = 0; which < 2; which++) {
            for (size_t k = 0; k < sizeof pixels[0]; k++) {
                sup_vec3 x =
                    (which ? m->reference
                           : m->positions)[k / 3 / SIDE % BODIES][frame * POINTS + k / 3 % POINTS];
                pixels[which][k] = (uint8_t)(128 + 127 * tanh(x.e[k % 3]));
            }
            both[which] = (sup_picture){"", frame, FRAMES, 1, SIDE, SIDE, pixels[which]};
        }
        mean += m->series[frame] = ((const sup_metric_vtable *)metric->plugin->vtable)
                                       ->compare(metric->self, &both[0], &both[1]);
    }
    return mean / FRAMES;
}

static double measure(sup_audit *audit, motions *m) {
    if (takes_pictures(audit))
        return compare(audit->subject, m);
    const sup_instance *metric = audit->subject;
    sup_motion bodies[BODIES];
    for (size_t b = 0; b < BODIES; b++)
        bodies[b] = (sup_motion){FRAMES, POINTS, m->size, m->positions[b], m->reference[b]};
    for (size_t frame = 0; frame < FRAMES; frame++)
        m->series[frame] = NAN;
    return ((const sup_metric_vtable *)metric->plugin->vtable)
        ->measure(metric->self, BODIES, bodies, m->series);
}

static double unset_figures(sup_audit *audit) {
    motions m = random_motions(audit);
    double faults = !isfinite(measure(audit, &m));
    for (size_t frame = 0; frame < FRAMES; frame++)
        faults += !isfinite(m.series[frame]);
    return faults;
}

static double repeat_difference(sup_audit *audit) {
    motions m = random_motions(audit), other = random_motions(audit);
    double first = measure(audit, &m);
    measure(audit, &other);
    return fabs(measure(audit, &m) - first);
}

static double unseen_bodies(sup_audit *audit) {
    const motions start = random_motions(audit);
    double unseen = 0;
    for (size_t b = 0; b < BODIES; b++) {
        motions m = start;
        double before = measure(audit, &m);
        for (size_t i = 0; i < COUNT; i++)
            m.positions[b][i] = sup_vec_scale(10, m.positions[b][i]);
        unseen += measure(audit, &m) == before;
    }
    return unseen;
}

static bool may_be_likeness(const sup_audit *audit) {
    return takes_pictures(audit) || ((const sup_metric_vtable *)audit->plugin->vtable)->is_likeness;
}

static double figure_of_reference(sup_audit *audit) {
    motions m = random_motions(audit);
    for (size_t b = 0; b < BODIES; b++)
        for (size_t i = 0; i < COUNT; i++)
            m.positions[b][i] = m.reference[b][i];
    double figure = fabs(measure(audit, &m));
    return may_be_likeness(audit) && isfinite(figure)
               ? sup_audit_skip(audit, "its figure may be a likeness")
               : figure;
}

static double frame_dependence(sup_audit *audit) {
    if (may_be_likeness(audit))
        return sup_audit_skip(audit, "a likeness is taken on pixels, or on a grid");
    motions m = random_motions(audit);
    double plain = measure(audit, &m);
    sup_mat3 turn = sup_random_rotation(&audit->random);
    sup_vec3 shift = sup_random_direction(&audit->random);
    m.size *= 1000;
    for (size_t b = 0; b < BODIES; b++)
        for (size_t i = 0; i < COUNT; i++) {
            m.positions[b][i] = sup_vec_step(shift, 1000, sup_mat_apply(turn, m.positions[b][i]));
            m.reference[b][i] = sup_vec_step(shift, 1000, sup_mat_apply(turn, m.reference[b][i]));
        }
    return fabs(measure(audit, &m) - plain) / (fabs(plain) + 1e-300);
}

static const sup_property properties[] = {
    {"it gives a figure for the run and each frame", unset_figures, "unset or not finite", 0,
     "set series[frame] for every frame; do not add to it"},
    {"it repeats", repeat_difference, "difference", 0, "keep no state from call to call"},
    {"every body counts", unseen_bodies, "bodies ignored", 0,
     "loop over all `body_count` bodies, and read their positions"},
    {"the reference itself scores zero", figure_of_reference, "figure", 1e-12,
     "the report's plots take the figure for an error", true},
    {"units and axes do not matter", frame_dependence, "relative change", 1e-12,
     "bodies of different sizes do not compare unless lengths are divided by `size`", true},
    {0}};

const sup_suite sup_metric_suite = {"metric", prepare, properties};
