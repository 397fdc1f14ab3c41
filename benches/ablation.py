#!/usr/bin/env python3
"""Measures what each kind of rewrite and each prover earns, by switching it off.

A figure is the geometric mean of the change against a build with default options, so one above zero
is a gain that was lost. A first table counts the rewrites of that build by the prover that they
rest on. Builds and measurements are cached, so a run in parts costs no more than a whole one.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from harness import build, changes, cli, measure
from harness.build import Build, Mode, Variant
from harness.corpus import Half, Program
from harness.front_end import Checks
from harness.plugin import Plugin, counts
from harness.process import in_parallel

SWITCHES = (
    "paper",
    "no-solver",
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


@dataclass(frozen=True)
class Configuration:
    mode: Mode
    checks: Checks = Checks.NONE

    def build_all(self, programs: list[Program], plugin: Plugin) -> list[Build]:
        variant = Variant(plugin, checks=self.checks)
        return in_parallel(lambda program: build.build(program, self.mode, variant), programs)


CONFIGURATIONS = {
    **{str(mode): Configuration(mode) for mode in Mode},
    "assertions": Configuration(Mode.PER_FILE, checks=Checks.ASSERTIONS),
}


def total(builds: list[Build], group: str) -> Counter[str]:
    return sum((counts(each.log, group) for each in builds), Counter[str]())


def mean(metric: Callable[[Path], int], builds: list[Build]) -> float:
    return geometric_mean(in_parallel(metric, (each.executable for each in builds)))


def effect(usual: list[Build], changed: list[Build]) -> list[str]:
    """The change in the number of rewrites, and in each metric."""
    rewrites = total(changed, "rewrite").total() - total(usual, "rewrite").total()
    ratios = (mean(it, changed) / mean(it, usual) for it in measure.METRICS.values())
    return [f"{rewrites:+,}", *map(changes.percent, ratios)]


def main() -> list[str]:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, Half.TUNING)
    parser.add_argument(
        "--mode",
        choices=list(CONFIGURATIONS),
        action="append",
        help="a build to measure; `assertions` is per file, without NDEBUG; default: all",
    )
    rows = parser.add_mutually_exclusive_group()
    rows.add_argument("--switch", action="append", help="an option to try; default: all")
    rows.add_argument("--provers-only", action="store_true", help="print only the first table")
    args = parser.parse_args()
    programs, plugin = cli.chosen_programs(args), cli.chosen_plugin(args).adding("stats")
    chosen = cli.select(args.mode or (), CONFIGURATIONS)

    def build_with(name: str, switch: str) -> list[Build]:
        cli.progress(f"{switch or 'default options'}, {name}")
        return chosen[name].build_all(programs, plugin.adding(switch))

    usual = {name: build_with(name, "") for name in chosen}
    provers = {name: total(builds, "proved-by") for name, builds in usual.items()}
    cli.counts_table(f"Rewrites by prover, {cli.selection(args)}", "build", provers)
    if args.provers_only:
        return []

    def row(switch: str) -> list[str]:
        effects = (effect(usual[name], build_with(name, switch)) for name in chosen)
        return [f"`{switch}`", *(cell for cells in effects for cell in cells)]

    header = [f"{name} {column}" for name in chosen for column in ("rewrites", *measure.METRICS)]
    title = f"The effect of each option, {cli.selection(args)}"
    cli.table(title, ["option", *header], [row(switch) for switch in args.switch or SWITCHES])
    return []


if __name__ == "__main__":
    cli.exit_with(main)
