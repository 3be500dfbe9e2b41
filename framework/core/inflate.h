// Data compressed by gzip, zlib or Zstandard, which are told apart by their first bytes.
#ifndef SUP_CORE_INFLATE_H
#define SUP_CORE_INFLATE_H

#include "supple/plugin.h"

bool sup_bytes_are_gzip(sup_bytes bytes);

// Unpacks at most `limit` bytes. Memory follows what the data really holds, so a header that claims
// too much costs nothing. The result has a NUL after it. Data that is damaged, or cut off before
// the limit, fails with bad input that names `path`.
bool sup_inflate(sup_context *context, sup_arena *arena, const char *path, sup_bytes packed,
                 size_t limit, sup_bytes *content);

// As much of the start of gzip data as `head` holds and `room` takes, to tell a format by.
size_t sup_inflate_head(sup_bytes head, size_t room, void *start);

#endif
