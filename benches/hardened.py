#!/usr/bin/env python3
"""Measures what run-time checks cost, and how much of that the plugin wins back.

C is built with the checks of array bounds and signed overflow, C++ with the assertions of
libstdc++, and Rust with overflow checks. Prints geometric means of executed instructions. A program
that fails a check by itself is left out. Fails if the plugin changes a program's output.
"""

from dataclasses import dataclass, replace
from statistics import geometric_mean

from harness import build, cli, measure
from harness.build import BASELINE, Mode, Variant
from harness.changes import percent
from harness.corpus import Half, Language, Program
from harness.front_end import Checks
from harness.plugin import Plugin, counts
from harness.process import Failure, in_parallel

HARDENED = replace(BASELINE, checks=Checks.HARDENING)
HEADER = ["checks cost", "the pass gains", "of the cost", "orderings gain"]


@dataclass(frozen=True)
class Counts:
    """The instructions that each build of a program executes."""

    plain: float
    hardened: float
    without_orderings: float
    ours: float

    def columns(self) -> list[str]:
        cost, gain = self.hardened - self.plain, self.hardened - self.ours
        return [
            percent(self.hardened / self.plain),
            percent(self.ours / self.hardened),
            f"{gain / cost:.0%}" if cost > 0 else "n/a",
            percent(self.ours / self.without_orderings),
        ]


def mean(group: list[Counts]) -> Counts:
    return Counts(*map(geometric_mean, zip(*(vars(it).values() for it in group), strict=True)))


def traps(program: Program, mode: Mode) -> bool:
    executable = build.build(program, mode, HARDENED).executable
    try:
        measure.output(executable)
    except Failure:
        return True
    return False


def with_plugin(
    program: Program, mode: Mode, variant: Variant, quickly: bool = False
) -> build.Build:
    built = build.build(program, mode, variant, quickly)
    measure.require_same_output(built, build.build(program, mode, HARDENED))
    return built


def count(program: Program, mode: Mode, plugin: Plugin) -> Counts:
    cli.progress(f"{program.name}, {mode}")
    builds = [build.build(program, mode, it) for it in (BASELINE, HARDENED)]
    for each in (plugin.adding("no-orderings"), plugin):
        builds.append(with_plugin(program, mode, replace(HARDENED, plugin=each)))
    return Counts(*(measure.executed_instructions(it.executable) for it in builds))


def report(title: str, measured: dict[Program, Counts], with_rows: bool) -> None:
    groups = {"all": list(measured.values())}
    for language in Language:
        groups[language] = [it for program, it in measured.items() if program.language is language]
    if with_rows:
        groups |= {program.name: [it] for program, it in measured.items()}
    rows = ([name, len(group), *mean(group).columns()] for name, group in groups.items() if group)
    cli.table(title, ["", "programs", *HEADER], rows)


def main() -> list[str]:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, Half.TUNING)
    parser.add_argument("--mode", type=Mode, choices=list(Mode), default=Mode.LTO)
    parser.add_argument("--rows", action="store_true", help="print each program's figures too")
    parser.add_argument("--verify", action="store_true", help="check each rewrite at run time")
    args = parser.parse_args()
    plugin, chosen = cli.chosen_plugin(args), cli.chosen_programs(args)

    trapping = in_parallel(lambda it: traps(it, args.mode), chosen)
    left_out = [it for it, does_trap in zip(chosen, trapping, strict=True) if does_trap]
    programs = [it for it in chosen if it not in left_out]
    if left_out:
        print(f"Left out, since they trap: {', '.join(it.name for it in left_out)}\n")
    if not programs:
        return ["no program is left"]
    if args.verify:
        checked = replace(HARDENED, plugin=plugin.adding("stats;verify"))
        logs = in_parallel(lambda it: with_plugin(it, args.mode, checked, True).log, programs)
        rewrites = {it.name: counts(log, "rewrite") for it, log in zip(programs, logs, strict=True)}
        cli.counts_table("Rewrites under verify", "program", rewrites)
        print("No check failed, and the output is the same.")
        return [] if any(rewrites.values()) else ["the plugin changed nothing"]
    measured = in_parallel(lambda it: count(it, args.mode, plugin), programs)
    title = f"Hardened, {args.mode}, {cli.selection(args)}"
    report(title, dict(zip(programs, measured, strict=True)), args.rows)
    return []


if __name__ == "__main__":
    cli.exit_with(main)
