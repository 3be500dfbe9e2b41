// Errors, notes, progress and the entry guard.
#include "core/context.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <xxhash.h>

sup_status sup_guard(sup_context *context, bool (*work)(sup_context *, sup_arena *, void *),
                     void *data) {
    // A host program's locale must not turn 0.5 into 0,5.
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    locale_t host = uselocale(plain);
    jmp_buf escape;
    jmp_buf *outer = sup_arena_escape(context->arena, &escape);
    sup_arena *volatile scratch = NULL;
    context->status = SUP_OK;
    if (!outer)
        context->note_count = 0;
    if (setjmp(escape) == 0) {
        scratch = sup_arena_create(context->arena);
        if (work(context, scratch, data))
            context->status = SUP_OK;
        else if (context->status == SUP_OK)
            sup_fail(context, SUP_FAILED, "a plugin failed without giving a cause");
    } else {
        sup_fail(context, SUP_FAILED, "out of memory; use fewer points, modes or cells");
    }
    if (scratch)
        sup_arena_destroy(scratch);
    sup_arena_escape(context->arena, outer);
    uselocale(host);
    if (plain)
        freelocale(plain);
    return context->status;
}

bool sup_fail(sup_context *context, sup_status status, const char *format, ...) {
    char message[SUP_MESSAGE_SIZE]; // the arguments may point into the old message
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(context->message, message, strlen(message) + 1);
    context->status = status;
    return false;
}

bool sup_fail_within(sup_context *context, const char *format, ...) {
    char prefix[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    return sup_fail(context, context->status, "%s%s", prefix, context->message);
}

void sup_note(sup_context *context, const char *format, ...) {
    char note[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    uint64_t hash = XXH3_64bits(note, strlen(note));
    for (size_t i = 0; i < context->note_count; i++)
        if (context->notes[i] == hash)
            return;
    SUP_PUSH(context->arena, context->notes, context->note_count, hash);
    if (context->listener.note)
        context->listener.note(context->listener.user, note);
}

void sup_progress(sup_context *context, const char *task, size_t done, size_t total) {
    if (context->listener.progress)
        context->listener.progress(context->listener.user, task, done, total);
}

void sup_result(sup_context *context, const char *text) {
    if (context->listener.result)
        context->listener.result(context->listener.user, text);
}

void sup_context_listen(sup_context *context, const sup_listener *listener) {
    context->listener = (sup_listener){0};
    if (listener)
        memcpy(&context->listener, listener, sup_size_min(listener->size, sizeof *listener));
}

const char *sup_context_error(const sup_context *context) {
    return context->status == SUP_OK ? "" : context->message;
}

double sup_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
