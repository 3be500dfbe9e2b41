// A multi-layer perceptron on BLAS. A layer maps a value h and its tangents t to
//   z = h A + b,  s = t A,  h' = f(z),  t' = f'(z) s,
// so values and tangents are rows of one product, and back-propagation runs through both.
#include "math/network.h"

#include "core/memory.h"
#include "math/dense.h"

// These let GCC call glibc's vector functions, as algebra.h does for double precision.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
__attribute__((simd("notinbranch"))) float expf(float);
__attribute__((simd("notinbranch"))) float sinf(float);
#endif

// Of a SIREN's first layer (Sitzmann et al. 2020, section 3.2).
static const double first_frequency = 30;

// Where a layer's matrix and biases start among the parameters.
typedef struct layer {
    size_t in, out, matrix, bias;
} layer;

// What a hidden layer keeps for the way back.
typedef struct hidden {
    float *before, *after;    // the activation; [point][channel][unit]
    float *slope, *curvature; // f'(z) and f''(z); [point][unit]
} hidden;

struct sup_network_pass {
    sup_network network;
    size_t count, channels; // of the last forward call
    float *inputs, *outputs;
    hidden *hidden;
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

sup_network_pass *sup_network_pass_create(sup_arena *arena, sup_network network, size_t capacity) {
    size_t rows = capacity * sup_network_channels(network, 1);
    sup_network_pass *pass = SUP_NEW(arena, sup_network_pass, 1);
    pass->network = network;
    pass->inputs = sup_alloc(arena, rows * network.inputs, sizeof(float));
    pass->outputs = sup_alloc(arena, rows * network.outputs, sizeof(float));
    pass->hidden = SUP_NEW(arena, hidden, network.depth);
    size_t units = capacity * network.width;
    size_t entries = rows * network.width;
    for (size_t index = 0; index < network.depth; index++)
        pass->hidden[index] =
            (hidden){SUP_NEW(arena, float, entries), SUP_NEW(arena, float, entries),
                     SUP_NEW(arena, float, units), SUP_NEW(arena, float, units)};
    for (size_t turn = 0; turn < 2; turn++)
        pass->adjoint[turn] = SUP_NEW(arena, float, entries);
    return pass;
}

SUP_KERNEL void apply_elu(size_t width, const float *restrict bias, const float *restrict before,
                          float *restrict after, float *restrict slope, float *restrict curvature) {
#pragma omp simd
    for (size_t i = 0; i < width; i++) {
        float z = before[i] + bias[i];
        // Below -30 the slope would soon be subnormal, and slow every product that it enters.
        float low = z < -30 ? -30 : z;
        float exponential = expf(low);
        after[i] = z < 0 ? exponential - 1 : z;
        slope[i] = z < 0 ? exponential : 1;
        curvature[i] = z < 0 ? exponential : 0;
    }
}

SUP_KERNEL void apply_sine(size_t width, const float *restrict bias, const float *restrict before,
                           float *restrict after, float *restrict slope,
                           float *restrict curvature) {
#pragma omp simd
    for (size_t i = 0; i < width; i++) {
        float z = before[i] + bias[i];
        after[i] = sinf(z);
        slope[i] = sinf(z + (float)(SUP_PI / 2)); // GCC would fuse cosf into a scalar sincosf
        curvature[i] = -after[i];
    }
}

SUP_KERNEL void apply_swish(size_t width, const float *restrict bias, const float *restrict before,
                            float *restrict after, float *restrict slope,
                            float *restrict curvature) {
#pragma omp simd
    for (size_t i = 0; i < width; i++) {
        float z = before[i] + bias[i], gate = 1 / (1 + expf(z < -30 ? 30 : z > 30 ? -30 : -z));
        after[i] = z * gate;
        slope[i] = gate * (1 + z * (1 - gate));
        curvature[i] = gate * (1 - gate) * (2 + z * (1 - 2 * gate));
    }
}

SUP_VECTORISED static void activate(const sup_network_pass *pass, hidden h, const float *bias) {
    size_t width = pass->network.width, channels = pass->channels;
    for (size_t p = 0; p < pass->count; p++) {
        const float *before = h.before + p * channels * width;
        float *after = h.after + p * channels * width;
        float *slope = h.slope + p * width;
        if (pass->network.activation == SUP_ELU)
            apply_elu(width, bias, before, after, slope, h.curvature + p * width);
        else if (pass->network.activation == SUP_SWISH)
            apply_swish(width, bias, before, after, slope, h.curvature + p * width);
        else
            apply_sine(width, bias, before, after, slope, h.curvature + p * width);
        for (size_t c = 1; c < channels; c++)
#pragma omp simd
            for (size_t i = 0; i < width; i++)
                after[c * width + i] = slope[i] * before[c * width + i];
    }
}

// Turns the derivative by what follows an activation into that by what precedes it.
SUP_VECTORISED static void activate_backward(const sup_network_pass *pass, hidden h,
                                             float *adjoint) {
    size_t width = pass->network.width, channels = pass->channels;
    for (size_t p = 0; p < pass->count; p++) {
        const float *before = h.before + p * channels * width;
        const float *slope = h.slope + p * width, *curvature = h.curvature + p * width;
        float *rows = adjoint + p * channels * width;
#pragma omp simd
        for (size_t i = 0; i < width; i++)
            rows[i] *= slope[i];
        for (size_t c = 1; c < channels; c++)
#pragma omp simd
            for (size_t i = 0; i < width; i++) {
                rows[i] += curvature[i] * before[c * width + i] * rows[c * width + i];
                rows[c * width + i] *= slope[i];
            }
    }
}

// Adds `count` rows of `width` numbers from one array to another; a stride of 0 repeats a row.
SUP_VECTORISED static void add_rows(size_t count, size_t width, const float *from,
                                    size_t from_stride, float *to, size_t to_stride) {
    for (size_t row = 0; row < count; row++)
#pragma omp simd
        for (size_t i = 0; i < width; i++)
            to[row * to_stride + i] += from[row * from_stride + i];
}

const float *sup_network_forward(sup_network_pass *pass, const float *parameters, size_t count,
                                 const float *inputs, bool tangents) {
    sup_network network = pass->network;
    size_t channels = sup_network_channels(network, tangents);
    pass->count = count;
    pass->channels = channels;
    float *seed = pass->inputs;
    for (size_t p = 0; p < count; p++)
        for (size_t c = 0; c < channels; c++)
            for (size_t i = 0; i < network.inputs; i++)
                *seed++ = c == 0 ? inputs[p * network.inputs + i] : (float)(c == i + 1);
    const float *rows = pass->inputs;
    for (size_t index = 0; index < network.depth; index++) {
        layer l = layer_at(network, index);
        hidden h = pass->hidden[index];
        sup_gemm_float(SUP_AB, count * channels, l.out, l.in, rows, l.in, parameters + l.matrix,
                       l.out, 0, h.before, l.out);
        activate(pass, h, parameters + l.bias);
        rows = h.after;
    }
    layer last = layer_at(network, network.depth);
    sup_gemm_float(SUP_AB, count * channels, last.out, last.in, rows, last.in,
                   parameters + last.matrix, last.out, 0, pass->outputs, last.out);
    add_rows(count, last.out, parameters + last.bias, 0, pass->outputs, channels * last.out);
    return pass->outputs;
}

void sup_network_backward(sup_network_pass *pass, const float *transposed, const float *by_outputs,
                          float *gradient) {
    size_t rows = pass->count * pass->channels;
    const float *adjoint = by_outputs;
    for (size_t index = pass->network.depth;; index--) {
        layer l = layer_at(pass->network, index);
        const float *entering = index == 0 ? pass->inputs : pass->hidden[index - 1].after;
        sup_gemm_float(SUP_AT_B, l.in, l.out, rows, entering, l.in, adjoint, l.out, 1,
                       gradient + l.matrix, l.out);
        add_rows(pass->count, l.out, adjoint, pass->channels * l.out, gradient + l.bias, 0);
        if (index == 0)
            return;
        float *earlier = pass->adjoint[index % 2];
        sup_gemm_float(SUP_AB, rows, l.in, l.out, adjoint, l.out, transposed + l.matrix, l.in, 0,
                       earlier, l.in);
        activate_backward(pass, pass->hidden[index - 1], earlier);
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
