// Shows progress as a bar on a terminal, and as an occasional line in a log.
#include "cli/console.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "core/context.h"
#include "core/text.h"

enum { BAR_WIDTH = 20 };
static const double BAR_SECONDS = 0.1, LINE_SECONDS = 10;

static void clear_bar(sup_console *console) {
    if (console->bar_shown)
        (void)fputs("\r\x1B[K", stderr);
    console->bar_shown = false;
}

// Names from a file must not be able to steer the terminal.
static void copy_printable(char *copy, size_t room, const char *text) {
    (void)snprintf(copy, room, "%s", text);
    for (char *c = copy; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7F)
            *c = ' ';
}

void sup_console_line(sup_console *console, const char *text) {
    char line[SUP_MESSAGE_SIZE];
    copy_printable(line, sizeof line, text);
    clear_bar(console);
    (void)fprintf(stderr, "%s\n", line);
}

static void show_note(void *user, const char *text) { sup_console_line(user, text); }

static void show_result(void *user, const char *text) {
    clear_bar(user);
    (void)fputs(text, stdout);
    (void)fflush(stdout); // main looks at the stream's error flag
}

static void write_time_left(char *text, size_t room, const sup_console *console, size_t total) {
    double spent = console->last_shown - console->started;
    size_t gained = console->last_done - console->first_done;
    text[0] = '\0';
    if (gained == 0 || spent < 1)
        return;
    double left = spent * (double)(total - console->last_done) / (double)gained;
    if (left < 100)
        (void)snprintf(text, room, ", %.0f s left", ceil(left));
    else
        (void)snprintf(text, room, ", %.0f min left", left / 60);
}

static void draw_bar(sup_console *console, double fraction, const char *left) {
    char bar[BAR_WIDTH + 1] = "", tail[96];
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < fraction * BAR_WIDTH ? '#' : '.';
    int used = snprintf(tail, sizeof tail, " [%s] %2.0f%%%s", bar, floor(100 * fraction), left);
    // A line that wrapped could not be drawn over.
    struct winsize window = {0};
    int width =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col : 80;
    int room = width - 1 > used ? width - 1 - used : 0;
    (void)fprintf(stderr, "\r%.*s%.*s\x1B[K", room, console->task, width - 1, tail);
    console->bar_shown = true;
}

static void show_progress(void *user, const char *task, size_t done, size_t total) {
    sup_console *console = user;
    char name[sizeof console->task], left[32];
    copy_printable(name, sizeof name, task);
    double now = sup_seconds();
    if (strcmp(name, console->task) != 0 || done < console->last_done) {
        memcpy(console->task, name, sizeof name);
        console->first_done = done;
        console->started = console->last_shown = now;
    }
    console->last_done = done;
    if (done >= total) {
        clear_bar(console);
        return;
    }
    if (now - console->last_shown < BAR_SECONDS)
        return;
    bool terminal = isatty(STDERR_FILENO) && !sup_string_equal(getenv("TERM"), "dumb");
    // The gaps between lines grow, so that hours of work leave a short log.
    if (!terminal &&
        now - console->last_shown < fmax(LINE_SECONDS, console->last_shown - console->started))
        return;
    console->last_shown = now;
    write_time_left(left, sizeof left, console, total);
    double fraction = (double)done / (double)total;
    if (terminal)
        draw_bar(console, fraction, left);
    else
        (void)fprintf(stderr, "%s: %.0f%%%s\n", name, floor(100 * fraction), left);
}

sup_listener sup_console_listener(sup_console *console, bool quiet) {
    return (sup_listener){sizeof(sup_listener), console, quiet ? NULL : show_note, show_result,
                          quiet ? NULL : show_progress};
}
