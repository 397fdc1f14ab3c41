#!/usr/bin/env python3
"""Times the workloads of some programs with and without the plugin, in turns.

Prints the median of the ratios of neighbouring runs, and their quartiles. A second run of the build
without the plugin shows what noise alone gives.
"""

import statistics
import time
from pathlib import Path

from harness import build, changes, cli, measure
from harness.build import Mode, Variant
from harness.corpus import Half


def seconds(executable: Path) -> float:
    start = time.perf_counter()
    measure.output(executable)
    return time.perf_counter() - start


def spread(ratios: list[float]) -> str:
    low, median, high = map(changes.percent, statistics.quantiles(ratios, n=4))
    return f"{median} ({low} to {high})"


def main() -> list[str]:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, Half.TUNING)
    parser.add_argument(
        "--mode", type=Mode, choices=list(Mode), default=Mode.LTO, help="default: lto"
    )
    parser.add_argument("--repeats", type=cli.positive, default=200, help="default: 200")
    args = parser.parse_args()
    if args.repeats < 2:
        parser.error("quartiles need at least two repeats")
    # `stats` as in gain.py, whose builds are then found in the cache.
    variant = Variant(cli.chosen_plugin(args).adding("stats"))
    rows = []
    for program in cli.chosen_programs(args):
        plain, ours = (
            build.build(program, args.mode, it).executable for it in (variant.baseline, variant)
        )
        runs = [[seconds(it) for it in (ours, plain, plain)] for _ in range(args.repeats)]
        typical = 1000 * statistics.median(run[1] for run in runs)
        ratios = ([run[column] / run[1] for run in runs] for column in (0, 2))
        rows.append([program.name, f"{typical:.1f}", *map(spread, ratios)])
    cli.table(f"Wall time, {args.mode}", ["program", "ms", "with the plugin", "noise"], rows)
    return []


if __name__ == "__main__":
    cli.exit_with(main)
