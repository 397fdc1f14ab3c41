#!/usr/bin/env python3
"""Measures what the plugin gains on real programs, beside NewGVN in its place.

Tabulates rewrites, text size and executed instructions, per file and with LTO. Fails if the
plugin changes a program's output, or makes it more than 0.1% slower or larger.
"""

from collections import Counter
from dataclasses import dataclass

from harness import build, cli
from harness.build import Build, Mode, Variant
from harness.corpus import PROGRAMS, Program
from harness.plugin import PASS, counts
from harness.process import Failure, in_parallel

TOLERANCE = 0.001
METRICS = ("text bytes", "executed instructions")


@dataclass(frozen=True)
class Measurement:
    rewrites: Counter[str]
    metrics: tuple[int, int]


def measure(program: Program, mode: Mode, variant: Variant) -> Measurement | None:
    """None if the variant does not build, or does not behave like the baseline."""
    baseline = build.build(program, mode, variant.baseline)
    try:
        built = build.build(program, mode, variant)
        build.require_same_output(built, baseline)
    except Failure as failure:
        cli.progress(f"{program.name}, {mode}: {failure}")
        return None
    return Measurement(counts(built.log, "rewrite"), metrics(built))


def metrics(built: Build) -> tuple[int, int]:
    return build.text_size(built.executable), build.executed_instructions(built.executable)


def compare(programs: list[Program], mode: Mode, variant: Variant, with_newgvn: bool) -> list[str]:
    variants = {PASS: variant}
    if with_newgvn and variant.plugin:
        variants["NewGVN"] = build.newgvn_in_place_of(variant.plugin, mode, variant.level)

    def measure_all(program: Program) -> list[Measurement | None]:
        cli.progress(f"{program.name}, {mode}")
        return [measure(program, mode, each) for each in variants.values()]

    problems, rows, rewrites = [], [], {}
    for program, measured in zip(programs, in_parallel(measure_all, programs), strict=True):
        if ours := measured[0]:
            rewrites[program.name] = ours.rewrites
        else:
            problems.append(f"{program.name}, {mode}: broken by the plugin")
        row: list[object] = [program.name]
        for i, before in enumerate(metrics(build.build(program, mode, variant.baseline))):
            cells = [cli.change(each.metrics[i], before) if each else "broken" for each in measured]
            if ours and ours.metrics[i] > before * (1 + TOLERANCE):
                problems.append(f"{program.name}, {mode}: {METRICS[i]} {cells[0]}")
                cells[0] = f"**{cells[0]}**"
            row += [before, *cells]
        rows.append(row)

    cli.counts_table(f"Rewrites, {mode}", "program", rewrites)
    columns = [column for metric in METRICS for column in (metric, *variants)]
    cli.table(f"Change against the baseline, {mode}", ["program", *columns], rows)
    return problems


def main() -> list[str]:
    parser = cli.parser(__doc__)
    parser.add_argument("programs", nargs="*", help=f"default: {' '.join(PROGRAMS)}")
    parser.add_argument("--mode", type=Mode, choices=list(Mode), help="default: both")
    parser.add_argument("--no-newgvn", action="store_true", help="leave out the NewGVN builds")
    parser.add_argument("--level", type=int, choices=(1, 2, 3), default=2, help="default: 2")
    parser.add_argument("--pre-link", action="store_true", help="with LTO, on each file too")
    args = parser.parse_args()
    plugin, programs = cli.chosen_plugin(args), cli.select(args.programs, PROGRAMS)
    variant = Variant(plugin.adding("stats"), level=args.level, pre_link=args.pre_link)
    return [
        problem
        for mode, some in build.by_mode(programs.values(), args.mode).items()
        for problem in compare(some, mode, variant, not args.no_newgvn)
    ]


if __name__ == "__main__":
    cli.exit_with(main)
