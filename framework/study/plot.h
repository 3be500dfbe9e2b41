// Plots as inline SVG.
#ifndef SUP_STUDY_PLOT_H
#define SUP_STUDY_PLOT_H

#include "core/text.h"

typedef struct sup_curve {
    const char *label;
    size_t count;
    double *x, *y;
    const char **names; // of the points, which then get markers; or NULL, for a plain line
    bool joined;        // whether a line runs through the markers
    bool dashed;        // so that a curve under it shows
} sup_curve;

typedef struct sup_range {
    double low, high;
} sup_range;

// Points that an axis cannot show, such as 0 and NaN, are passed over.
typedef struct sup_plot {
    const char *title, *x_label, *y_label;
    bool log_x;
    sup_curve *curves;
    size_t curve_count;
    bool linear_y; // the y axis is otherwise logarithmic
} sup_plot;

// The styles that the figures need.
extern const char sup_plot_styles[];

// Writes an HTML figure, with its legend, for each plot that has a point to show. Logarithmic y
// axes share their range. Returns how many there were.
size_t sup_plots_write(sup_text *page, const sup_plot *plots, size_t count);

#endif
