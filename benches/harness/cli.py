"""The arguments and the Markdown tables that all scripts have in common."""

import argparse
import shutil
import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NoReturn, TypeVar

from .cache import ROOT, cached
from .corpus import PROGRAMS, Half, Program
from .plugin import Plugin
from .process import Failure

Item = TypeVar("Item")


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )


def parser(description: str | None) -> argparse.ArgumentParser:
    """For a script that measures a plugin."""
    result = argument_parser(description)
    result.add_argument(
        "--plugin",
        type=Path,
        default=ROOT / "target/release/libherbrand.so",
        help="default: target/release/libherbrand.so",
    )
    result.add_argument("--options", default="", help="pass options, such as 'paper;no-profit'")
    return result


def add_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--herbrand",
        type=Path,
        default=ROOT / "target/release/herbrand",
        help="the command that belongs to the plugin; default: target/release/herbrand",
    )


def add_programs(parser: argparse.ArgumentParser, default: Half | None) -> None:
    """With no default half, a script takes all programs, those of neither half too."""
    parser.add_argument("programs", nargs="*", help=f"any of: {' '.join(PROGRAMS)}")
    parser.add_argument(
        "--half", choices=[*map(str, Half), "both"], help=f"default: {default or 'all programs'}"
    )
    parser.set_defaults(default_half=default)


def chosen_programs(args: argparse.Namespace) -> list[Program]:
    if args.programs and args.half:
        raise Failure("give either programs or --half")
    half = args.half or args.default_half
    if args.programs or not half:
        return list(select(args.programs, PROGRAMS).values())
    return [each for each in PROGRAMS.values() if each.half and half in (each.half, "both")]


def selection(args: argparse.Namespace) -> str:
    """Says in a title which programs were chosen."""
    half = args.half or args.default_half
    return " ".join(args.programs) or ("both halves" if half == "both" else f"{half} half")


def add_comparison(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rows", action="store_true", help="print each program's figures too")
    parser.add_argument("--no-control", action="store_true", help="leave out the control")
    parser.add_argument("--baselines", action="store_true", help="only build without the plugin")


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def chosen_plugin(args: argparse.Namespace) -> Plugin:
    """A copy of the plugin, so that rebuilding it does not disturb a run."""
    path: Path = args.plugin
    if not path.is_file():
        raise Failure(f"no plugin at {path}: run `cargo build --release`, or give --plugin")
    folder = cached(["plugin", path], lambda folder: shutil.copy(path, folder / "plugin.so"))
    return Plugin(folder / "plugin.so", args.options)


def select(names: Sequence[str], known: Mapping[str, Item]) -> dict[str, Item]:
    """The named items, or all of them when none is named."""
    if unknown := [name for name in names if name not in known]:
        raise Failure(f"unknown: {', '.join(unknown)}; choose from {', '.join(known)}")
    return {name: known[name] for name in names or known}


def progress(message: str) -> None:
    sys.stderr.write(f"{message}\n")


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    print(f"### {title}\n")
    for line in lines:
        cells = (f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in line)
        print(f"| {' | '.join(cells)} |")
    print(flush=True)


def counts_table(title: str, label: str, rows: Mapping[str, Counter[str]]) -> None:
    """A column for each name that was counted, with totals both ways."""
    total = sum(rows.values(), Counter[str]())
    names = sorted(total)
    table(
        title,
        [label, *names, "all"],
        (
            [row, *(counted[name] for name in names), counted.total()]
            for row, counted in {**rows, "total": total}.items()
        ),
    )


def change(value: float, baseline: float, digits: int = 3) -> str:
    return "0" if value == baseline else f"{value / baseline - 1:+.{digits}%}"


def ratio(value: float, baseline: float) -> str:
    """A baseline that is lost in the noise can come out as zero or less."""
    return f"{value / baseline:.2f}" if baseline > 0 else "n/a"


def exit_with(main: Callable[[], Sequence[str]]) -> NoReturn:
    """Runs a script whose `main` returns the problems that it found."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # End quietly in `| head`.
    try:
        problems = main()
    except Failure as failure:
        problems = [str(failure)]
    for problem in problems:
        progress(f"error: {problem}")
    sys.exit(bool(problems))
