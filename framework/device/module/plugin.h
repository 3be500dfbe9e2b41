// Comes before a material's or a return map's own file, so that the macro which makes its vtable
// for the CPU makes kernels of the same functions. SUP_DEVICE_PLUGIN is its KIND_NAME.
#ifndef SUP_DEVICE_MODULE_PLUGIN_H
#define SUP_DEVICE_MODULE_PLUGIN_H

#include "device/module/launch.h"

#include "device/plugins.h"

#undef SUP_MATERIAL_VTABLE
#undef SUP_DERIVE
#undef SUP_RETURN_MAP

#ifdef __CUDACC__
SUP_KERNEL sup_jet sup_jet_of(sup_jet x) { return x; }
SUP_KERNEL sup_jet sup_jet_of(double x) { return sup_jet_constant(x); }
#undef SUP_JET
#define SUP_JET(x) sup_jet_of(x)
#endif

// The descriptor is the library's. Here it is left unused, and so is all that only it names.
#define sup_plugin static __attribute__((unused)) sup_plugin
#undef SUP_PLUGIN_HEAD
#define SUP_PLUGIN_HEAD .abi = SUP_ABI_VERSION

#define SUP_NAMED_AS(plugin, function) SUP_GLUE(plugin, __##function)
#define SUP_PLUGIN_LAUNCHER(function, state, body)                                                 \
    SUP_LAUNCHER(SUP_NAMED_AS(SUP_DEVICE_PLUGIN, function), sup_##function##_job, state,           \
                 body(m, &job, thread / SUP_BLOCK, (int)(thread % SUP_BLOCK)))

#define SUP_MATERIAL_VTABLE(name, state, psi, piola, piola_change)                                 \
    SUP_KERNEL void name##_stress(state m, const sup_stress_job *job, size_t block, int p) {       \
        sup_mat3 F = sup_block_get(job->F + block, p);                                             \
        job->energy[block * SUP_BLOCK + (size_t)p] = psi(m, F);                                    \
        sup_block_set(job->P + block, p, piola(m, F));                                             \
    }                                                                                              \
    SUP_KERNEL void name##_hessian(state m, const sup_hessian_job *job, size_t block, int p) {     \
        for (int k = 0; k < 9; k++)                                                                \
            sup_block_set(job->hessian + 9 * block + k, p,                                         \
                          piola_change(m, sup_block_get(job->F + block, p), sup_mat_unit(k)));     \
    }                                                                                              \
    SUP_PLUGIN_LAUNCHER(stress, state, name##_stress)                                              \
    SUP_PLUGIN_LAUNCHER(hessian, state, name##_hessian)                                            \
    static const char(name) = 0

#define SUP_DERIVE(name, state, which, count, arguments, function, ...)                            \
    SUP_DERIVE_PAIR(name, state, arguments, function)                                              \
    SUP_KERNEL void name##_energy(state m, const sup_energy_job *job, size_t block, int p) {       \
        for (int i = 0; i < (count); i++)                                                          \
            for (int j = job->second ? 0 : i; j <= i; j++)                                         \
                name##_pair(m, job->variables[block].x, p, i, j, job->second,                      \
                            job->energy + block);                                                  \
    }                                                                                              \
    SUP_PLUGIN_LAUNCHER(energy, state, name##_energy)                                              \
    static const char(name) = 0

#define SUP_RETURN_MAP(name, state, map, yield)                                                    \
    SUP_KERNEL void name##_project(state m, const sup_project_job *job, size_t block, int p) {     \
        sup_flow_set(job->flow + block, p, map(m, sup_trial_get(job->trial + block, p)));          \
    }                                                                                              \
    SUP_PLUGIN_LAUNCHER(project, state, name##_project)                                            \
    static const char(name) = 0

#endif
