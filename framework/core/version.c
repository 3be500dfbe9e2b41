// The version, and the hash of the source that Meson fills in at every build.
#include "core/context.h"
#include "source_hash.h"

const char *sup_version(void) { return SUP_VERSION; }

const char *sup_source_hash(void) { return SUP_SOURCE_HASH; }
