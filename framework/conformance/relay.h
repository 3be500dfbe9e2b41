// Puts a suite's calls of a material or a return map through the context's device.
#ifndef SUP_CONFORMANCE_RELAY_H
#define SUP_CONFORMANCE_RELAY_H

#include "conformance/specimen.h"

// Relays the substance's return map if it has one, and otherwise its elastic law. Without a device
// it does nothing. Fails if that plugin has no device code.
bool sup_substance_relay(sup_context *context, sup_arena *arena, sup_substance *substance);

#endif
