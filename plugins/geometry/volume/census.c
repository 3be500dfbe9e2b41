// Tells a label map from a CT scan from other values, and chooses a threshold for each.
#include "census.h"

enum { MOST_SAMPLES = 300000, MOST_ITERATIONS = 100 };

// In Hounsfield units: between air or lung, and fat.
static const double SKIN = -300;

sup_census sup_census_take(const sup_raster *raster) {
    sup_census s = {INFINITY, -INFINITY, 0, true};
    size_t count = sup_cells_count(raster->nodes), runs = 0, long_runs = 0;
    const float *v = raster->values;
    for (size_t n = 0; n < count; n++) {
        s.least = sup_min(s.least, v[n]);
        s.most = sup_max(s.most, v[n]);
        s.mean += v[n];
        s.is_whole = s.is_whole && v[n] == floorf(v[n]);
        bool starts = v[n] != 0 && (n == 0 || v[n] != v[n - 1]);
        runs += starts;
        long_runs += starts && n + 1 < count && v[n + 1] == v[n];
    }
    s.mean /= (double)count;
    // A scan's values seldom repeat, and a smoothed mask has two lone values for each run.
    s.is_labels = s.is_whole && s.least >= 0 && (s.most <= 1 || 2 * long_runs > runs);
    return s;
}

// An odd stride, so that it does not keep to one column.
static size_t stride_of(const sup_raster *raster) {
    size_t stride = sup_cells_count(raster->nodes) / MOST_SAMPLES | 1U;
    while (stride > 1 && (size_t)raster->nodes.e[2] % stride == 0)
        stride += 2;
    return stride;
}

static double share_between(const sup_raster *raster, double low, double high) {
    size_t count = 0, within = 0, stride = stride_of(raster);
    for (size_t n = 0; n < sup_cells_count(raster->nodes); n += stride, count++)
        within += raster->values[n] >= low && raster->values[n] <= high;
    return (double)within / (double)count;
}

// Li and Tam's iteration for the least cross-entropy: the threshold is the logarithmic mean of the
// means on its two sides. Unlike Otsu's, it stays low where a few values are very bright.
static double least_cross_entropy(const sup_raster *raster, sup_census census) {
    double level = census.mean - census.least, previous = 0;
    size_t stride = stride_of(raster);
    for (int k = 0; k < MOST_ITERATIONS && fabs(level - previous) > 1e-4 * level; k++) {
        double sum[2] = {0}, count[2] = {0};
        for (size_t n = 0; n < sup_cells_count(raster->nodes); n += stride) {
            double value = raster->values[n] - census.least;
            sum[value > level] += value;
            count[value > level]++;
        }
        if (count[0] == 0 || count[1] == 0)
            break;
        double low = sum[0] / count[0], high = sum[1] / count[1];
        previous = level;
        level = low > 0 ? (high - low) / log(high / low) : high / 2;
    }
    // Three digits of the level, however far the values are from zero.
    double unit = pow(10, floor(log10(sup_min(level, census.most - census.least - level))) - 2);
    return sup_number_round(round((census.least + level) / unit) * unit, 12);
}

double sup_census_threshold(const sup_volume *image, sup_census census, bool below,
                            const char **reason) {
    const sup_raster *raster = &image->raster;
    if (below && census.least < 0 && census.most > 0) {
        *reason = "as for a signed distance";
        return 0;
    }
    if (census.least < SKIN && census.most > SKIN &&
        (image->is_ct ||
         (share_between(raster, -1100, -900) > 0.02 && share_between(raster, -200, 200) > 0.02))) {
        *reason = "the skin of a CT scan in Hounsfield units";
        return SKIN;
    }
    if (census.least < 0.5 && census.most > 0.5 &&
        (census.is_labels || (census.least > -0.01 && census.most < 1.01))) {
        *reason = census.most < 1.01 ? "as for a mask" : "which takes every label but 0";
        return 0.5;
    }
    // Where the values between two levels are the blur of an edge, the edge is halfway.
    double tenth = (census.most - census.least) / 10, middle = (census.least + census.most) / 2,
           low = share_between(raster, census.least, census.least + tenth),
           high = share_between(raster, census.most - tenth, census.most);
    if (sup_min(low, high) > 1 - low - high) {
        *reason = "halfway between its two levels";
        return sup_number_round(middle, 6);
    }
    *reason = "from its histogram";
    return least_cross_entropy(raster, census);
}
