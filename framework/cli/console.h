// The program's listener: results go to standard output, notes and progress to standard error.
#ifndef SUP_CLI_CONSOLE_H
#define SUP_CLI_CONSOLE_H

#include "supple/supple.h"

// Starts as {0}.
typedef struct sup_console {
    bool bar_shown;
    char task[256];
    size_t first_done, last_done;
    double started, last_shown;
} sup_console;

sup_listener sup_console_listener(sup_console *console, bool quiet);

// Writes a line to standard error, in place of any bar.
void sup_console_line(sup_console *console, const char *text);

#endif
