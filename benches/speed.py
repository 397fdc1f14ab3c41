#!/usr/bin/env python3
"""Measures what the plugin costs, in CPU time and peak memory.

passes:       herbrand-eq beside gvn and newgvn, on whole programs that LTO has optimised. A pass's
              time is that of opt running it, less that of opt only reading the module.
clang:        a whole `clang-22 -O2 -c` of SQLite's amalgamation, and of a small file.
instructions: like passes, but counts the instructions that opt executes. Only on request.
builds:       what all rounds add to whole compiles, and to a full LTO link. Only on request.
"""

import argparse
import os
import re
import statistics
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from harness import build, cli, traces
from harness.build import BASELINE, Mode
from harness.cache import scratch
from harness.corpus import PROGRAMS, Program
from harness.front_end import CLANG
from harness.plugin import PASS, Plugin, counts, phases
from harness.process import Failure, Finished, fastest, in_parallel, run

PIPELINES = ("no-op-module", PASS, "function(gvn)", "function(newgvn)")
SMALL_FILE = "int twice(int (*f)(int), int x) { return f(f(x)); }\n"
SMALL_FILE_REPEATS = 40


@dataclass(frozen=True)
class Comparison:
    """Each tuple is in the order herbrand-eq, gvn, newgvn."""

    seconds: tuple[float, ...]
    megabytes: tuple[float, ...]
    log: str


def compare(module: Path, plugin: Plugin, repeats: int) -> Comparison:
    opt = partial(run, *plugin.opt, module, "-disable-output", "-disable-verify")
    options = plugin.adding("stats;timing").options
    jobs = (partial(opt, f"-passes={pipeline}", options=options) for pipeline in PIPELINES)
    reading, *passes = fastest(repeats, *jobs)
    return Comparison(
        tuple(max(each.seconds - reading.seconds, 0) for each in passes),
        tuple(each.megabytes for each in passes),
        passes[0].stderr,
    )


def side_by_side(title: str, digits: int, rows: dict[str, tuple[float, ...]]) -> None:
    cli.table(
        title,
        ["program", PASS, "gvn", "newgvn", "÷ gvn", "÷ newgvn"],
        (
            [name, *(f"{x:.{digits}f}" for x in row), *(cli.ratio(row[0], x) for x in row[1:])]
            for name, row in rows.items()
        ),
    )


def time_passes(modules: dict[str, Path], plugin: Plugin, repeats: int) -> None:
    results = {name: compare(module, plugin, repeats) for name, module in modules.items()}
    seconds = {name: result.seconds for name, result in results.items()}
    seconds["total"] = tuple(map(sum, zip(*seconds.values(), strict=True)))
    side_by_side("CPU seconds", 3, seconds)
    side_by_side("Peak MiB of opt", 0, {name: each.megabytes for name, each in results.items()})

    logs = {name: result.log for name, result in results.items()}
    by_phase = {name: phases(log) for name, log in logs.items()}
    by_phase["total"] = phases("".join(logs.values()))
    names = list(by_phase["total"])
    cli.table(
        "Milliseconds by phase",
        ["program", *names],
        ([row, *(f"{1000 * by_phase[row][name]:.1f}" for name in names)] for row in by_phase),
    )
    budgets = {name: counts(log, "budget") for name, log in logs.items()}
    cli.counts_table("Times that a budget ran out", "program", budgets)


def count_instructions(modules: dict[str, Path], plugin: Plugin) -> None:
    valgrind = (
        "valgrind",
        "--tool=cachegrind",
        "--cache-sim=no",
        "--cachegrind-out-file=/dev/null",
    )

    def executed(module: Path, pipeline: str) -> int:
        opt = (*plugin.opt, module, f"-passes={pipeline}", "-disable-output", "-disable-verify")
        log = run(*valgrind, *opt, options=plugin.options).stderr
        return int(re.findall(r"I +refs: +([\d,]+)", log)[0].replace(",", ""))

    def millions(module: Path) -> tuple[float, ...]:
        reading, *passes = (executed(module, pipeline) for pipeline in PIPELINES)
        return tuple((each - reading) / 1e6 for each in passes)

    rows = dict(zip(modules, in_parallel(millions, modules.values()), strict=True))
    rows["total"] = tuple(map(sum, zip(*rows.values(), strict=True)))
    side_by_side("Millions of instructions", 0, rows)


def time_builds(programs: list[Program], plugin: Plugin) -> None:
    def added(program: Program) -> list[float]:
        cli.progress(program.name)
        both = traces.of_compiles(program, plugin), traces.of_link(program, plugin)
        return [share for times in both for share in (*times.added(), sum(times.added()))]

    rows = dict(zip((it.name for it in programs), in_parallel(added, programs), strict=True))
    rows["mean"] = [statistics.mean(column) for column in zip(*rows.values(), strict=True)]
    parts = ("pass", "follow-up", "both")
    cli.table(
        "Time added to whole builds",
        ["program", *(f"{step}: {part}" for step in ("compiles", "link") for part in parts)],
        ([name, *(f"{share:+.1%}" for share in row)] for name, row in rows.items()),
    )


def time_clang(plugin: Plugin) -> None:
    def compile_file(source: Path, *flags: str) -> Finished:
        options = plugin.adding("timing").options
        return run(*CLANG, *flags, "-c", source, "-o", os.devnull, options=options)

    def row(name: str, plain: Finished, loaded: Finished) -> list[str]:
        if not phases(loaded.stderr):
            raise Failure(f"the pass did not run on {name}")
        return [
            name,
            f"{1000 * plain.seconds:,.1f}",
            f"{1000 * (loaded.seconds - plain.seconds):+,.1f}",
            cli.change(loaded.seconds, plain.seconds, 1),
            f"{plain.megabytes:.0f}",
            cli.change(loaded.megabytes, plain.megabytes, 1),
        ]

    both = ((), (plugin.clang_flag,))
    with scratch() as folder:
        source = Path(folder, "small.c")
        source.write_text(SMALL_FILE)
        small = fastest(SMALL_FILE_REPEATS, *(partial(compile_file, source, *f) for f in both))
    cli.progress("sqlite3.c")
    sqlite = PROGRAMS["sqlite"].library
    assert sqlite
    (amalgamation,) = sqlite.files()
    # Too slow to repeat. Run at the same time, the two meet the same noise.
    large = in_parallel(lambda flags: compile_file(amalgamation, *flags), both)
    cli.table(
        "Cost in `clang-22 -O2 -c`",
        ["file", "CPU ms", "added ms", "change", "peak MiB", "change"],
        [row("sqlite3.c", *large), row("one line", *small)],
    )


def find_modules(args: argparse.Namespace) -> dict[str, Path]:
    if folder := args.modules:
        if not (found := {path.stem: path for path in sorted(folder.glob("*.bc"))}):
            raise Failure(f"no .bc files in {folder}")
        return cli.select(args.programs, found)
    programs = cli.chosen_programs(args)
    modules = in_parallel(lambda each: build.optimise(each, Mode.LTO, BASELINE), programs)
    return {name: module for each in modules for name, module in each.items()}


def main() -> list[str]:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, None)
    kinds = ["passes", "clang", "instructions", "builds"]
    parser.add_argument("--only", choices=kinds, help="default: passes and clang")
    parser.add_argument("--modules", type=Path, help="a folder of .bc files to use as programs")
    parser.add_argument("--repeats", type=cli.positive, default=3, help="best of so many runs")
    args = parser.parse_args()
    plugin = cli.chosen_plugin(args)
    if args.only in (None, "passes"):
        time_passes(find_modules(args), plugin, args.repeats)
    if args.only in (None, "clang"):
        time_clang(plugin)
    if args.only == "instructions":
        count_instructions(find_modules(args), plugin)
    if args.only == "builds":
        time_builds(cli.chosen_programs(args), plugin)
    return []


if __name__ == "__main__":
    cli.exit_with(main)
