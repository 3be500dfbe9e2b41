// Users' words, made safe to stand as plain text in each format that is written.
// All but the shell's put the text on one line.
#ifndef SUP_STUDY_ESCAPE_H
#define SUP_STUDY_ESCAPE_H

#include "core/text.h"

const char *sup_escape_terminal(sup_arena *arena, const char *text);
const char *sup_escape_html(sup_arena *arena, const char *text); // also for SVG and attributes
const char *sup_escape_markdown(sup_arena *arena, const char *text);
const char *sup_escape_latex(sup_arena *arena, const char *text);
// As one word of a POSIX shell.
const char *sup_escape_shell(sup_arena *arena, const char *text);

// Cuts each absolute path down to its file's name, since tables are shared and folders are private.
const char *sup_without_folders(sup_arena *arena, const char *text);

// How many characters UTF-8 text has.
size_t sup_character_count(const char *text);

#endif
