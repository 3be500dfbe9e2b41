// The `supple` program.
#include <stdio.h>

#include "cli/arguments.h"
#include "cli/catalogue.h"
#include "cli/console.h"
#include "cli/scaffold.h"
#include "cli/tuning.h"
#include "conformance/conformance.h"
#include "conformance/pairings.h"
#include "core/text.h"
#include "import/import.h"
#include "study/inspect.h"
#include "study/run.h"
#include "view/view.h"

typedef struct program {
    int count;
    char **words;
    sup_console console;
} program;

static bool print(sup_context *context, const char *text) {
    if (text)
        sup_result(context, text);
    return text != NULL;
}

static bool start_plugin(sup_context *context, sup_arena *arena, const sup_arguments *arguments) {
    const sup_kind *kind = sup_catalogue_kind(context, arena, arguments->words[0]);
    return kind && print(context, sup_scaffold(context, arena, kind, arguments->words[1],
                                               arguments->options.out));
}

static bool check_plugin(sup_context *context, sup_arena *arena, const sup_arguments *arguments) {
    const sup_plugin *plugin =
        sup_catalogue_plugin(context, arena, arguments->words[0], arguments->words[1]);
    sup_findings findings;
    return plugin && sup_conformance_check(context, arena, plugin, arguments->options.overrides,
                                           arguments->options.out, &findings);
}

static bool dispatch(sup_context *context, sup_arena *arena, const sup_arguments *arguments) {
    const char *first = arguments->words[0], *second = arguments->words[1];
    switch (arguments->command) {
    case SUP_COMMAND_RUN:
        return sup_run(context, first, &arguments->options) == SUP_OK;
    case SUP_COMMAND_VIEW:
        return sup_view(context, arena, first, &arguments->options, arguments->port);
    case SUP_COMMAND_VALIDATE:
        return print(context, sup_validate(context, arena, first, arguments->options.overrides));
    case SUP_COMMAND_INSPECT:
        return sup_inspect(context, arena, first, arguments->options.overrides, arguments->json);
    case SUP_COMMAND_IMPORT:
        return sup_import(context, arena, first, second, arguments->words[2],
                          arguments->options.out);
    case SUP_COMMAND_LIST:
        return print(context, sup_catalogue_list(context, arena, first, arguments->json));
    case SUP_COMMAND_DESCRIBE:
        return print(context, first ? sup_catalogue_describe(context, arena, first, second)
                                    : sup_catalogue_reference(context, arena));
    case SUP_COMMAND_PAIRS: {
        sup_pairings pairings = sup_pairings_find(context, arena);
        return print(context, sup_pairings_page(&pairings, arena));
    }
    case SUP_COMMAND_SCHEMA:
        return print(context, sup_catalogue_schema(context, arena));
    case SUP_COMMAND_NEW:
        return start_plugin(context, arena, arguments);
    case SUP_COMMAND_CHECK:
        return check_plugin(context, arena, arguments);
    case SUP_COMMAND_VERSION:
        return print(context, sup_format(arena, "supple %s\n", sup_version()));
    default:
        return print(context, sup_arguments_help(arena));
    }
}

static bool execute(sup_context *context, sup_arena *arena, void *data) {
    program *self = data;
    sup_arguments arguments;
    if (!sup_arguments_parse(context, arena, self->count, self->words, &arguments))
        return false;
    sup_listener listener = sup_console_listener(&self->console, arguments.quiet);
    sup_context_listen(context, &listener);
    for (size_t i = 0; i < arguments.plugin_count; i++)
        if (sup_context_load(context, arguments.plugins[i]) != SUP_OK)
            return false;
    if (arguments.device && sup_context_use(context, arguments.device) != SUP_OK)
        return sup_fail_within(context, "supple: --device %s: ", arguments.device);
    return dispatch(context, arena, &arguments) &&
           (!ferror(stdout) ||
            sup_fail(context, SUP_FAILED, "supple: cannot write to standard output"));
}

int main(int count, char **words) {
    sup_tuning_apply(words);
    program self = {count, words};
    sup_context *context = sup_context_create();
    if (!context) {
        sup_console_line(&self.console, "supple: out of memory");
        return SUP_FAILED;
    }
    sup_status status = sup_guard(context, execute, &self);
    if (status != SUP_OK)
        sup_console_line(&self.console, sup_context_error(context));
    sup_context_destroy(context);
    return (int)status;
}
