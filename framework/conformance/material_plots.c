// A material's stress-strain curves: along and across a fibre, and at three speeds if it is
// viscous.
#include "conformance/material.h"

static const struct {
    const char *title;
    sup_loading loading;
    bool both_ways;
} tests[] = {
    {"Uniaxial tension and compression", {SUP_UNIAXIAL, 2, {-0.5, 1}}, true},
    {"Simple shear", {SUP_SHEARED, 1, {1}}},
    {"Uniaxial load and unload", {SUP_UNIAXIAL, 2, {0.4, 0}}},
    {"Crushed in a rigid tube; flat at -1", {SUP_CONFINED, 1, {-1.6}}},
};

// The line that small strains follow, as far as the other curves reach.
static sup_curve hooke(sup_arena *arena, const sup_substance *substance, const sup_plot *plot,
                       sup_mount mount) {
    sup_lame m = substance->is_fluid ? (sup_lame){0, sup_bulk_modulus(substance->law.lame)}
                                     : substance->law.lame;
    double slope = mount == SUP_UNIAXIAL
                       ? 1
                       : (mount == SUP_SHEARED ? m.mu : m.lambda + 2 * m.mu) / substance->young;
    sup_curve line = {"Hooke's law", 2, SUP_NEW(arena, double, 2), SUP_NEW(arena, double, 2),
                      .dashed = true};
    for (const sup_curve *c = plot->curves; c < plot->curves + plot->curve_count; c++)
        for (size_t i = 0; i < c->count; i++) {
            line.x[0] = sup_clamp(c->x[i], -3 / slope, line.x[0]);
            line.x[1] = sup_clamp(c->x[i], line.x[1], 3 / slope);
        }
    for (int i = 0; i < 2; i++)
        line.y[i] = slope * line.x[i];
    return line;
}

static const char *label_of(const sup_audit *audit, const char *direction, double seconds) {
    const char *name = direction ? direction : audit->plugin->name;
    return ((const sup_substance *)audit->subject)->viscous
               ? sup_format(audit->arena, "%s, in %.3g s", name, seconds)
               : name;
}

void sup_material_draw(sup_audit *audit) {
    static const char *const directions[] = {"along the fibre", "across the fibre"};
    const sup_substance *substance = audit->subject;
    bool has_fibre = sup_vec_norm(sup_material_fibre(audit)) > 0;
    int speeds = substance->viscous ? 3 : 1;
    sup_mat3 along = sup_material_axes(audit),
             across = sup_mat_from_columns(sup_mat_column(along, 2), sup_mat_column(along, 0),
                                           sup_mat_column(along, 1));
    for (size_t t = 0; t < SUP_COUNT(tests); t++) {
        sup_loading loading = tests[t].loading;
        if (substance->is_fluid && loading.mount != SUP_CONFINED)
            continue;
        sup_plot *plot = sup_specimen_plot(audit, tests[t].title, loading.mount);
        for (int k = 0; k < speeds * (1 + has_fibre); k++) {
            int way = k / speeds;
            loading.axes = way ? across : along;
            loading.seconds =
                substance->viscous ? substance->branch.shear_time * pow(10, k % speeds - 1) : 1;
            sup_curve curve =
                (tests[t].both_ways ? sup_specimen_load_both_ways : sup_specimen_load)(
                    audit->arena, substance, loading,
                    label_of(audit, has_fibre ? directions[way] : NULL, loading.seconds));
            SUP_PUSH(audit->arena, plot->curves, plot->curve_count, curve);
        }
        sup_curve line = hooke(audit->arena, substance, plot, loading.mount);
        SUP_PUSH(audit->arena, plot->curves, plot->curve_count, line);
    }
}
