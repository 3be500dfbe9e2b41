// What `meson install` leaves, used from another folder.
#include "cli/program.h"

static const char *run_installed(const char *commands) {
    return run_shell(0, sup_format(test_arena(),
                                   "meson install -C \"$0\" --no-rebuild --quiet --destdir "
                                   "\"$PWD/root\"\n"
                                   "prefix=$PWD/root" INSTALL_PREFIX "\n%s",
                                   commands))
        .out;
}

Test(install, the_man_page_has_every_word_of_the_help_and_groff_finds_no_fault) {
    const char *missing = run_installed(
        "groff -man -Tascii -P-cbou -ww \"$prefix/share/man/man1/supple.1\" > page 2> faults\n"
        "words() { tr -s ' ' '\\n' | sort -u; }\n"
        "words < page > has\n"
        "supple --help | words | comm -23 - has | cat - faults | xargs");
    cr_assert_str_eq(missing, "Exit status: usage:\n"); // these became headings
}

Test(install, bash_completes_commands_flags_kinds_and_plugins) {
    test_file("try.sh", "source \"$1\"\n"
                        "while read -ra COMP_WORDS; do\n"
                        "  COMP_CWORD=$((${#COMP_WORDS[@]} - 1))\n"
                        "  _supple supple \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"\n"
                        "  echo \"${COMPREPLY[*]}\"\n"
                        "done\n");
    test_file("lines", "supple v\nsupple im\nsupple list --\nsupple run a --de\nsupple check --o\n"
                       "supple run a --device cu\nsupple new ma\nsupple check basis rk\n"
                       "supple run be\nsupple check nothing r\n");
    cr_assert_str_eq(
        run_installed("bash try.sh \"$prefix/share/bash-completion/completions/supple\" < lines"),
        "view validate\nimport\n--plugin --json "
        "--help\n--device\n--out\ncuda\nmaterial\nrkpm\n\n\n");
}

Test(install, examples_find_the_files_that_they_name) {
    test_skip_if_sanitized();
    const char *printed = run_installed(
        "\"$prefix/bin/supple\" validate \"$prefix/share/supple/configs/frame.yaml\"\n"
        "supple validate \"$prefix/share/supple/experiments/bunny.yaml\"");
    test_contains(printed, "share/supple/configs/frame.obj");
    test_contains(printed, "simplicits");
}

Test(install, the_citation_has_this_version) {
    test_contains(run_installed("cat \"$prefix/share/supple/CITATION.cff\""),
                  sup_format(test_arena(), "\nversion: %s\n", sup_version()));
}
