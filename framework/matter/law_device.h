// What matter/law.h and matter/pointwise.h do for a block, on a device for an array of blocks.
// Every array here is in the device's memory.
#ifndef SUP_MATTER_LAW_DEVICE_H
#define SUP_MATTER_LAW_DEVICE_H

#include "device/device.h"
#include "device/plugins.h"
#include "matter/pointwise.h"
#include "matter/substance.h"

// Launches a kernel of device/plugins.h. Returns whether the plugin has it.
bool sup_device_ask(sup_device *device, const sup_instance *instance, const char *function,
                    size_t blocks, const void *job);

// Scratch for calls on up to so many blocks, of any material.
typedef struct sup_law_room {
    sup_device *device;
    sup_variable_block *variables;
    sup_energy_block *psi;
} sup_law_room;

sup_law_room sup_law_room_create(sup_device *device, sup_arena *arena, size_t blocks);

// The elastic law of a substance whose material has passed sup_device_require. `energy` has a
// number for each point, and `tangents` is [blocks][9].
void sup_device_stress(const sup_law_room *room, const sup_substance *substance, size_t blocks,
                       const sup_mat3_block *F, double *energy, sup_mat3_block *P);
void sup_device_tangent(const sup_law_room *room, const sup_substance *substance, size_t blocks,
                        const sup_mat3_block *F, bool project, sup_mat3_block *tangents);

void sup_device_viscous_stress(sup_device *device, sup_viscosity viscosity, size_t blocks,
                               const sup_mat3_block *F, double *potential, sup_mat3_block *P);
void sup_device_viscous_tangent(sup_device *device, sup_viscosity viscosity, size_t blocks,
                                const sup_mat3_block *F, bool project, sup_mat3_block *tangents);

#endif
