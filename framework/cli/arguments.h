// The command line: which words and flags each command takes.
#ifndef SUP_CLI_ARGUMENTS_H
#define SUP_CLI_ARGUMENTS_H

#include "core/context.h"

typedef enum sup_command {
    SUP_COMMAND_RUN,
    SUP_COMMAND_VIEW,
    SUP_COMMAND_VALIDATE,
    SUP_COMMAND_INSPECT,
    SUP_COMMAND_IMPORT,
    SUP_COMMAND_LIST,
    SUP_COMMAND_DESCRIBE,
    SUP_COMMAND_PAIRS,
    SUP_COMMAND_SCHEMA,
    SUP_COMMAND_NEW,
    SUP_COMMAND_CHECK,
    SUP_COMMAND_HELP,
    SUP_COMMAND_VERSION
} sup_command;

typedef struct sup_arguments {
    sup_command command;
    const char *words[3]; // those after the command; NULL where there are fewer
    sup_run_options options;
    const char *device; // or NULL
    const char **plugins;
    size_t plugin_count;
    int port; // 0 for any
    bool json, quiet;
} sup_arguments;

bool sup_arguments_parse(sup_context *context, sup_arena *arena, int count, char **words,
                         sup_arguments *arguments);

// What --help prints.
const char *sup_arguments_help(sup_arena *arena);

#endif
