// Gram-Schmidt on the trained weights. Where the elastic loss outweighs the orthogonality loss,
// weights end up to a million times smaller than the constant one and close to dependent; the host
// would take the differences between them for rounding, and drop them.
#include "orthonormalise.h"

#include "math/dense.h"

enum { POINTS = 4096 };

// The root mean square below which what is left of a weight is rounding.
static const double negligible = 1e-10;

// A weight's row holds its values at the points and then its column of the last layer, bias last.
// Whatever combines the rows thus combines the network's outputs in the same way.
static void orthonormalise_rows(size_t count, size_t length, double *rows) {
    for (size_t j = 0; j < count; j++) {
        double *row = rows + j * length;
        // A second round removes what rounding left of the first.
        for (int round = 0; round < 2; round++)
            for (const double *earlier = rows; earlier < row; earlier += length)
                sup_axpy(length, -sup_dot(POINTS, earlier, row) / POINTS, earlier, row);
        double size = sqrt(sup_dot(POINTS, row, row) / POINTS);
        double scale = size > negligible ? 1 / size : 0;
        for (size_t i = 0; i < length; i++)
            row[i] *= scale;
    }
}

void sup_skin_orthonormalise(sup_network network, sup_skin_pool pool, sup_arena *scratch,
                             double *parameters) {
    size_t modes = network.outputs, column = network.width + 1, length = POINTS + column;
    double *last_layer = parameters + sup_network_size(network) - column * modes;
    sup_skin_sample *samples = SUP_NEW(scratch, sup_skin_sample, POINTS);
    const sup_skin_pick_job pick = {sup_random_create(0, 0), pool.count, POINTS, pool.samples,
                                    samples};
    for (size_t p = 0; p < POINTS; p++)
        sup_skin_pick(&pick, p);

    double *rows = SUP_NEW(scratch, double, (modes + 1) * length);
    double *work = SUP_NEW(scratch, double, sup_network_work_size(network, 1, 1));
    for (size_t p = 0; p < POINTS; p++) {
        const double x[3] = {samples[p].x[0], samples[p].x[1], samples[p].x[2]};
        const double *outputs = sup_network_evaluate(network, parameters, 1, x, false, work);
        rows[p] = samples[p].ramp;
        for (size_t j = 0; j < modes; j++)
            rows[(j + 1) * length + p] = samples[p].ramp * outputs[j];
    }
    rows[length - 1] = 1; // the constant weight is a bias alone
    for (size_t i = 0; i < column; i++)
        for (size_t j = 0; j < modes; j++)
            rows[(j + 1) * length + POINTS + i] = last_layer[i * modes + j];
    orthonormalise_rows(modes + 1, length, rows);
    for (size_t i = 0; i < column; i++)
        for (size_t j = 0; j < modes; j++)
            last_layer[i * modes + j] = rows[(j + 1) * length + POINTS + i];
}
