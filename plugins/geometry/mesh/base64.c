// Reads base64 (RFC 4648).
#include "base64.h"

#include <string.h>

int sup_base64_digit(char c) {
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    if (c >= '0' && c <= '9')
        return c - '0' + 52;
    if (c == '+')
        return 62;
    return c == '/' ? 63 : -1;
}

bool sup_base64_decode(sup_arena *arena, const char *digits, sup_bytes *bytes) {
    uint8_t *data = SUP_NEW(arena, uint8_t, strlen(digits) / 4 * 3 + 3);
    size_t size = 0;
    for (uint32_t bits = 0, held = 0; sup_base64_digit(*digits) >= 0; digits++) {
        bits = bits << 6U | (uint32_t)sup_base64_digit(*digits);
        held += 6;
        if (held >= 8) {
            held -= 8;
            data[size++] = (uint8_t)(bits >> held);
        }
    }
    *bytes = (sup_bytes){data, size};
    return digits[strspn(digits, "=")] == '\0';
}
