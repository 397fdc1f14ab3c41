"""Sums up how the plugin and the control change a measure over many programs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from . import cli
from .corpus import Language, Program
from .plugin import PASS

DIGITS = 2


@dataclass(frozen=True)
class Change:
    """One measure of one program."""

    program: Program
    baseline: int
    plugin: int
    control: int | None

    @property
    def ratio(self) -> float:
        return self.plugin / self.baseline

    @property
    def control_ratio(self) -> float | None:
        return None if self.control is None else self.control / self.baseline


# By what was measured, such as "lto, text".
Series = Mapping[str, Sequence[Change]]


def percent(ratio: float) -> str:
    return cli.change(ratio, 1, DIGITS)


def means(changes: Sequence[Change]) -> list[str]:
    """The plugin's mean, the control's, and the plugin's against the control's."""
    ours = geometric_mean(each.ratio for each in changes)
    if not (controls := [each.control_ratio for each in changes if each.control_ratio]):
        return [percent(ours), "n/a", "n/a"]
    control = geometric_mean(controls)
    return [percent(ours), percent(control), percent(ours / control)]


def summary(changes: Sequence[Change]) -> list[object]:
    ranked = sorted(changes, key=lambda each: each.ratio)
    extremes = (f"{percent(each.ratio)} {each.program.name}" for each in (ranked[0], ranked[-1]))
    return [len(changes), *means(changes), *extremes]


def print_means(title: str, series: Series) -> None:
    """A table for all programs, and one for those in C++."""
    cxx = {
        label: [each for each in changes if each.program.language is Language.CXX]
        for label, changes in series.items()
    }
    header = ["", "programs", PASS, "control", "beyond the control", "best", "worst"]
    for heading, chosen in ((title, series), (f"{title}, C++ alone", cxx)):
        if rows := [[label, *summary(changes)] for label, changes in chosen.items() if changes]:
            cli.table(heading, header, rows)


def print_programs(series: Series) -> None:
    header = ["program", "language", "baseline", PASS, "control", "beyond the control"]
    for label, changes in series.items():
        rows = ([c.program.name, c.program.language, c.baseline, *means([c])] for c in changes)
        cli.table(f"By program: {label}", header, rows)
