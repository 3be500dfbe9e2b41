// Reads base64 (RFC 4648).
#ifndef SUP_GEOMETRY_MESH_BASE64_H
#define SUP_GEOMETRY_MESH_BASE64_H

#include "supple/plugin.h"

// From 0 to 63, or -1 if the character is not a digit.
int sup_base64_digit(char c);
// False if `digits` holds anything but base64 and its padding.
bool sup_base64_decode(sup_arena *arena, const char *digits, sup_bytes *bytes);

#endif
