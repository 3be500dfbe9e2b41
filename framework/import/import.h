// Scenes from the files of other programs.
#ifndef SUP_IMPORT_IMPORT_H
#define SUP_IMPORT_IMPORT_H

#include "core/context.h"

// Makes a valid scene from a config in the named format and the geometry that it is for. The scene
// goes to the file `out`, which must not exist, or if that is NULL to the listener.
bool sup_import(sup_context *context, sup_arena *arena, const char *format, const char *config,
                const char *geometry, const char *out);

#endif
