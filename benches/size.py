#!/usr/bin/env python3
"""Measures how the plugin changes the size of code at -Oz, per file, for several targets.

A program's size is that of the code in its object files. Nothing is linked or run.
"""

from harness import build, changes, cli, measure
from harness.build import FOR_SIZE, Mode, Variant
from harness.changes import Change
from harness.corpus import Half, Program, Target
from harness.process import in_parallel


def code_size(program: Program, variant: Variant) -> int:
    modules = build.optimise(program, Mode.PER_FILE, variant)
    return measure.text_size(*build.generate_code(modules, variant))


def compare(programs: list[Program], variant: Variant, with_control: bool) -> list[Change]:
    def change(program: Program) -> Change:
        cli.progress(f"{program.name}, {variant.target}")
        return Change(
            program,
            code_size(program, variant.baseline),
            code_size(program, variant),
            code_size(program, variant.control) if with_control else None,
        )

    return in_parallel(change, programs)


def print_baselines(programs: list[Program], variant: Variant) -> None:
    rows = in_parallel(lambda each: (each.name, each.language, code_size(each, variant)), programs)
    cli.table(f"Baselines at -Oz, {variant.target}", ["program", "language", "text"], rows)


def main() -> list[str]:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, Half.TUNING)
    cli.add_comparison(parser)
    parser.add_argument(
        "--target", type=Target, choices=list(Target), action="append", help="default: all"
    )
    args = parser.parse_args()
    plugin = None if args.baselines else cli.chosen_plugin(args)
    series = {}
    for target in args.target or Target:
        programs = [each for each in cli.chosen_programs(args) if target in each.targets]
        variant = Variant(plugin, FOR_SIZE, target=target)
        if not programs:
            cli.progress(f"none of these programs compiles for {target}")
        elif plugin:
            series[f"{target}, text"] = compare(programs, variant, not args.no_control)
        else:
            print_baselines(programs, variant)
    changes.print_means(f"Geometric means at -Oz, {cli.selection(args)}", series)
    if args.rows:
        changes.print_programs(series)
    return []


if __name__ == "__main__":
    cli.exit_with(main)
