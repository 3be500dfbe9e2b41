// What training does to each unit and each parameter, for the CPU's loops and a device's kernels.
#ifndef SUP_MATH_NETWORK_POINTS_H
#define SUP_MATH_NETWORK_POINTS_H

#include <float.h>

#include "math/network.h"

#ifdef _OPENMP
#define SUP_EACH_UNIT _Pragma("omp simd")
#else
#define SUP_EACH_UNIT
#endif

// This lets GCC call glibc's vector function, as algebra.h does for double precision.
#if defined(_OPENMP) && defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
__attribute__((simd("notinbranch"))) float sinf(float);
#endif

// The most units of one point that a call takes: a vector's worth. A device's thread takes one.
enum { SUP_UNITS = 16 };

// The first layer's rows: a point's inputs, and then its tangents, which are the identity.
typedef struct sup_network_seed_job {
    size_t channels, width;
    const float *inputs;
    float *rows, *ones;
} sup_network_seed_job;

SUP_KERNEL void sup_network_seed(const sup_network_seed_job *job, size_t p) {
    float *row = job->rows + p * job->channels * job->width;
    for (size_t c = 0; c < job->channels; c++, row += job->width)
        for (size_t i = 0; i < job->width; i++)
            row[i] = c == 0 ? job->inputs[p * job->width + i] : (float)(c == i + 1);
    job->ones[p] = 1;
}

// What a hidden layer keeps for the way back. Both are [point][channel][unit].
typedef struct sup_hidden {
    float *after;  // the activation
    float *slopes; // at first the layer's product, and then the derivative of `after` by z
} sup_hidden;

// exp(z) for z within [-30, 30], to 2e-7 of itself, as 2^n times Taylor's series of the rest. A
// call to the library would cost three times as much, in saving every vector register.
SUP_KERNEL float sup_exp_bounded(float z) {
    const float shift = 0x1.8p23F; // a sum with it is rounded to a whole number, in its last bits
    union {
        float number;
        uint32_t bits;
    } power = {z * 1.44269504F + shift};
    // ln 2 is in two parts, of which the first gives an exact product.
    float n = power.number - shift, r = z - n * 0.693359375F + n * 2.12194440e-4F;
    float high = 1 / 24.F + r * (1 / 120.F + r * (1 / 720.F + r * (1 / 5040.F)));
    power.bits = (power.bits + 127) << 23U;
    return power.number * (1 + r * (1 + r * (0.5F + r * (1 / 6.F + r * high))));
}

typedef struct sup_response {
    float value, slope, curvature;
} sup_response;

SUP_KERNEL sup_response sup_respond(sup_activation activation, float z) {
    sup_response r;
    if (activation == SUP_ELU) {
        // Below -30 the slope would soon be subnormal, and slow every product that it enters.
        float exponential = sup_exp_bounded(z < -30 ? -30 : z);
        r.value = z < 0 ? exponential - 1 : z;
        r.slope = z < 0 ? exponential : 1;
        r.curvature = z < 0 ? exponential : 0;
    } else if (activation == SUP_SINE) {
        r.value = sinf(z);
        r.slope = sinf(z + (float)(SUP_PI / 2)); // GCC would fuse cosf into a scalar sincosf
        r.curvature = -r.value;
    } else {
        float gate = 1 / (1 + sup_exp_bounded(z < -30 ? 30 : z > 30 ? -30 : -z));
        r.value = z * gate;
        r.slope = gate * (1 + z * (1 - gate));
        r.curvature = gate * (1 - gate) * (2 + z * (1 - 2 * gate));
    }
    return r;
}

typedef struct sup_activate_job {
    size_t channels, width;
    sup_hidden hidden;
    const float *bias;
    sup_activation activation;
} sup_activate_job;

SUP_KERNEL void sup_activate_units(const sup_activate_job *job, size_t p, size_t first,
                                   size_t units) {
    size_t width = job->width, at = p * job->channels * width + first;
    float *after = job->hidden.after + at, *slopes = job->hidden.slopes + at;
    float slope[SUP_UNITS], curvature[SUP_UNITS];
    SUP_EACH_UNIT
    for (size_t i = 0; i < units; i++) {
        const sup_response r = sup_respond(job->activation, slopes[i] + job->bias[first + i]);
        after[i] = r.value;
        slopes[i] = slope[i] = r.slope;
        curvature[i] = r.curvature;
    }
    for (size_t c = 1; c < job->channels; c++) {
        SUP_EACH_UNIT
        for (size_t i = 0; i < units; i++) {
            float tangent = slopes[c * width + i];
            after[c * width + i] = slope[i] * tangent;
            slopes[c * width + i] = curvature[i] * tangent;
        }
    }
}

// Turns the derivative by what follows an activation into that by what precedes it.
typedef struct sup_deactivate_job {
    size_t channels, width;
    const float *slopes;
    float *adjoint;
} sup_deactivate_job;

SUP_KERNEL void sup_deactivate_units(const sup_deactivate_job *job, size_t p, size_t first,
                                     size_t units) {
    size_t width = job->width, at = p * job->channels * width + first;
    const float *slopes = job->slopes + at;
    float *adjoint = job->adjoint + at, slope[SUP_UNITS], by_z[SUP_UNITS];
    SUP_EACH_UNIT
    for (size_t i = 0; i < units; i++) {
        slope[i] = slopes[i];
        by_z[i] = slope[i] * adjoint[i];
    }
    for (size_t c = 1; c < job->channels; c++) {
        SUP_EACH_UNIT
        for (size_t i = 0; i < units; i++) {
            by_z[i] += slopes[c * width + i] * adjoint[c * width + i];
            adjoint[c * width + i] *= slope[i];
        }
    }
    SUP_EACH_UNIT
    for (size_t i = 0; i < units; i++)
        adjoint[i] = by_z[i];
}

#define SUP_MEAN_DECAY 0.9F
#define SUP_SQUARE_DECAY 0.999F

// Adam's step of one parameter. False if it or its gradient has left the range of floats.
SUP_KERNEL bool sup_adam_move(float rate, float square_factor, float gradient, float *mean,
                              float *square, float *parameter) {
    float m = SUP_MEAN_DECAY * *mean + (1 - SUP_MEAN_DECAY) * gradient;
    float s = SUP_SQUARE_DECAY * *square + (1 - SUP_SQUARE_DECAY) * gradient * gradient;
    *mean = m;
    *square = s;
    *parameter -= rate * m / (sqrtf(square_factor * s) + 1e-8F);
    return s + fabsf(*parameter) <= FLT_MAX;
}

#endif
