#!/usr/bin/env python3
"""Measures what each kind of rewrite and each inference earns, by switching it off.

A figure is the geometric mean of the change against a build with default options, so one above zero
is a gain that was lost.
"""

from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

from harness import build, changes, cli, measure
from harness.build import USUAL_MODES, Build, Mode, Variant
from harness.corpus import Half, Program
from harness.plugin import Plugin, counts
from harness.process import in_parallel

SWITCHES = (
    "no-values",
    "no-twins",
    "no-loads",
    "no-calls",
    "no-arguments",
    "no-compares",
    "no-conditions",
    "no-hoists",
    "no-stores",
    "no-noalias",
    "no-copies",
    "no-linear",
    "caller-depth=0",
    "target-steps=0",
    "no-profit",
)


def build_all(programs: list[Program], mode: Mode, plugin: Plugin) -> list[Build]:
    return in_parallel(lambda program: build.build(program, mode, Variant(plugin)), programs)


def rewrites(builds: list[Build]) -> int:
    return sum(counts(each.log, "rewrite").total() for each in builds)


def mean(metric: Callable[[Path], int], builds: list[Build]) -> float:
    return geometric_mean(in_parallel(metric, (each.executable for each in builds)))


def effect(programs: list[Program], mode: Mode, plugin: Plugin, switch: str) -> list[str]:
    """The change in the number of rewrites, and in each metric."""
    cli.progress(f"{switch}, {mode}")
    usual, changed = (build_all(programs, mode, it) for it in (plugin, plugin.adding(switch)))
    ratios = (mean(it, changed) / mean(it, usual) for it in measure.METRICS.values())
    return [f"{rewrites(changed) - rewrites(usual):+,}", *map(changes.percent, ratios)]


def main() -> list[str]:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, Half.TUNING)
    parser.add_argument("--switch", action="append", help="an option to try; default: all")
    args = parser.parse_args()
    programs, plugin = cli.chosen_programs(args), cli.chosen_plugin(args).adding("stats")
    header = [f"{mode} {name}" for mode in USUAL_MODES for name in ("rewrites", *measure.METRICS)]
    rows = [
        [f"`{it}`", *(cell for mode in USUAL_MODES for cell in effect(programs, mode, plugin, it))]
        for it in args.switch or SWITCHES
    ]
    cli.table(f"The effect of each option, {cli.selection(args)}", ["option", *header], rows)
    return []


if __name__ == "__main__":
    cli.exit_with(main)
