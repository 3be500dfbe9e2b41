// Which bodies on fixed bases a device takes, and their factors there.
#ifndef SUP_SIM_OFFLOAD_H
#define SUP_SIM_OFFLOAD_H

#include "device/device.h"
#include "sim/system.h"

// Tells of each body that the device leaves to the CPU, and fails if one that it would take has a
// material without device code.
bool sup_model_check_device(const sup_model *model);
// The device that steps a body, opened; NULL if the CPU does.
sup_device *sup_object_device(const sup_object *object);
// Has the device compute and keep the member's factor, if it steps that body.
void sup_member_offload_factor(sup_member *member, sup_arena *arena);
// Whether threads take whole bodies. They cannot if one is on the device, which one thread calls.
bool sup_system_is_crowd(const sup_system *system);

#endif
