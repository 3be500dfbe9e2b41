// Turns text, in whatever encoding an editor saved it, into UTF-8.
#include <iconv.h>
#include <string.h>

#include "core/files.h"

static bool convert(sup_arena *arena, const char *encoding, sup_bytes source, sup_bytes *result) {
    size_t room = 3 * source.size + 4, left = source.size;
    char *start = SUP_NEW(arena, char, room + 1), *out = start, *in = (char *)source.data;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    bool whole = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
    iconv_close(converter);
    if (whole)
        *result = (sup_bytes){start, (size_t)(out - start)};
    return whole;
}

// How many bytes from the start are whole UTF-8 characters.
static size_t utf8_length(const unsigned char *text, size_t size) {
    for (size_t i = 0; i < size;) {
        size_t start = i;
        unsigned lead = text[i++];
        if ((lead >= 0x80 && lead < 0xC2) || lead > 0xF4)
            return start;
        for (int more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0); more > 0; more--)
            if (i == size || (text[i++] & 0xC0) != 0x80)
                return start;
    }
    return size;
}

// Byte by byte, so that one stray byte does not garble the UTF-8 around it.
static sup_bytes mend(sup_arena *arena, const unsigned char *text, size_t size) {
    sup_bytes characters[256] = {0};
    sup_text mended = sup_text_create(arena);
    for (size_t i = 0; i < size; i++) {
        size_t good = utf8_length(text + i, size - i);
        sup_text_append(&mended, text + i, good);
        i += good;
        if (i == size)
            break;
        sup_bytes stray = {text + i, 1}, *character = &characters[text[i]];
        if (!character->data && !convert(arena, "WINDOWS-1252", stray, character))
            convert(arena, "ISO-8859-1", stray, character);
        sup_text_append(&mended, character->data, character->size);
    }
    return (sup_bytes){mended.data, mended.size};
}

static const char *wide_encoding(const unsigned char *c, size_t size) {
    if (size < 4)
        return NULL;
    if (memcmp(c, "\xFF\xFE\0\0", 4) == 0 || memcmp(c, "\0\0\xFE\xFF", 4) == 0)
        return "UTF-32";
    if (memcmp(c, "\xFF\xFE", 2) == 0 || memcmp(c, "\xFE\xFF", 2) == 0)
        return "UTF-16";
    // Without a mark, two leading ASCII characters give the byte order away.
    if (c[0] && !c[1] && c[2] && !c[3])
        return "UTF-16LE";
    return !c[0] && c[1] && !c[2] && c[3] ? "UTF-16BE" : NULL;
}

sup_bytes sup_bytes_decode(sup_arena *arena, sup_bytes content) {
    const char *wide = wide_encoding(content.data, content.size);
    if (wide)
        convert(arena, wide, content, &content);
    while (content.size >= 3 && memcmp(content.data, "\xEF\xBB\xBF", 3) == 0)
        content = (sup_bytes){(const char *)content.data + 3, content.size - 3};
    bool whole = utf8_length(content.data, content.size) == content.size;
    return whole ? content : mend(arena, content.data, content.size);
}

bool sup_bytes_are_unicode(sup_bytes content) {
    return wide_encoding(content.data, content.size) ||
           utf8_length(content.data, content.size) == content.size;
}
