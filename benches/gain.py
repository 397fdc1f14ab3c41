#!/usr/bin/env python3
"""Measures what the plugin gains on real programs, beside NewGVN in its place.

Tabulates rewrites, text size and executed instructions, per file and with LTO. Fails if a
program's output changes, or if the plugin makes one more than 0.1% slower or larger.
"""

from collections import Counter
from dataclasses import dataclass

from harness import build, cli
from harness.build import BASELINE, Mode, Variant
from harness.corpus import PROGRAMS, Program
from harness.plugin import Plugin, counts
from harness.process import in_parallel

TOLERANCE = 0.001
METRICS = ("text bytes", "executed instructions")


@dataclass(frozen=True)
class Measurement:
    output: str
    rewrites: Counter[str]
    metrics: tuple[int, int]


def measure(program: Program, mode: Mode, variant: Variant) -> Measurement:
    built = build.build(program, mode, variant)
    metrics = build.text_size(built.executable), build.executed_instructions(built.executable)
    return Measurement(build.output(built.executable), counts(built.log, "rewrite"), metrics)


def compare(programs: list[Program], mode: Mode, plugin: Plugin, with_newgvn: bool) -> list[str]:
    variants = {"herbrand-eq": Variant(plugin.adding("stats"))}
    if with_newgvn:
        variants["NewGVN"] = build.newgvn_in_place_of(plugin, mode)

    def measure_all(program: Program) -> list[Measurement]:
        cli.progress(f"{program.name}, {mode}")
        return [measure(program, mode, variant) for variant in (BASELINE, *variants.values())]

    problems, rows, rewrites = [], [], {}
    for program, measured in zip(programs, in_parallel(measure_all, programs), strict=True):
        baseline, ours, *rivals = measured
        rewrites[program.name] = ours.rewrites
        row: list[object] = [program.name]
        for metric, before, after, *others in zip(
            METRICS, *(each.metrics for each in measured), strict=True
        ):
            cell = cli.change(after, before)
            if after > before * (1 + TOLERANCE):
                problems.append(f"{program.name}, {mode}: {metric} {cell}")
                cell = f"**{cell}**"
            row += [before, cell, *(cli.change(other, before) for other in others)]
        rows.append(row)
        for name, other in zip(variants, (ours, *rivals), strict=True):
            if other.output != baseline.output:
                problems.append(f"{program.name}, {mode}: {name} changes the output")

    cli.counts_table(f"Rewrites, {mode}", "program", rewrites)
    columns = [column for metric in METRICS for column in (metric, *variants)]
    cli.table(f"Change against the baseline, {mode}", ["program", *columns], rows)
    return problems


def main() -> list[str]:
    parser = cli.parser(__doc__)
    parser.add_argument("programs", nargs="*", help=f"default: {' '.join(PROGRAMS)}")
    parser.add_argument("--mode", type=Mode, choices=list(Mode), help="default: both")
    parser.add_argument("--no-newgvn", action="store_true", help="leave out the NewGVN builds")
    args = parser.parse_args()
    plugin, programs = cli.chosen_plugin(args), cli.select(args.programs, PROGRAMS)
    return [
        problem
        for mode, some in build.by_mode(programs.values(), args.mode).items()
        for problem in compare(some, mode, plugin, not args.no_newgvn)
    ]


if __name__ == "__main__":
    cli.exit_with(main)
