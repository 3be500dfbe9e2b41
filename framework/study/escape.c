// Users' words, made safe to stand as plain text in each format that is written.
#include "study/escape.h"

#include <ctype.h>
#include <string.h>

static bool is_control(char c) { return (unsigned char)c < ' ' || c == 0x7F; }

// `replacements` is indexed by ASCII code. A character in `backslashed` gets a backslash before it.
static const char *escape(sup_arena *arena, const char *text, const char *const replacements[128],
                          const char *backslashed) {
    sup_text out = sup_text_create(arena);
    for (const char *c = text; *c; c++) {
        unsigned char code = (unsigned char)*c;
        if (is_control(*c))
            sup_text_add(&out, " ");
        else if (code < 128 && replacements && replacements[code])
            sup_text_add(&out, replacements[code]);
        else
            sup_text_print(&out, "%s%c", strchr(backslashed, *c) ? "\\" : "", *c);
    }
    return out.data;
}

const char *sup_escape_terminal(sup_arena *arena, const char *text) {
    return escape(arena, text, NULL, "");
}

const char *sup_escape_html(sup_arena *arena, const char *text) {
    static const char *const entities[128] = {
        ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;", ['"'] = "&quot;", ['\''] = "&#39;"};
    return escape(arena, text, entities, "");
}

const char *sup_escape_markdown(sup_arena *arena, const char *text) {
    static const char *const entities[128] = {['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;"};
    const char *escaped = escape(arena, text, entities, "\\`*[]|~$#");
    // An underscore within a word is no emphasis, and keys are full of them.
    sup_text out = sup_text_create(arena);
    for (const char *c = escaped; *c; c++) {
        bool within = c > escaped && isalnum((unsigned char)c[-1]) && isalnum((unsigned char)c[1]);
        sup_text_print(&out, "%s%c", *c == '_' && !within ? "\\" : "", *c);
    }
    return out.data;
}

const char *sup_escape_latex(sup_arena *arena, const char *text) {
    // A bracket or a star that starts a row would be read as part of the \\ before it.
    static const char *const commands[128] = {['\\'] = "\\textbackslash{}",
                                              ['~'] = "\\textasciitilde{}",
                                              ['^'] = "\\textasciicircum{}",
                                              ['<'] = "\\textless{}",
                                              ['>'] = "\\textgreater{}",
                                              ['|'] = "\\textbar{}",
                                              ['['] = "{[}",
                                              [']'] = "{]}",
                                              ['*'] = "{*}"};
    return escape(arena, text, commands, "&%$#_{}");
}

const char *sup_escape_shell(sup_arena *arena, const char *text) {
    bool plain = text[0] != '\0';
    sup_text out = sup_text_create(arena);
    for (const char *c = text; *c; c++) {
        plain = plain && (isalnum((unsigned char)*c) || strchr("_-+./=:,@", *c));
        sup_text_append(&out, *c == '\'' ? "'\\''" : c, *c == '\'' ? 4 : 1);
    }
    return plain ? text : sup_format(arena, "'%s'", out.data);
}

const char *sup_without_folders(sup_arena *arena, const char *text) {
    sup_text out = sup_text_create(arena);
    for (const char *c = text; *c; c++) {
        bool starts_path = *c == '/' && (c == text || strchr(" '\"=([{", c[-1]));
        // A folder's name may hold spaces, so the path runs on to the next punctuation.
        size_t length = starts_path && c[1] != ' ' ? strcspn(c, "'\":;,]}") : 0;
        const char *slash = memrchr(c, '/', length);
        if (slash && slash > c)
            c = slash;
        else
            sup_text_append(&out, c, 1);
    }
    return out.data;
}

size_t sup_character_count(const char *text) {
    size_t count = 0;
    for (const char *c = text; *c; c++)
        count += ((unsigned char)*c & 0xC0U) != 0x80U;
    return count;
}
