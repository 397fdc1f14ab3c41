#!/usr/bin/env python3
"""Tells what the flags of `herbrand flags cargo` gain by themselves from what the pass gains.

Builds Rust programs as a user would, with cargo's release profile: without the flags, with all but
the one that loads the plugin, and with all. Fails if a build prints anything else.
"""

import shutil
from pathlib import Path
from statistics import geometric_mean

from harness import cli, measure
from harness.cache import scratch
from harness.changes import percent
from harness.corpus import CORPUS, Half, Language, Program, cargo
from harness.process import Failure, run

# The values of `lto` in a profile, with the default first.
LTO = ("false", "fat")


def build(programs: list[Program], lto: str, flags: list[str], folder: Path) -> list[Path]:
    """The executables, in a copy of the corpus in which each workload is one."""
    shutil.copytree(CORPUS, folder, ignore=shutil.ignore_patterns("target"))
    (folder / "rust/src/bin").mkdir(parents=True)
    for program in programs:
        source = f'#![no_main]\n#[path = "../../{program.workload.name}"]\nmod program;\n'
        (folder / f"rust/src/bin/{program.name}.rs").write_text(source)
    cargo(
        *("build", "--release", "--bins", f"--manifest-path={folder}/rust/Cargo.toml"),
        CARGO_TARGET_DIR=str(folder / "target"),
        CARGO_ENCODED_RUSTFLAGS="\x1f".join(flags),
        CARGO_PROFILE_RELEASE_CODEGEN_UNITS="16",
        CARGO_PROFILE_RELEASE_LTO=lto,
        CARGO_PROFILE_RELEASE_OPT_LEVEL="3",
    )
    return [folder / "target/release" / program.name for program in programs]


def spread(counts: list[int], baselines: list[int]) -> str:
    ratios = [count / baseline for count, baseline in zip(counts, baselines, strict=True)]
    return f"{percent(geometric_mean(ratios))} ({percent(min(ratios))} to {percent(max(ratios))})"


def main() -> list[str]:
    parser = cli.argument_parser(__doc__)
    cli.add_programs(parser, Half.REPORTED)
    cli.add_command(parser)
    args = parser.parse_args()
    programs = [it for it in cli.chosen_programs(args) if it.language is Language.RUST]
    if not programs:
        raise Failure("none of these programs is in Rust")
    flags = run(args.herbrand, "flags", "cargo").stdout.split()
    counts, outputs = {}, set()
    for lto in LTO:
        for variant, chosen in {"plain": [], "flags": flags[:-1], "pass": flags}.items():
            cli.progress(f"lto = {lto}, {variant}")
            with scratch() as folder:
                executables = build(programs, lto, chosen, Path(folder, "corpus"))
                outputs.add(tuple(map(measure.output, executables)))
                counts[lto, variant] = list(map(measure.executed_instructions, executables))
    steps = (("flags", "plain"), ("pass", "flags"))
    rows = [
        [
            lto,
            *(spread(counts[lto, after], counts[lto, before]) for after, before in steps),
            spread(counts[lto, "pass"], counts[LTO[0], "plain"]),
        ]
        for lto in LTO
    ]
    header = ["`lto`", "The flags alone", "The pass, beyond them", "All, against the default"]
    cli.table(f"Executed instructions, {cli.selection(args)}", header, rows)
    return [] if len(outputs) == 1 else ["the builds do not all print the same"]


if __name__ == "__main__":
    cli.exit_with(main)
