// Draws plots: scales, ticks, curves and legends.
#include "study/plot.h"

#include <string.h>

#include "study/escape.h"

// The drawing, and the edges of the plotted area in it.
static const double WIDTH = 480, HEIGHT = 320, LEFT = 58, RIGHT = 462, TOP = 12, BOTTOM = 274;
enum { MOST_TICKS = 8, MOST_DECADES = 10, MOST_NAMES = 16 };

// Okabe and Ito's colours, which colour-blind readers can tell apart; dashes and shapes come next.
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#777777"};
static const char *const dashes[] = {"none", "7 4", "2 3", "9 3 2 3"};
static const char *const markers[] = {"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-3.5-3.5h7v7h-7z",
                                      "m0-5l4.5 8h-9z", "m0-5l5 5-5 5-5-5z"};

const char sup_plot_styles[] =
    ".plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(24rem,100%),1fr));"
    "gap:1.5rem 2rem}\n"
    "figure{margin:0}figcaption{font-weight:600;font-size:.9rem}\n"
    "figure>svg{width:100%;height:auto;overflow:hidden}\n"
    "svg text{font-size:12px;fill:var(--soft)}svg .name{font-size:10px}\n"
    "svg .grid{stroke:var(--line)}svg .axis{stroke:var(--soft);fill:none}\n"
    ".legend{display:flex;flex-wrap:wrap;gap:.1rem 1rem;margin:0;padding:0 0 0 3rem;"
    "list-style:none;font-size:.85rem}\n.legend svg{margin-right:.35rem}\n";

// An axis. `low`, `high` and `step` are powers of ten when it is logarithmic.
typedef struct scale {
    bool log;
    double low, high, step;
    double start, end; // in the drawing
} scale;

static const sup_range NOTHING = {INFINITY, -INFINITY};

static bool is_shown(const sup_plot *plot, const sup_curve *curve, size_t i) {
    return isfinite(curve->x[i]) && isfinite(curve->y[i]) && (plot->linear_y || curve->y[i] > 0) &&
           (!plot->log_x || curve->x[i] > 0);
}

static void include(const sup_plot *plot, sup_range *x, sup_range *y) {
    for (const sup_curve *curve = plot->curves; curve < plot->curves + plot->curve_count; curve++)
        for (size_t i = 0; i < curve->count; i++)
            if (is_shown(plot, curve, i)) {
                *x = (sup_range){fmin(x->low, curve->x[i]), fmax(x->high, curve->x[i])};
                *y = (sup_range){fmin(y->low, curve->y[i]), fmax(y->high, curve->y[i])};
            }
}

static scale log_scale(sup_range range, double start, double end) {
    double low = log10(range.low), high = log10(range.high);
    double margin = fmax(0.06 * (high - low), (0.8 - (high - low)) / 2);
    return (scale){true,  low - margin, high + margin, ceil((high - low + 2 * margin) / MOST_TICKS),
                   start, end};
}

// With zero on it, in steps of 1, 2 or 5 times a power of ten.
static scale linear_scale(sup_range range, double start, double end) {
    double low = fmin(range.low, 0), high = range.high > 0 || low < 0 ? fmax(range.high, 0) : 1;
    double least = (high - low) / MOST_TICKS;
    double power = pow(10, floor(log10(least))), ratio = least / power;
    double step = power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    return (scale){false, low, high, step, start, end};
}

static double locate(const scale *axis, double value) {
    double along = ((axis->log ? log10(value) : value) - axis->low) / (axis->high - axis->low);
    return axis->start + fmax(along, 0) * (axis->end - axis->start);
}

static void write_tick(sup_text *page, const scale *axis, double value, const char *label) {
    double at = locate(axis, value);
    if (axis->start == LEFT)
        sup_text_print(page,
                       "<path class=\"grid\" d=\"M%.1f %gV%g\"/>"
                       "<text x=\"%.1f\" y=\"%g\" text-anchor=\"middle\">%s</text>\n",
                       at, TOP, BOTTOM, at, BOTTOM + 17, label);
    else
        sup_text_print(page,
                       "<path class=\"grid\" d=\"M%g %.1fH%g\"/>"
                       "<text x=\"%g\" y=\"%.1f\" text-anchor=\"end\">%s</text>\n",
                       LEFT, at, RIGHT, LEFT - 6, at + 4, label);
}

static void write_ticks(sup_text *page, const scale *axis) {
    static const int multiples[] = {1, 2, 5};
    sup_arena *arena = page->arena;
    for (int i = (int)ceil(axis->low / axis->step - 1e-9);
         !axis->log && i * axis->step <= axis->high * (1 + 1e-9); i++)
        write_tick(page, axis, i * axis->step, sup_format(arena, "%g", i * axis->step));
    // A short axis would have too few powers of ten on it.
    size_t between = axis->high - axis->low < 2.5 ? SUP_COUNT(multiples) : 1;
    bool plain = axis->low > -3 && axis->high < 5;
    for (int power = (int)floor(axis->low); axis->log && power <= axis->high; power++)
        for (size_t m = 0; m < between && power % (int)axis->step == 0; m++) {
            double value = multiples[m] * pow(10, power);
            if (log10(value) >= axis->low && log10(value) <= axis->high)
                write_tick(page, axis, value,
                           plain ? sup_format(arena, "%g", value)
                                 : sup_format(arena, "%de%d", multiples[m], power));
        }
}

static void write_line(sup_text *page, size_t style, bool dashed, const char *path) {
    sup_text_print(page,
                   "<path d=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.8\" "
                   "stroke-linejoin=\"round\" stroke-linecap=\"round\" stroke-dasharray=\"%s\"/>\n",
                   path, colours[style % SUP_COUNT(colours)],
                   dashes[(style / SUP_COUNT(colours) + dashed) % SUP_COUNT(dashes)]);
}

static void write_marker(sup_text *page, size_t style, double x, double y, const char *title) {
    sup_text_print(page, "<path d=\"M%.1f %.1f%s\" fill=\"%s\"><title>%s</title></path>\n", x, y,
                   markers[style % SUP_COUNT(markers)], colours[style % SUP_COUNT(colours)],
                   sup_escape_html(page->arena, title));
}

typedef struct canvas {
    sup_text *page;
    const sup_plot *plot;
    scale x, y;
    sup_box names[MOST_NAMES]; // where points' names have been written
    size_t name_count;
} canvas;

// A name that would run into another is left to the marker's tooltip.
static void write_name(canvas *drawing, const char *name, double x, double y) {
    double width = 5.5 * (double)sup_character_count(name);
    double left = x + 7 + width < WIDTH ? x + 7 : x - 7 - width;
    sup_box box = {sup_vec(left, y - 13, 0), sup_vec(left + width, y - 3, 0)};
    for (size_t i = 0; i < drawing->name_count; i++) {
        sup_box other = drawing->names[i];
        if (box.min.x < other.max.x && other.min.x < box.max.x && box.min.y < other.max.y &&
            other.min.y < box.max.y)
            return;
    }
    if (!name[0] || drawing->name_count == MOST_NAMES)
        return;
    drawing->names[drawing->name_count++] = box;
    sup_text_print(drawing->page, "<text class=\"name\" x=\"%.1f\" y=\"%.1f\">%s</text>\n", left,
                   y - 4, sup_escape_html(drawing->page->arena, name));
}

static void write_curve(canvas *drawing, size_t index) {
    const sup_curve *curve = &drawing->plot->curves[index];
    sup_text *page = drawing->page, path = sup_text_create(page->arena);
    // More points than the drawing has room for would only make the page heavy.
    size_t stride = curve->names ? 1 : 1 + curve->count / (2 * (size_t)WIDTH);
    for (size_t i = 0; i < curve->count; i += stride) {
        if (!is_shown(drawing->plot, curve, i))
            continue;
        double x = locate(&drawing->x, curve->x[i]), y = locate(&drawing->y, curve->y[i]);
        sup_text_print(&path, path.size ? "L%.1f %.1f" : "M%.1f %.1fh0", x, y);
        if (!curve->names)
            continue;
        write_marker(page, index, x, y,
                     sup_format(page->arena, "%s %s: %.3g, %.3g", curve->label, curve->names[i],
                                curve->x[i], curve->y[i]));
        write_name(drawing, curve->names[i], x, y);
    }
    if (path.size && (!curve->names || curve->joined))
        write_line(page, index, curve->dashed, path.data);
}

static void write_legend(sup_text *page, const sup_plot *plot) {
    sup_text_add(page, "<ul class=\"legend\">");
    for (size_t i = 0; i < plot->curve_count; i++) {
        const sup_curve *curve = &plot->curves[i];
        if (!curve->label[0])
            continue;
        sup_text_add(page, "<li><svg width=\"24\" height=\"11\">");
        if (!curve->names || curve->joined)
            write_line(page, i, curve->dashed, "M1 6H23");
        if (curve->names)
            write_marker(page, i, 12, 6, curve->label);
        sup_text_print(page, "</svg>%s</li>", sup_escape_html(page->arena, curve->label));
    }
    sup_text_add(page, "</ul>\n");
}

static void write_plot(canvas *drawing) {
    sup_text *page = drawing->page;
    const sup_plot *plot = drawing->plot;
    const char *x_label = sup_escape_html(page->arena, plot->x_label),
               *y_label = sup_escape_html(page->arena, plot->y_label);
    sup_text_print(page,
                   "<figure><figcaption>%s</figcaption>\n"
                   "<svg viewBox=\"0 0 %g %g\" role=\"img\" aria-label=\"%s against %s\">\n",
                   sup_escape_html(page->arena, plot->title), WIDTH, HEIGHT, y_label, x_label);
    write_ticks(page, &drawing->x);
    write_ticks(page, &drawing->y);
    sup_text_print(page,
                   "<path class=\"axis\" d=\"M%g %gV%gH%g\"/>\n"
                   "<text x=\"%g\" y=\"%g\" text-anchor=\"middle\">%s</text>\n"
                   "<text transform=\"translate(12 %g) rotate(-90)\" "
                   "text-anchor=\"middle\">%s</text>\n",
                   LEFT, TOP, BOTTOM, RIGHT, (LEFT + RIGHT) / 2, HEIGHT - 8, x_label,
                   (TOP + BOTTOM) / 2, y_label);
    if (drawing->y.low < 0 && plot->linear_y)
        sup_text_print(page, "<path class=\"axis\" d=\"M%g %.1fH%g\"/>\n", LEFT,
                       locate(&drawing->y, 0), RIGHT);
    for (size_t i = 0; i < plot->curve_count; i++)
        write_curve(drawing, i);
    sup_text_add(page, "</svg>\n");
    write_legend(page, plot);
    sup_text_add(page, "</figure>\n");
}

size_t sup_plots_write(sup_text *page, const sup_plot *plots, size_t count) {
    sup_range any_x = NOTHING, y = NOTHING;
    for (size_t i = 0; i < count; i++)
        include(&plots[i], &any_x, &y);
    // A curve's first frames can be round-off, which would squeeze all the rest. They lie on the
    // axis instead. Markers are always where their values are.
    if (count && !plots[0].log_x)
        y.low = fmax(y.low, y.high * pow(10, -MOST_DECADES));
    size_t written = 0;
    for (const sup_plot *plot = plots; plot < plots + count; plot++) {
        sup_range x = NOTHING, own_y = NOTHING;
        include(plot, &x, &own_y);
        if (x.low > x.high)
            continue;
        write_plot(&(canvas){page, plot, (plot->log_x ? log_scale : linear_scale)(x, LEFT, RIGHT),
                             plot->linear_y ? linear_scale(own_y, BOTTOM, TOP)
                                            : log_scale(y, BOTTOM, TOP)});
        written++;
    }
    return written;
}
