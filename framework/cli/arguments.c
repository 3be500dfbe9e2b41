// Reads the command line, and refuses any flag that the command would not act on.
#include "cli/arguments.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "core/text.h"

enum { MOST_THREADS = 1024, LAST_PORT = 65535 };

// In the order of sup_command. `flags` holds the letters of those that it takes.
static const struct {
    const char *name, *words, *flags;
    size_t least, most;
    const char *help;
} commands[] = {
    {"run", "FILE", "osptjdq", 1, 1, "simulate a scene, an experiment or a bare geometry file"},
    {"view", "FILE", "osptdPq", 1, 1, "poke a scene in the browser, or replay a folder of results"},
    {"validate", "FILE", "spq", 1, 1, "check it, and print it with every default filled in"},
    {"inspect", "GEOMETRY", "spJ", 1, 1, "show what a file holds, and a scene to start from"},
    {"import", "physgaussian CONFIG.json SPLATS.ply", "oq", 3, 3,
     "write a scene from one of PhysGaussian's"},
    {"list", "[KIND]", "pJ", 0, 1, "name the plugins"},
    {"describe", "[KIND [NAME]]", "p", 0, 2, "show a plugin's keys; alone, all keys as Markdown"},
    {"pairs", "", "p", 0, 0, "show which choices work together, as Markdown"},
    {"schema", "", "p", 0, 0, "print the JSON Schema of scenes and experiments"},
    {"new", "KIND NAME", "op", 2, 2, "start a plugin: a folder that builds as it stands"},
    {"check", "KIND NAME", "ospdq", 2, 2, "test a plugin against what its kind must do"},
};

static const struct {
    char letter;
    const char *name, *value, *help;
} flags[] = {
    {'o', "out", "DIR", "the folder to write, or the file for import and view"},
    {'s', "set", "PATH=VALUE", "change a key, as time.steps=50; may be repeated"},
    {'p', "plugin", "LIB", "load the plugins of a shared library; may be repeated"},
    {'t', "threads", "N", "threads in all; one a processor by default"},
    {'j', "jobs", "N", "runs of an experiment at once; they share the threads"},
    {'d', "device", "cpu|cuda", "where to compute"},
    {'P', "port", "N", "where to listen on this machine; any free port by default"},
    {'q', "quiet", NULL, "no progress and no notes"},
    {'J', "json", NULL, "print JSON"},
    {'h', "help", NULL, "print this"},
    {'v', "version", NULL, "print the version"},
};

const char *sup_arguments_help(sup_arena *arena) {
    sup_text text = sup_text_create(arena);
    sup_text_add(&text, "usage: supple COMMAND [flags]\n\n"
                        "Simulates deformable bodies, and compares methods of doing so.\n\n");
    for (size_t i = 0; i < SUP_COUNT(commands); i++) {
        const char *usage = sup_format(arena, "%s %s", commands[i].name, commands[i].words);
        if (strlen(usage) >= 24) {
            sup_text_print(&text, "  %s\n", usage);
            usage = "";
        }
        sup_text_print(&text, "  %-24s%s\n", usage, commands[i].help);
    }
    sup_text_add(&text, "\n");
    for (size_t f = 0; f < SUP_COUNT(flags); f++) {
        sup_text users = sup_text_create(arena);
        size_t count = 0;
        for (size_t i = 0; i < SUP_COUNT(commands); i++)
            if (strchr(commands[i].flags, flags[f].letter))
                sup_text_print(&users, "%s%s", count++ ? ", " : "", commands[i].name);
        bool everywhere = count == 0 || count == SUP_COUNT(commands);
        sup_text_print(
            &text, "  %-24s%s%s\n",
            sup_format(arena, "--%s %s", flags[f].name, flags[f].value ? flags[f].value : ""),
            everywhere ? "" : sup_format(arena, "%s: ", users.data), flags[f].help);
    }
    sup_text_add(&text, "\nExit status: 0 done, 1 a simulation or a check failed, 2 bad input.\n");
    return text.data;
}

typedef struct parser {
    sup_context *context;
    sup_arena *arena;
    sup_arguments *arguments;
    const char **overrides, **words;
    size_t override_count, word_count;
    sup_text letters; // of the flags given
} parser;

static bool read_count(sup_context *context, const char *flag, const char *text, int least,
                       int most, int *count) {
    char *end = NULL;
    long value = strtol(text, &end, 10);
    *count = (int)value;
    return (*text && !*end && value >= least && value <= most) ||
           sup_fail(context, SUP_BAD_INPUT, "--%s is '%s'; give a whole number from %d to %d", flag,
                    text, least, most);
}

static bool read_flag(parser *p, char letter, const char *value) {
    sup_arguments *arguments = p->arguments;
    sup_text_append(&p->letters, &letter, 1);
    switch (letter) {
    case 'o':
        arguments->options.out = value;
        return value[0] ||
               sup_fail(p->context, SUP_BAD_INPUT, "--out is empty; name where to write");
    case 's':
        p->overrides[p->override_count++] = value;
        return true;
    case 'p':
        arguments->plugins[arguments->plugin_count++] = value;
        return true;
    case 't':
        return read_count(p->context, "threads", value, 1, MOST_THREADS,
                          &arguments->options.threads);
    case 'j':
        return read_count(p->context, "jobs", value, 1, MOST_THREADS, &arguments->options.jobs);
    case 'P':
        return read_count(p->context, "port", value, 0, LAST_PORT, &arguments->port);
    case 'd':
        arguments->device = value;
        return true;
    default:
        return true;
    }
}

static bool fail_flag(const parser *p, const char *given) {
    const char *name = sup_format(p->arena, "%.*s", (int)strcspn(given, "="), given);
    sup_suggestions suggestions = sup_suggestions_create(p->arena, name);
    for (size_t f = 0; f < SUP_COUNT(flags); f++) {
        const char *known = sup_format(p->arena, "--%s", flags[f].name);
        if (strcmp(known, name) == 0)
            return sup_fail(p->context, SUP_BAD_INPUT, "%s %s value; write %s%s%s", known,
                            flags[f].value ? "needs a" : "takes no", known,
                            flags[f].value ? " " : "", flags[f].value ? flags[f].value : "");
        sup_suggestions_add(&suggestions, known);
    }
    return sup_fail(p->context, SUP_BAD_INPUT, "unknown flag '%s'; %s", name,
                    sup_suggestions_text(&suggestions));
}

static bool read_flags(parser *p, int count, char **words) {
    struct option options[SUP_COUNT(flags) + 1] = {0};
    for (size_t f = 0; f < SUP_COUNT(flags); f++)
        options[f] = (struct option){
            flags[f].name, flags[f].value ? required_argument : no_argument, NULL, flags[f].letter};
    // The leading "-" keeps the words in order, so that `at` is the one being read.
    for (int at = optind, letter; (letter = getopt_long(count, words, "-:h", options, NULL)) != -1;
         at = optind) {
        if (letter == '?' || letter == ':')
            return fail_flag(p, words[at]);
        if (letter == 1)
            p->words[p->word_count++] = optarg;
        else if (!read_flag(p, (char)letter, optarg))
            return false;
    }
    while (optind < count)
        p->words[p->word_count++] = words[optind++];
    return true;
}

static bool check_command(const parser *p, size_t index) {
    static const char *const needs[] = {"", "a file", "a kind and a name",
                                        "a format and two files"};
    const char *name = commands[index].name;
    for (size_t f = 0; f < SUP_COUNT(flags); f++)
        if (strchr(p->letters.data, flags[f].letter) &&
            !strchr(commands[index].flags, flags[f].letter))
            return sup_fail(p->context, SUP_BAD_INPUT, "'%s' has no use for --%s; leave it out",
                            name, flags[f].name);
    if (p->word_count - 1 < commands[index].least)
        return sup_fail(p->context, SUP_BAD_INPUT, "'%s' needs %s; write supple %s %s", name,
                        needs[commands[index].least], name, commands[index].words);
    if (p->word_count - 1 > commands[index].most)
        return sup_fail(p->context, SUP_BAD_INPUT, "'%s' is a word too many; write supple %s %s",
                        p->words[commands[index].most + 1], name, commands[index].words);
    p->arguments->command = (sup_command)index;
    memcpy(p->arguments->words, p->words + 1, (p->word_count - 1) * sizeof *p->words);
    return true;
}

static bool read_command(const parser *p) {
    bool help = strchr(p->letters.data, 'h') || sup_string_equal(p->words[0], "help");
    if (help || strchr(p->letters.data, 'v')) {
        p->arguments->command = help ? SUP_COMMAND_HELP : SUP_COMMAND_VERSION;
        return true;
    }
    if (!p->words[0])
        return sup_fail(p->context, SUP_BAD_INPUT,
                        "no command; try `supple run FILE`, or `supple --help`");
    sup_suggestions suggestions = sup_suggestions_create(p->arena, p->words[0]);
    for (size_t i = 0; i < SUP_COUNT(commands); i++) {
        if (strcmp(commands[i].name, p->words[0]) == 0)
            return check_command(p, i);
        sup_suggestions_add(&suggestions, commands[i].name);
    }
    return sup_fail(p->context, SUP_BAD_INPUT, "unknown command '%s'; %s", p->words[0],
                    sup_suggestions_text(&suggestions));
}

bool sup_arguments_parse(sup_context *context, sup_arena *arena, int count, char **words,
                         sup_arguments *arguments) {
    size_t room = (size_t)count + 1;
    parser p = {context,
                arena,
                arguments,
                SUP_NEW(arena, const char *, room),
                SUP_NEW(arena, const char *, room),
                .letters = sup_text_create(arena)};
    *arguments = (sup_arguments){.options = {sizeof(sup_run_options), .overrides = p.overrides},
                                 .plugins = SUP_NEW(arena, const char *, room)};
    if (!read_flags(&p, count, words) || !read_command(&p))
        return sup_fail_within(context, "supple: ");
    arguments->json = strchr(p.letters.data, 'J');
    arguments->quiet = strchr(p.letters.data, 'q');
    return true;
}
