#!/usr/bin/env python3
"""Lists the functions whose executed instructions the plugin changes most in one program.

A function that is inlined in only one of the builds shows as a gain in one row and a loss in
another. With --keep, each build's executable, optimised modules and callgrind profile are saved.
The profile has a count for each address that `llvm-objdump-22 -d` shows.
"""

import shutil
from pathlib import Path

from harness import build, cli, measure
from harness.build import Mode, Variant
from harness.corpus import PROGRAMS, Program
from harness.plugin import PASS

NAME_WIDTH = 100


def keep(program: Program, mode: Mode, variant: Variant, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    executable = build.build(program, mode, variant).executable
    shutil.copy(executable, folder / program.name)
    shutil.copy(measure.profile(executable), folder / "callgrind.out")
    if mode is not Mode.THIN_LTO:
        for name, module in build.optimise(program, mode, variant).items():
            shutil.copy(module, folder / f"{name}.bc")


def main() -> list[str]:
    parser = cli.parser(__doc__)
    parser.add_argument("program", choices=PROGRAMS, metavar="program")
    parser.add_argument(
        "--mode", type=Mode, choices=list(Mode), default=Mode.LTO, help="default: lto"
    )
    parser.add_argument("--level", choices=("1", "2", "3"), default="2", help="default: 2")
    parser.add_argument("--pre-link", action="store_true", help="with LTO, on each file too")
    parser.add_argument("--no-control", action="store_true", help="leave out the control")
    parser.add_argument("--top", type=cli.positive, default=15, help="so many rows; default: 15")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save the builds there")
    args = parser.parse_args()
    program = PROGRAMS[args.program]
    # `stats` as in gain.py, whose builds are then found in the cache.
    variant = Variant(cli.chosen_plugin(args).adding("stats"), args.level, args.pre_link)
    variants = {"baseline": variant.baseline, PASS: variant}
    if not args.no_control:
        variants["control"] = variant.control

    builds = [build.build(program, args.mode, each) for each in variants.values()]
    if args.keep:
        for name, each in variants.items():
            keep(program, args.mode, each, args.keep / name)
    for built in builds[1:]:
        measure.require_same_output(built, builds[0])

    before, *others = (measure.instructions_by_function(built.executable) for built in builds)
    ours = others[0]
    changed = sorted(name for name in before.keys() | ours.keys() if before[name] != ours[name])
    changed.sort(key=lambda name: -abs(ours[name] - before[name]))

    def row(label: str, baseline: int, counts: list[int]) -> list[object]:
        share = f"{(counts[0] - baseline) / before.total():+.3%}"
        return [label, baseline, *(f"{count - baseline:+,}" for count in counts), share]

    rows = [
        row(f"`{name[:NAME_WIDTH]}`", before[name], [each[name] for each in others])
        for name in changed[: args.top]
    ]
    rows.append(row("all", before.total(), [each.total() for each in others]))
    title = f"Executed instructions of {program.name}, {args.mode}"
    cli.table(title, ["function", *variants, f"{PASS} ÷ program"], rows)
    return []


if __name__ == "__main__":
    cli.exit_with(main)
