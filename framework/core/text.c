// Growing strings, numbers as text, and near misses of a word.
#include "core/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

sup_text sup_text_create(sup_arena *arena) {
    return (sup_text){arena, SUP_NEW(arena, char, 64), 0};
}

void sup_text_append(sup_text *text, const void *bytes, size_t size) {
    text->data = sup_reserve(text->arena, text->data, text->size + size + 1, 1);
    if (size)
        memcpy(text->data + text->size, bytes, size);
    text->size += size;
    text->data[text->size] = '\0';
}

void sup_text_add(sup_text *text, const char *string) {
    sup_text_append(text, string, strlen(string));
}

static void print_list(sup_text *text, const char *format, va_list arguments) {
    char first[256];
    va_list again;
    va_copy(again, arguments);
    int size = vsnprintf(first, sizeof first, format, arguments);
    if (size >= (int)sizeof first) {
        text->data = sup_reserve(text->arena, text->data, text->size + size + 1, 1);
        text->size += vsnprintf(text->data + text->size, (size_t)size + 1, format, again);
    } else if (size > 0) {
        sup_text_append(text, first, size);
    }
    va_end(again);
}

void sup_text_print(sup_text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_list(text, format, arguments);
    va_end(arguments);
}

char *sup_format(sup_arena *arena, const char *format, ...) {
    sup_text text = sup_text_create(arena);
    va_list arguments;
    va_start(arguments, format);
    print_list(&text, format, arguments);
    va_end(arguments);
    return text.data;
}

void sup_text_csv(sup_text *text, const char *field) {
    char *end = NULL;
    (void)strtod(field, &end);
    bool formula = field[0] && strchr("=+-@\t\r", field[0]) && *end != '\0';
    bool quoted = strpbrk(field, ",\"\r\n") != NULL;
    sup_text_add(text, quoted ? "\"" : "");
    sup_text_add(text, formula ? "'" : "");
    for (const char *c = field; *c; c++) {
        sup_text_append(text, c, 1);
        sup_text_add(text, *c == '"' ? "\"" : "");
    }
    sup_text_add(text, quoted ? "\"" : "");
}

sup_digits sup_number_text(double number) {
    sup_digits digits;
    for (int precision = 15; precision <= 17; precision++) {
        (void)snprintf(digits.text, sizeof digits.text, "%.*g", precision, number);
        if (strtod(digits.text, NULL) == number)
            break;
    }
    // YAML 1.1 readers take 1e-05 for a string.
    char *exponent = strchr(digits.text, 'e');
    if (exponent && !strchr(digits.text, '.')) {
        memmove(exponent + 2, exponent, strlen(exponent) + 1);
        exponent[0] = '.';
        exponent[1] = '0';
    }
    return digits;
}

double sup_number_round(double number, int digits) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.*e", digits - 1, number);
    return strtod(text, NULL);
}

bool sup_string_equal(const char *a, const char *b) { return a && b && strcmp(a, b) == 0; }

// Edits from a to b, with a swap of neighbours as one and case ignored; long words are cut.
static size_t edit_distance(const char *a, const char *b) {
    enum { LONGEST = 40 };
    size_t n = strnlen(a, LONGEST), m = strnlen(b, LONGEST);
    size_t d[LONGEST + 1][LONGEST + 1] = {0};
    for (size_t i = 0; i <= n; i++)
        for (size_t j = 0; j <= m; j++) {
            d[i][j] = i + j;
            if (i == 0 || j == 0)
                continue;
            size_t differs = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            d[i][j] =
                sup_size_min(d[i - 1][j - 1] + differs, sup_size_min(d[i - 1][j], d[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = sup_size_min(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[n][m];
}

sup_suggestions sup_suggestions_create(sup_arena *arena, const char *given) {
    return (sup_suggestions){given, NULL, SIZE_MAX, sup_text_create(arena)};
}

void sup_suggestions_add(sup_suggestions *suggestions, const char *word) {
    sup_text_print(&suggestions->all, "%s%s", suggestions->all.size ? ", " : "", word);
    size_t distance = edit_distance(suggestions->given, word), length = strlen(word);
    // "youngs_modulus" is far from "young" in edits, but near in meaning.
    bool extends = length >= 4 && strncmp(suggestions->given, word, length) == 0;
    if ((extends || distance <= 1 + length / 4) && distance < suggestions->distance) {
        suggestions->distance = distance;
        suggestions->nearest = sup_format(suggestions->all.arena, "%s", word);
    }
}

const char *sup_suggestions_text(const sup_suggestions *suggestions) {
    sup_arena *arena = suggestions->all.arena;
    if (suggestions->nearest)
        return sup_format(arena, "did you mean '%s'?", suggestions->nearest);
    return suggestions->all.size ? sup_format(arena, "use one of %s", suggestions->all.data)
                                 : "there are none to choose from";
}

void sup_text_base64(sup_text *text, const uint8_t *bytes, size_t size) {
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t length = (size + 2) / 3 * 4;
    char *digits = SUP_NEW(text->arena, char, length);
    for (size_t i = 0; i < size; i += 3) {
        uint32_t bits = 0;
        for (size_t k = 0; k < 3; k++)
            bits = bits << 8U | (i + k < size ? bytes[i + k] : 0U);
        for (size_t k = 0; k < 4; k++)
            digits[i / 3 * 4 + k] =
                (char)(i + k <= size ? alphabet[bits >> (18 - 6 * k) & 63U] : '=');
    }
    sup_text_append(text, digits, length);
}

bool sup_has_decimal_comma(const char *text) {
    static const char digits[] = "0123456789";
    text += *text == '-' || *text == '+';
    size_t whole = strspn(text, digits);
    if (whole == 0 || text[whole] != ',')
        return false;
    const char *rest = text + whole + 1;
    return strspn(rest, digits) > 0 && !rest[strspn(rest, "0123456789eE+-")];
}
