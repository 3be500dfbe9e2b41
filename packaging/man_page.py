#!/usr/bin/env python3
"""man_page.py PROGRAM DATA_FOLDER: prints the man page, made from the program's own --help."""

import re
import subprocess
import sys

ENVIRONMENT = {
    "SUPPLE_CACHE": "Where built bases and finished runs are kept. Without it they are in "
                    "$XDG_CACHE_HOME/supple, or else ~/.cache/supple.",
    "SUPPLE_SIMD": "avx2 or portable narrows the vector kernels.",
    "SUPPLE_CUDA": "The path of libsupple-cuda.so, if it is not installed."}


def roff(text: str) -> str:
    """The text as it stands, even at the start of a line."""
    return r"\&" + text.replace("\\", r"\e").replace("-", r"\-").replace("~", r"\(ti")


def items(meanings: dict[str, str]) -> str:
    return "\n".join(f".TP\n\\fB{roff(term)}\\fR\n{roff(text)}" for term, text in meanings.items())


def columns(block: str) -> dict[str, str]:
    """Of a block of --help. After a long term, its meaning is on the next line."""
    return dict(re.findall(r"^  (\S.*?)\s{2,}(\S.*)$", block, re.MULTILINE))


def main(program: str, data: str) -> None:
    version, text = (subprocess.check_output([program, flag], text=True).strip()
                     for flag in ("--version", "--help"))
    usage, summary, commands, flags, status = text.split("\n\n")
    files = {f"{data}/README.md": "The start of the manual.",
             f"{data}/configs": "Example scenes.",
             f"{data}/experiments": "Example experiments. To begin, run bunny.yaml."}
    sections = {
        "NAME": r"supple \- simulate deformable bodies",
        "SYNOPSIS": roff(usage.removeprefix("usage: ")),
        "DESCRIPTION": roff(summary),
        "COMMANDS": items(columns(commands)),
        "OPTIONS": items(columns(flags)),
        "EXIT STATUS": roff(status.removeprefix("Exit status: ")),
        "ENVIRONMENT": items(ENVIRONMENT),
        "FILES": items(files)}
    print(f'.TH SUPPLE 1 "" "{version}"\n.nh\n.ad l')
    for title, body in sections.items():
        print(f".SH {title}\n{body}")


if __name__ == "__main__":
    main(*sys.argv[1:])
