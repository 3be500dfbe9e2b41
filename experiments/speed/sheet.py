"""What a section of the benchmark is given, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Machine:
    """Its limits with all its threads, as limits.c measured them in this run."""

    threads: int
    double_flops: float  # a second, of fused multiply-adds in registers, which count two
    single_flops: float
    memory_bytes: float  # a second, read and written in place, far beyond the caches


@dataclass
class Row:
    """A line of the main table. Times are in seconds, for the same work on both sides."""

    work: str
    ours: float
    peer: str = ""
    theirs: float | None = None  # None without a peer, or if it would not run
    target: float | None = None  # the least of theirs / ours
    share: float | None = None  # of the limit, which is "arithmetic" or "memory"
    limit: str = ""
    accuracy: str = ""  # how the two results compare


@dataclass
class Goal:
    """A target that is no ratio to a peer."""

    what: str
    found: str
    target: str
    is_met: bool


@dataclass
class Section:
    page: str  # Markdown, from its title on: the method, and all its figures
    rows: list[Row] = field(default_factory=list)
    goals: list[Goal] = field(default_factory=list)


def table(head: str, rows: Sequence[Sequence[str]]) -> str:
    """In Markdown. The headings are parted by semicolons."""
    lines = [head.split("; "), *rows]
    text = [f"| {' | '.join(line)} |" for line in lines]
    return "\n".join([text[0], "|---" * len(lines[0]) + "|", *text[1:]])


def duration(seconds: float) -> str:
    unit, factor = (("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else
                    ("µs", 1e6) if seconds >= 1e-6 else ("ns", 1e9))
    return f"{float(f'{seconds * factor:.3g}'):g} {unit}"
