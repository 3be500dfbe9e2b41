// Reads base64 (RFC 4648).
#ifndef SUP_GEOMETRY_MESH_BASE64_H
#define SUP_GEOMETRY_MESH_BASE64_H

#include "supple/plugin.h"

// False if `digits` holds anything but base64 and its padding.
bool sup_base64_decode(sup_arena *arena, const char *digits, sup_bytes *bytes);

#endif
