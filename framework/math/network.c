// A multi-layer perceptron. A layer maps a value h and its tangents t to
//   z = h A + b,  s = t A,  h' = f(z),  t' = f'(z) s,
// so values and tangents are rows of one product, and back-propagation runs through both.
#include "math/network.h"

#include "core/memory.h"
#include "math/network_loops.h"

// Of a SIREN's first layer (Sitzmann et al. 2020, section 3.2).
static const double first_frequency = 30;

// Where a layer's matrix and biases start among the parameters.
typedef struct layer {
    size_t in, out, matrix, bias;
} layer;

struct sup_network_pass {
    sup_network network;
    sup_network_loops loops;
    size_t count, channels; // of the last forward call
    float *inputs, *outputs;
    float *ones; // one for each point, so that products add biases and sum their derivatives
    sup_hidden *hidden;
    float *adjoint[2]; // the loss's derivative by one layer's rows; layers take turns
};

static layer layer_at(sup_network network, size_t index) {
    size_t width = network.width;
    layer result = {index == 0 ? network.inputs : width,
                    index == network.depth ? network.outputs : width};
    if (index > 0)
        result.matrix = (network.inputs + 1) * width + (index - 1) * (width + 1) * width;
    result.bias = result.matrix + result.in * result.out;
    return result;
}

size_t sup_network_channels(sup_network network, int order) {
    size_t varied = network.inputs - network.fixed;
    return 1 + (order > 0 ? varied : 0) + (order > 1 ? varied * (varied + 1) / 2 : 0);
}

size_t sup_network_size(sup_network network) {
    return layer_at(network, network.depth).bias + network.outputs;
}

static void draw_uniform(sup_random *random, double bound, size_t count, float *values) {
    for (size_t i = 0; i < count; i++)
        values[i] = (float)(bound * (2 * sup_random_uniform(random) - 1));
}

void sup_network_initialise(sup_network network, sup_random *random, float *parameters) {
    for (size_t index = 0; index <= network.depth; index++) {
        layer l = layer_at(network, index);
        double in = (double)l.in;
        // A variance of 2 / in keeps the signal's size from layer to layer (He et al. 2015).
        double bound = sqrt((index == network.depth ? 1 : 6) / in);
        if (network.activation == SUP_SINE && index == 0)
            bound = first_frequency / in;
        draw_uniform(random, bound, l.in * l.out, parameters + l.matrix);
        draw_uniform(random, 1 / sqrt(in), l.out, parameters + l.bias);
    }
}

void sup_network_transpose(sup_network network, const float *parameters, float *transposed) {
    for (size_t index = 0; index <= network.depth; index++) {
        layer l = layer_at(network, index);
        for (size_t j = 0; j < l.out; j++)
            for (size_t i = 0; i < l.in; i++)
                transposed[l.matrix + j * l.in + i] = parameters[l.matrix + i * l.out + j];
    }
}

sup_network_pass *sup_network_pass_create_on(sup_network_loops loops, sup_arena *arena,
                                             sup_network network, size_t capacity) {
    size_t rows = capacity * sup_network_channels(network, 1), entries = rows * network.width;
    sup_network_pass *pass = SUP_NEW(arena, sup_network_pass, 1);
    *pass = (sup_network_pass){network, loops};
    pass->inputs = loops.allocate(loops.device, arena, rows * network.inputs, sizeof(float));
    pass->outputs = loops.allocate(loops.device, arena, rows * network.outputs, sizeof(float));
    pass->ones = loops.allocate(loops.device, arena, capacity, sizeof(float));
    pass->hidden = SUP_NEW(arena, sup_hidden, network.depth);
    for (size_t index = 0; index < network.depth; index++)
        pass->hidden[index] =
            (sup_hidden){loops.allocate(loops.device, arena, entries, sizeof(float)),
                         loops.allocate(loops.device, arena, entries, sizeof(float))};
    for (size_t turn = 0; turn < 2; turn++)
        pass->adjoint[turn] = loops.allocate(loops.device, arena, entries, sizeof(float));
    return pass;
}

sup_network_pass *sup_network_pass_create(sup_arena *arena, sup_network network, size_t capacity) {
    return sup_network_pass_create_on(sup_network_cpu_loops(), arena, network, capacity);
}

const float *sup_network_forward(sup_network_pass *pass, const float *parameters, size_t count,
                                 const float *inputs, bool tangents) {
    sup_network network = pass->network;
    const sup_network_loops *loops = &pass->loops;
    size_t channels = sup_network_channels(network, tangents);
    pass->count = count;
    pass->channels = channels;
    loops->seed(
        loops->device, count,
        &(sup_network_seed_job){channels, network.inputs, inputs, pass->inputs, pass->ones});
    const float *rows = pass->inputs;
    for (size_t index = 0; index < network.depth; index++) {
        layer l = layer_at(network, index);
        sup_hidden h = pass->hidden[index];
        loops->gemm(SUP_AB, count * channels, l.out, l.in, rows, l.in, parameters + l.matrix, l.out,
                    0, h.slopes, l.out);
        loops->activate(
            loops->device, count,
            &(sup_activate_job){channels, l.out, h, parameters + l.bias, network.activation});
        rows = h.after;
    }
    layer last = layer_at(network, network.depth);
    loops->gemm(SUP_AB, count * channels, last.out, last.in, rows, last.in,
                parameters + last.matrix, last.out, 0, pass->outputs, last.out);
    loops->gemm(SUP_AB, count, last.out, 1, pass->ones, 1, parameters + last.bias, last.out, 1,
                pass->outputs, channels * last.out);
    return pass->outputs;
}

void sup_network_backward(sup_network_pass *pass, const float *transposed, const float *by_outputs,
                          float *gradient) {
    const sup_network_loops *loops = &pass->loops;
    size_t count = pass->count, channels = pass->channels, rows = count * channels;
    const float *adjoint = by_outputs;
    for (size_t index = pass->network.depth;; index--) {
        layer l = layer_at(pass->network, index);
        const float *entering = index == 0 ? pass->inputs : pass->hidden[index - 1].after;
        loops->gemm(SUP_AT_B, l.in, l.out, rows, entering, l.in, adjoint, l.out, 1,
                    gradient + l.matrix, l.out);
        loops->gemm(SUP_AB, 1, l.out, count, pass->ones, count, adjoint, channels * l.out, 1,
                    gradient + l.bias, l.out);
        if (index == 0)
            return;
        float *earlier = pass->adjoint[index % 2];
        loops->gemm(loops->device ? SUP_A_BT : SUP_AB, rows, l.in, l.out, adjoint, l.out,
                    transposed + l.matrix, loops->device ? l.out : l.in, 0, earlier, l.in);
        loops->deactivate(
            loops->device, count,
            &(sup_deactivate_job){channels, l.in, pass->hidden[index - 1].slopes, earlier});
        adjoint = earlier;
    }
}

size_t sup_network_work_size(sup_network network, size_t count, int order) {
    size_t widest = sup_size_max(network.width, sup_size_max(network.inputs, network.outputs));
    return 2 * count * sup_network_channels(network, order) * widest + 2 * network.width;
}

SUP_KERNEL void apply_exactly(sup_network network, double *restrict z, double *restrict slope,
                              double *restrict curvature) {
    if (network.activation == SUP_SWISH)
        for (size_t i = 0; i < network.width; i++) {
            double gate = 1 / (1 + exp(-sup_clamp(z[i], -200, 200)));
            slope[i] = gate * (1 + z[i] * (1 - gate));
            curvature[i] = gate * (1 - gate) * (2 + z[i] * (1 - 2 * gate));
            z[i] *= gate;
        }
    else if (network.activation == SUP_SINE)
        for (size_t i = 0; i < network.width; i++) {
            slope[i] = cos(z[i]);
            z[i] = sin(z[i]);
            curvature[i] = -z[i];
        }
    else
        for (size_t i = 0; i < network.width; i++) {
            slope[i] = exp(sup_clamp(z[i], -200, 0));
            curvature[i] = z[i] < 0 ? slope[i] : 0;
            z[i] = z[i] < 0 ? slope[i] - 1 : z[i];
        }
}

// In place, on the rows of each point.
SUP_VECTORISED static void activate_exactly(sup_network network, int order, size_t count,
                                            const double *restrict bias, double *rows,
                                            double *restrict slope) {
    size_t width = network.width, varied = order > 0 ? network.inputs - network.fixed : 0;
    double *restrict curvature = slope + width;
    for (size_t p = 0; p < count; p++, rows += sup_network_channels(network, order) * width) {
        for (size_t i = 0; i < width; i++)
            rows[i] += bias[i];
        apply_exactly(network, rows, slope, curvature);
        double *first = rows + width, *second = first + varied * width;
        for (size_t a = 0; a < varied && order > 1; a++)
            for (size_t b = 0; b <= a; b++, second += width)
#pragma omp simd
                for (size_t i = 0; i < width; i++)
                    second[i] = slope[i] * second[i] +
                                curvature[i] * first[a * width + i] * first[b * width + i];
        for (size_t a = 0; a < varied; a++)
#pragma omp simd
            for (size_t i = 0; i < width; i++)
                first[a * width + i] *= slope[i];
    }
}

const double *sup_network_evaluate(sup_network network, const double *parameters, size_t count,
                                   const double *inputs, int order, double *work) {
    size_t channels = sup_network_channels(network, order),
           half = sup_network_work_size(network, count, order) / 2 - network.width;
    double *halves[2] = {work, work + half}, *slope = work + 2 * half;
    for (size_t p = 0; p < count; p++)
        for (size_t c = 0; c < channels; c++)
            for (size_t i = 0; i < network.inputs; i++)
                *work++ = c == 0 ? inputs[p * network.inputs + i]
                                 : (double)(c == i + 1 && i + network.fixed < network.inputs);
    for (size_t index = 0;; index++) {
        layer l = layer_at(network, index);
        double *next = halves[(index + 1) % 2];
        sup_gemm(SUP_AB, count * channels, l.out, l.in, halves[index % 2], l.in,
                 parameters + l.matrix, l.out, 0, next, l.out);
        if (index < network.depth) {
            activate_exactly(network, order, count, parameters + l.bias, next, slope);
            continue;
        }
        for (size_t p = 0; p < count; p++)
            for (size_t o = 0; o < l.out; o++)
                next[p * channels * l.out + o] += parameters[l.bias + o];
        return next;
    }
}
