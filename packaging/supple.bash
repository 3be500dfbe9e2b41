# Completion of `supple` in Bash. Commands, flags and plugins come from the program itself.
# shellcheck shell=bash

# Prints what may follow the words given, of which the first is the program.
_supple_choices() {
    local program=$1 command=${2:-} kind=${3:-}
    case $#:$command in
    1:) "$program" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p' ;;
    2:list | 2:describe | 2:new | 2:check) "$program" list | sed -n 's/^\([a-z]*\):.*/\1/p' ;;
    3:describe | 3:check) "$program" list "$kind" | sed -n 's/^  \([^ ][^ ]*\) .*/\1/p' ;;
    2:import) echo physgaussian ;;
    esac
}

# In --help, a flag's text starts with the commands that take it.
_supple_flags() {
    "$1" --help | sed -n -E "s/^  (--[a-z]+)[^:]* $2(, [a-z]+)*: .*/\1/p"
    echo --help
}

_supple() {
    local program=${1/#\~\//$HOME/} word=$2 previous=$3 command=${COMP_WORDS[1]} choices
    if [[ $previous == --device ]]; then
        choices='cpu cuda'
    elif [[ $word == -* && $command =~ ^[a-z]+$ ]]; then
        choices=$(_supple_flags "$program" "$command" 2>/dev/null)
    elif [[ $word == -* ]]; then
        choices='--help --version'
    else
        choices=$(_supple_choices "$program" "${COMP_WORDS[@]:1:COMP_CWORD-1}" 2>/dev/null)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# With nothing to offer, Bash completes the names of files.
complete -o default -F _supple supple
