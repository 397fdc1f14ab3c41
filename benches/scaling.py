#!/usr/bin/env python3
"""Runs the pass on modules of awkward shape, at size N and 10 N.

Time and memory are those of a whole run of opt, reading and writing the module included. Fails
if a module's one comparison is not folded, or if either figure grows more than 20-fold.
"""

import sys
from functools import partial
from pathlib import Path

from harness import cli, shapes
from harness.cache import scratch
from harness.plugin import PASS, Plugin, counts
from harness.process import Failure, Finished, fastest, run
from harness.shapes import SHAPES, Shape

FACTOR = 10
GROWTH_LIMIT = 20
TIMEOUT = 60
MEMORY_LIMIT = 4 << 30


def measure(shape: Shape, size: int, plugin: Plugin, repeats: int) -> tuple[Finished, bool]:
    """The best run, and whether it folded the comparison."""
    # Both modules are streamed: a child's peak memory starts from that of this process.
    with scratch() as folder:
        source, result = Path(folder, "in.ll"), Path(folder, "out.ll")
        with source.open("w") as file:
            file.writelines(shapes.module(shape, size))
        # LLVM's verifier is not linear on all of these shapes.
        passes = f"{PASS},herbrand-follow-up<O2>" if shape in shapes.FOLLOWED_UP else PASS
        command = (*plugin.opt, f"-passes={passes}", "-disable-verify", source, "-S", "-o", result)
        options = plugin.adding("stats").options
        job = partial(run, *command, options=options, timeout=TIMEOUT, memory_limit=MEMORY_LIMIT)
        (best,) = fastest(repeats, job)
        with result.open() as file:
            return best, any(shapes.FOLDED in line for line in file)


def judge(shape: Shape, size: int, plugin: Plugin, repeats: int) -> tuple[list[object], str]:
    """The cells of a row, and the verdict."""
    try:
        small, small_folded = measure(shape, size, plugin, repeats)
        large, large_folded = measure(shape, FACTOR * size, plugin, repeats)
    except Failure as failure:
        cli.progress(str(failure))
        return [""] * 7, "crash or time-out"
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    cells: list[object] = [
        *(f"{small.seconds:.2f}", f"{large.seconds:.2f}", f"{time:.1f}"),
        *(f"{small.megabytes:.0f}", f"{large.megabytes:.0f}", f"{memory:.1f}"),
        counts(large.stderr, "budget").total(),
    ]
    if not (small_folded and large_folded):
        return cells, "not folded"
    return cells, "ok" if max(time, memory) <= GROWTH_LIMIT else "grows too fast"


def main() -> list[str]:
    parser = cli.parser(__doc__)
    parser.add_argument("shapes", nargs="*", help=f"default: {' '.join(SHAPES)}")
    parser.add_argument("--size", type=cli.positive, default=2000, help="N; default: 2000")
    parser.add_argument("--repeats", type=cli.positive, default=1, help="best of so many runs")
    parser.add_argument("--show", action="store_true", help="print one shape's module of size N")
    args = parser.parse_args()
    chosen = cli.select(args.shapes, SHAPES)
    if args.show:
        if len(chosen) != 1:
            parser.error("--show needs one shape")
        sys.stdout.writelines(shapes.module(chosen[args.shapes[0]], args.size))
        return []

    plugin = cli.chosen_plugin(args)
    results = {name: judge(each, args.size, plugin, args.repeats) for name, each in chosen.items()}
    seconds, memory = ("s at N", "s at 10 N", "ratio"), ("MiB at N", "MiB at 10 N", "ratio")
    cli.table(
        f"Scaling from N = {args.size:,}",
        ["shape", *seconds, *memory, "budgets run out", "verdict"],
        ([name, *cells, verdict] for name, (cells, verdict) in results.items()),
    )
    return [f"{name}: {verdict}" for name, (_, verdict) in results.items() if verdict != "ok"]


if __name__ == "__main__":
    cli.exit_with(main)
