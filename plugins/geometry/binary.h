// Numbers as binary files store them.
#ifndef SUP_GEOMETRY_BINARY_H
#define SUP_GEOMETRY_BINARY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum sup_binary {
    SUP_INT8,
    SUP_UINT8,
    SUP_INT16,
    SUP_UINT16,
    SUP_INT32,
    SUP_UINT32,
    SUP_FLOAT32,
    SUP_FLOAT64,
    SUP_INT64,
    SUP_UINT64
} sup_binary;

static inline size_t sup_binary_size(sup_binary type) {
    static const size_t sizes[] = {1, 1, 2, 2, 4, 4, 4, 8, 8, 8};
    return sizes[type];
}

// `bytes` need not be aligned.
static inline double sup_binary_read(const void *bytes, sup_binary type, bool big_endian) {
    size_t size = sup_binary_size(type);
    union {
        uint64_t bits;
        double number;
    } wide = {0};
    for (size_t i = 0; i < size; i++)
        wide.bits = wide.bits << 8U | ((const uint8_t *)bytes)[big_endian ? i : size - 1 - i];
    union {
        uint32_t bits;
        float number;
    } narrow = {(uint32_t)wide.bits};
    switch (type) {
    case SUP_INT8:
        return (int8_t)narrow.bits;
    case SUP_INT16:
        return (int16_t)narrow.bits;
    case SUP_INT32:
        return (int32_t)narrow.bits;
    case SUP_FLOAT32:
        return narrow.number;
    case SUP_FLOAT64:
        return wide.number;
    case SUP_INT64:
        return (double)(int64_t)wide.bits;
    case SUP_UINT64:
        return (double)wide.bits;
    default:
        return narrow.bits;
    }
}

// A little-endian size or count of four bytes.
static inline size_t sup_binary_count(const void *bytes) {
    return (size_t)sup_binary_read(bytes, SUP_UINT32, false);
}

#endif
