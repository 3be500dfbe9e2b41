// Spells a formula in ASCII, and remembers where each character came from.
#include "math/formula_text.h"

#include <ctype.h>
#include <string.h>

// Each ASCII spelling, and the characters that stand for it.
static const char *const symbols[][2] = {{"-", "\u2212\u2010\u2011\u2013"},
                                         {"*", "×·\u22C5\u2217\u2219"},
                                         {"/", "÷\u2044\u2215"},
                                         {"^", "\u02C6"},
                                         {" ", "\u00A0\u2002\u2003\u2009\u200A\u200B\u202F"},
                                         {"0", "₀"},
                                         {"1", "₁"},
                                         {"2", "₂"},
                                         {"3", "₃"},
                                         {"4", "₄"},
                                         {"5", "₅"},
                                         {"6", "₆"},
                                         {"7", "₇"},
                                         {"8", "₈"},
                                         {"9", "₉"},
                                         {"(1/2)", "½"},
                                         {"(1/3)", "⅓"},
                                         {"(2/3)", "⅔"},
                                         {"(1/4)", "¼"},
                                         {"alpha", "α𝛼"},
                                         {"beta", "β𝛽"},
                                         {"gamma", "γ𝛾"},
                                         {"delta", "δ𝛿"},
                                         {"epsilon", "εϵ"},
                                         {"eta", "η"},
                                         {"theta", "θ"},
                                         {"kappa", "κ𝜅"},
                                         {"lambda", "λ𝜆"},
                                         {"mu", "\u03BC\u00B5𝜇"},
                                         {"nu", "ν𝜈"},
                                         {"xi", "ξ"},
                                         {"pi", "π𝜋"},
                                         {"rho", "ρ"},
                                         {"sigma", "σ𝜎"},
                                         {"tau", "τ"},
                                         {"phi", "φϕ"},
                                         {"psi", "ψΨ"},
                                         {"omega", "ω"},
                                         {"I", "𝐼"},
                                         {"J", "𝐽"},
                                         {"Ibar", "\u012A"},
                                         {"bar", "\u0304\u0305"},
                                         {"sqrt ", "√"}};
static const char *const superscripts[][2] = {{"0", "⁰"}, {"1", "¹"}, {"2", "²"}, {"3", "³"},
                                              {"4", "⁴"}, {"5", "⁵"}, {"6", "⁶"}, {"7", "⁷"},
                                              {"8", "⁸"}, {"9", "⁹"}, {"-", "⁻"}};

static size_t width_of(const char *c) {
    size_t width = *c != 0;
    while (width && ((unsigned char)c[width] & 0xC0U) == 0x80)
        width++;
    return width;
}

static const char *look_up(const char *const (*table)[2], size_t count, const char *c) {
    size_t width = width_of(c);
    for (size_t k = 0; k < count && width > 1; k++)
        for (const char *known = table[k][1]; *known; known += width_of(known))
            if (width_of(known) == width && memcmp(known, c, width) == 0)
                return table[k][0];
    return NULL;
}

sup_formula_text sup_formula_text_read(sup_arena *arena, const char *typed) {
    sup_formula_text text = {typed};
    sup_text plain = sup_text_create(arena);
    size_t placed = 0, at = 0;
    bool was_raised = false;
    for (; typed[at] && text.characters <= SUP_FORMULA_LENGTH; text.characters++) {
        const char *c = typed + at, *symbol = look_up(symbols, SUP_COUNT(symbols), c),
                   *raised = look_up(superscripts, SUP_COUNT(superscripts), c);
        size_t width = width_of(c);
        if (raised)
            sup_text_print(&plain, "%s%s%s", was_raised ? "" : "^(", raised,
                           look_up(superscripts, SUP_COUNT(superscripts), c + width) ? "" : ")");
        else
            sup_text_append(&plain, symbol ? symbol : c, symbol ? strlen(symbol) : width);
        was_raised = raised != NULL;
        while (placed < plain.size)
            SUP_PUSH(arena, text.origin, placed, at);
        at += width;
    }
    SUP_PUSH(arena, text.origin, placed, at);
    text.plain = plain.data;
    return text;
}

const char *sup_formula_text_place(sup_arena *arena, const sup_formula_text *text, const char *at) {
    if (!*at)
        return "at its end";
    const char *start = text->typed + text->origin[at - text->plain], *end = start;
    int line = 1, character = 1;
    for (const char *c = text->typed; c < start; c += width_of(c)) {
        line += *c == '\n';
        character = *c == '\n' ? 1 : character + 1;
    }
    for (int k = 0; k < 12 && (unsigned char)*end >= ' '; k++)
        end += width_of(end);
    return sup_format(arena, "at %scharacter %d, near '%.*s'",
                      line > 1 ? sup_format(arena, "line %d, ", line) : "", character,
                      (int)(end - start), start);
}

size_t sup_formula_name_length(const char *c) {
    size_t length = 0;
    while (c[length] == '_' || (length ? isalnum : isalpha)((unsigned char)c[length]))
        length++;
    return length;
}

const char *sup_formula_spell(sup_arena *arena, const char *name) {
    const char *plain = sup_formula_text_read(arena, name).plain;
    return *plain && !plain[sup_formula_name_length(plain)] ? plain : NULL;
}
