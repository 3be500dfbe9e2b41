// What a suite is made of, and what it has to work with. A suite is a table of properties, each
// with a function that measures how far the plugin is from having it.
#ifndef SUP_CONFORMANCE_AUDIT_H
#define SUP_CONFORMANCE_AUDIT_H

#include "conformance/findings.h"
#include "core/random.h"
#include "registry/check.h"

typedef struct sup_audit {
    sup_context *context;
    sup_arena *arena; // freed after each property; in `prepare` and `draw`, it lasts
    const sup_plugin *plugin;
    const sup_node *given; // its type and the user's keys, unchecked
    const char *out;
    void *subject; // what `prepare` made
    sup_findings *findings;
    // Of the property being measured.
    sup_random random;
    const char *skipped, *trouble; // why it does not apply; why it has no figure
    const char *detail;            // words to follow the figure
} sup_audit;

typedef struct sup_property {
    const char *name;
    double (*measure)(sup_audit *audit);
    const char *figure; // what that returns
    double limit;       // NaN is beyond any
    const char *advice; // what is likely wrong beyond it
    bool optional;      // a sound plugin may lack it, so that is a remark
} sup_property;

typedef struct sup_suite {
    const char *kind;
    // Creates the plugin, which finds any bad input. Returns the subject, or NULL after a failure.
    void *(*prepare)(sup_audit *audit);
    const sup_property *properties; // end with {0}
    void (*draw)(sup_audit *audit); // adds plots to the findings; may be NULL
    // Set in a suite for only some plugins of its kind.
    bool (*suits)(const sup_plugin *plugin);
} sup_suite;

extern const sup_suite sup_geometry_suite, sup_basis_suite, sup_quadrature_suite,
    sup_material_suite, sup_plasticity_suite, sup_integrator_suite, sup_contact_suite,
    sup_output_suite, sup_metric_suite, sup_particles_suite, sup_grid_suite, sup_meshless_suite;

// These end a measure, and return NaN for it to pass on. The first trouble is the one shown.
double sup_audit_skip(sup_audit *audit, const char *why);
double sup_audit_trouble(sup_audit *audit, const char *format, ...) SUP_PRINTF(2);
// Takes the context's failure for the trouble.
double sup_audit_failure(sup_audit *audit);
// Skips a trial if an earlier property has failed: a faulty plugin stalls a run, which takes long
// and would be put down to the wrong cause.
bool sup_audit_is_left_out(sup_audit *audit);

// The larger, or NaN if either is.
static inline double sup_worse(double a, double b) { return isnan(a) || a > b ? a : b; }
// Keeps the worse of two figures, with words on where it was found.
void sup_audit_worst(sup_audit *audit, double *worst, double figure, const char *format, ...)
    SUP_PRINTF(4);

// NULL if neither the plugin nor its kind declares it.
const sup_param *sup_audit_param(const sup_audit *audit, const char *name);
// Whether the plugin has the parameter, and the user has left it for the suite to choose.
bool sup_audit_may_set(const sup_audit *audit, const char *name);
// Parses a suite's own YAML. NULL after a failure.
sup_node *sup_audit_yaml(sup_audit *audit, const char *yaml);
// The plugin's unchecked config: the user's keys, and those of the map `keys` that may be set.
sup_node *sup_audit_config(sup_audit *audit, const char *keys);
// Creates the plugin from that. `body` is for a basis or a quadrature. NULL after a failure.
sup_instance *sup_audit_instance(sup_audit *audit, const char *keys, const sup_body *body);

// Entries of mean 0 and the given deviation.
sup_mat3 sup_random_matrix(sup_random *random, double deviation);
sup_vec3 sup_random_direction(sup_random *random);
sup_mat3 sup_random_rotation(sup_random *random);

#endif
