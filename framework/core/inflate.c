// The one file that sees zlib and Zstandard.
#include "core/inflate.h"

#include <limits.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include "core/memory.h"

enum { PIECE = 1 << 20, ANY_HEADER = MAX_WBITS + 32 };

typedef enum outcome { MORE, ENDED, CUT_OFF, DAMAGED } outcome;

typedef struct unpacker {
    sup_bytes packed; // what is left
    z_stream zlib;
    ZSTD_DStream *zstd;
} unpacker;

bool sup_bytes_are_gzip(sup_bytes bytes) {
    return bytes.size >= 3 && memcmp(bytes.data, "\x1f\x8b\x08", 3) == 0;
}

static void consume(unpacker *u, size_t size) {
    u->packed = (sup_bytes){(const char *)u->packed.data + size, u->packed.size - size};
}

// Each fills `out` as far as it can, and changes `size` from its room to what it then holds.
static outcome next_zlib(unpacker *u, void *out, size_t *size) {
    z_stream *z = &u->zlib;
    uInt offered = (uInt)sup_size_min(u->packed.size, UINT_MAX);
    z->next_in = u->packed.data;
    z->avail_in = offered;
    z->next_out = out;
    z->avail_out = (uInt)*size;
    int status = inflate(z, Z_NO_FLUSH);
    consume(u, offered - z->avail_in);
    *size -= z->avail_out;
    // Parallel compressors join several members.
    if (status == Z_STREAM_END && sup_bytes_are_gzip(u->packed))
        status = inflateReset(z);
    return status == Z_OK           ? MORE
           : status == Z_STREAM_END ? ENDED
           : status == Z_BUF_ERROR  ? CUT_OFF
                                    : DAMAGED;
}

static outcome next_zstd(unpacker *u, void *out, size_t *size) {
    ZSTD_inBuffer from = {u->packed.data, u->packed.size};
    ZSTD_outBuffer to = {out, *size};
    size_t status = ZSTD_decompressStream(u->zstd, &to, &from);
    consume(u, from.pos);
    *size = to.pos;
    return ZSTD_isError(status)    ? DAMAGED
           : status == 0           ? ENDED
           : from.pos + to.pos > 0 ? MORE
                                   : CUT_OFF;
}

static void release(void *data) {
    unpacker *u = data;
    ZSTD_freeDStream(u->zstd);
    inflateEnd(&u->zlib);
}

bool sup_inflate(sup_context *context, sup_arena *arena, const char *path, sup_bytes packed,
                 size_t limit, sup_bytes *content) {
    sup_arena *scratch = sup_arena_create(arena);
    unpacker *u = SUP_NEW(scratch, unpacker, 1);
    u->packed = packed;
    sup_arena_defer(scratch, release, u);
    bool is_zstd = packed.size >= 4 && memcmp(packed.data, "\x28\xb5\x2f\xfd", 4) == 0;
    u->zstd = is_zstd ? ZSTD_createDStream() : NULL;
    bool ready = is_zstd ? u->zstd != NULL : inflateInit2(&u->zlib, ANY_HEADER) == Z_OK;
    sup_bytes *pieces = NULL;
    size_t count = 0, total = 0;
    outcome state = ready ? MORE : DAMAGED;
    // One byte past the limit is asked for, so that data of just that size has its checksum read.
    while (state == MORE && total <= limit) {
        size_t size = sup_size_min(PIECE - 1, limit - total) + 1;
        char *piece = SUP_NEW(scratch, char, size);
        state = (is_zstd ? next_zstd : next_zlib)(u, piece, &size);
        SUP_PUSH(scratch, pieces, count, ((sup_bytes){piece, size}));
        total += size;
    }
    bool whole = state == MORE || state == ENDED;
    total = whole ? sup_size_min(total, limit) : 0;
    char *data = SUP_NEW(arena, char, total + 1);
    for (size_t k = 0, at = 0; at < total; at += pieces[k++].size)
        memcpy(data + at, pieces[k].data, sup_size_min(pieces[k].size, total - at));
    *content = (sup_bytes){data, total};
    sup_arena_destroy(scratch);
    return whole || sup_fail(context, SUP_BAD_INPUT, "%s: its compressed data is %s", path,
                             state == CUT_OFF ? "cut off" : "damaged");
}

size_t sup_inflate_head(sup_bytes head, size_t room, void *start) {
    unpacker u = {head};
    if (!sup_bytes_are_gzip(head) || inflateInit2(&u.zlib, ANY_HEADER) != Z_OK)
        return 0;
    next_zlib(&u, start, &room);
    release(&u);
    return room;
}
