#!/usr/bin/env python3
"""Shows that real programs behave the same with the plugin.

By default, builds SQLite and Lua through their crates with the plugin in CFLAGS, and compares
a workload's output with that of a build without it. With --verify, builds every corpus program
with a run-time check in place of each rewrite, and runs the workloads.
"""

import json
import shutil
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from harness import build, cli, corpus, measure
from harness.build import BASELINE, USUAL_MODES, Build, Mode, Variant
from harness.cache import cached
from harness.corpus import PROGRAMS, Program
from harness.front_end import CLANG, Checks
from harness.plugin import Plugin, counts, phases
from harness.process import Failure, Word, in_parallel, run

# The crate that compiles each library, and the archive that it leaves.
CRATES = {"sqlite": ("libsqlite3-sys", "libsqlite3.a"), "lua": ("mlua-sys", "liblua5.4.a")}


def build_through_crate(name: str, plugin: Plugin | None) -> Build:
    crate, archive = CRATES[name]
    workload = PROGRAMS[name].workload
    library = PROGRAMS[name].library
    assert library

    def fill(folder: Path) -> None:
        # Cargo would not notice a change of the plugin's options.
        corpus.cargo("clean", "--release", "-p", crate)
        messages = corpus.cargo(
            *("build", "--release", "--message-format=json", "-p", crate),
            options=plugin.options if plugin else "",
            CC="clang-22",
            CFLAGS=plugin.clang_flag if plugin else "",
        )
        out_dir = next(
            Path(message["out_dir"])
            for message in map(json.loads, messages.stdout.splitlines())
            if "out_dir" in message and crate in message["package_id"]
        )
        # The build script's output, which includes what the compiler printed.
        shutil.copy(out_dir.with_name("output"), folder / "log")
        inputs = (workload, next(out_dir.rglob(archive)), "-lm")
        run(*CLANG, "-I", library.root(), *inputs, "-o", folder / "program")

    key: list[Word] = [crate, workload, corpus.HEADER, corpus.LOCK_FILE]
    folder = cached([*key, plugin.path, plugin.options] if plugin else key, fill)
    return Build(folder / "program", (folder / "log").read_text())


def check(label: str, baseline: Build, built: Build) -> list[str]:
    try:
        measure.require_same_output(built, baseline)
    except Failure as failure:
        return [f"{label}: {failure}"]
    return []


def conclude(
    title: str, rewrites: dict[str, Counter[str]], problems: list[str], verdict: str
) -> list[str]:
    cli.counts_table(title, "program", rewrites)
    if not any(rewrites.values()):
        problems.append("the plugin changed nothing, so these runs prove nothing")
    if not problems:
        print(verdict)
    return problems


def through_crates(names: list[str], plugin: Plugin) -> list[str]:
    problems, rewrites = [], {}
    for name in cli.select(names, CRATES):
        cli.progress(name)
        # `timing` prints even where there is nothing to rewrite.
        built = build_through_crate(name, plugin.adding("stats;timing"))
        if not phases(built.log):
            problems.append(f"{name}: the pass did not run")
        rewrites[name] = counts(built.log, "rewrite")
        problems += check(name, build_through_crate(name, None), built)
    return conclude("Rewrites in crate builds", rewrites, problems, "The output is the same.")


def verify(programs: list[Program], modes: Sequence[Mode], variant: Variant) -> list[str]:
    jobs = {f"{each.name}, {mode}": (each, mode) for mode in modes for each in programs}

    skipped: dict[str, int] = {}

    def run_checked(label: str) -> tuple[Counter[str], list[str]]:
        cli.progress(label)
        program, mode = jobs[label]
        # The checks are in the IR by now, so the quickest code generator will do.
        built = build.build(program, mode, variant, quick_codegen=True)
        baseline = build.build(program, mode, BASELINE)
        skipped[label] = counts(built.log, "verify")["skipped"]
        return counts(built.log, "rewrite"), check(label, baseline, built)

    results = dict(zip(jobs, in_parallel(run_checked, jobs), strict=True))
    return conclude(
        "Rewrites under verify",
        {label: checks for label, (checks, _) in results.items()},
        [problem for _, problems in results.values() for problem in problems],
        f"No check failed, and the output is the same. {sum(skipped.values()):,} got no check.",
    )


def main() -> list[str]:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, None)
    parser.add_argument("--verify", action="store_true", help="check equalities at run time")
    parser.add_argument(
        "--mode", type=Mode, choices=list(Mode), action="append", help="default: per-file and lto"
    )
    parser.add_argument("--assertions", action="store_true", help="with the programs' own on")
    args = parser.parse_args()
    if (args.mode or args.half or args.assertions) and not args.verify:
        parser.error("--mode, --half and --assertions need --verify")
    plugin = cli.chosen_plugin(args)
    if args.verify:
        checks = Checks.ASSERTIONS if args.assertions else Checks.NONE
        variant = Variant(plugin.adding("stats;verify"), checks=checks)
        return verify(cli.chosen_programs(args), args.mode or USUAL_MODES, variant)
    return through_crates(args.programs, plugin)


if __name__ == "__main__":
    cli.exit_with(main)
