#!/usr/bin/env python3
"""Measures what the plugin gains on real programs, in executed instructions and bytes of text.

Prints geometric means of the change against a build without the plugin, beside a control that
runs the plugin's follow-up passes but makes no rewrite. Only what lies beyond the control is the
gain of the rewrites. Fails if a build breaks or changes a program's output.
"""

import argparse
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from harness import build, changes, chart, cli, measure
from harness.build import USUAL_MODES, Mode, Variant
from harness.changes import Change
from harness.corpus import Half, Program
from harness.measure import METRICS
from harness.plugin import counts
from harness.process import Failure, in_parallel


@dataclass(frozen=True)
class Comparison:
    rewrites: Counter[str]
    by_metric: dict[str, Change]


def compare(program: Program, mode: Mode, variant: Variant, with_control: bool) -> Comparison:
    baseline = build.build(program, mode, variant.baseline)
    ours = build.build(program, mode, variant)
    control = build.build(program, mode, variant.control) if with_control else None
    for built in filter(None, (ours, control)):
        measure.require_same_output(built, baseline)
    by_metric = {
        name: Change(
            program,
            metric(baseline.executable),
            metric(ours.executable),
            metric(control.executable) if control else None,
        )
        for name, metric in METRICS.items()
    }
    return Comparison(counts(ours.log, "rewrite"), by_metric)


def print_baselines(programs: list[Program], mode: Mode, variant: Variant) -> None:
    def row(program: Program) -> list[object]:
        cli.progress(f"{program.name}, {mode}")
        executable = build.build(program, mode, variant).executable
        measured = (metric(executable) for metric in METRICS.values())
        return [program.name, program.language, *measured]

    cli.table(f"Baselines, {mode}", ["program", "language", *METRICS], in_parallel(row, programs))


def arguments() -> argparse.Namespace:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, Half.TUNING)
    cli.add_comparison(parser)
    parser.add_argument(
        "--mode", type=Mode, choices=list(Mode), action="append", help="default: per-file and lto"
    )
    parser.add_argument("--level", choices=("1", "2", "3"), default="2", help="default: 2")
    parser.add_argument("--pre-link", action="store_true", help="with LTO, on each file too")
    parser.add_argument("--chart", type=Path, metavar="SVG", help="draw each program's changes")
    # Accepted for callers that still give it. No build runs NewGVN.
    parser.add_argument("--no-newgvn", action="store_true", help=argparse.SUPPRESS)
    return parser.parse_args()


def main() -> list[str]:
    args = arguments()
    programs, modes = cli.chosen_programs(args), args.mode or USUAL_MODES
    if args.baselines:
        for mode in modes:
            print_baselines(programs, mode, Variant(level=args.level))
        return []

    variant = Variant(cli.chosen_plugin(args).adding("stats"), args.level, args.pre_link)
    problems = []

    def attempt(job: tuple[Mode, Program]) -> Comparison | None:
        mode, program = job
        cli.progress(f"{program.name}, {mode}")
        try:
            return compare(program, mode, variant, not args.no_control)
        except Failure as failure:
            problems.append(f"{program.name}, {mode}, left out of the means: {failure}")
            return None

    jobs = [(mode, program) for mode in modes for program in programs]
    series: dict[str, list[Change]] = {f"{mode}, {name}": [] for mode in modes for name in METRICS}
    rewrites = {str(mode): Counter[str]() for mode in modes}
    for (mode, _), comparison in zip(jobs, in_parallel(attempt, jobs), strict=True):
        if comparison:
            rewrites[mode] += comparison.rewrites
            for name, change in comparison.by_metric.items():
                series[f"{mode}, {name}"].append(change)

    changes.print_means(f"Geometric means at -O{args.level}, {cli.selection(args)}", series)
    cli.counts_table("Rewrites", "build", rewrites)
    if args.rows:
        changes.print_programs(series)
    if args.chart:
        args.chart.write_text(chart.draw(programs, series))
    return problems


if __name__ == "__main__":
    cli.exit_with(main)
