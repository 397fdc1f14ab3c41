#!/usr/bin/env python3
"""Puts each equality that `herbrand infer` lists back into the source as a check, and runs it.

casts:    random assignments between integers of all types, which test how terms are written
csmith:   Csmith programs
freedoms: the programs of verdicts.py, in which an optimiser has a choice

The name of a C program of the corpus takes that program instead. Fails if an equality is false or
does not compile, or if none is ever checked. Failing cases are kept.
"""

import json
import os
import re
import shutil
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from harness import cli, programs
from harness.cache import CACHE, ROOT, scratch
from harness.corpus import CSMITH, PROGRAMS, WORKLOADS, Target
from harness.front_end import clang_commands
from harness.process import Failure, OutOfTime, in_parallel, run

DECLARATION = "#include <stddef.h>\nint herbrand_check(int holds, int number, const char *text);\n"
# It calls nothing that a program may define for itself, and leaves errno alone.
RUNTIME = r"""
#include <unistd.h>
int herbrand_check(int holds, int number, const char *text) {
  static char seen[1 << 20][2];
  if (!seen[number][holds]) {
    seen[number][holds] = 1;
    write(2, holds ? "\nholds: " : "\nfails: ", 8);
    while (*text) write(2, text++, 1);
  }
  return 1;
}
"""
TYPES = [
    "_Bool",
    *(f"{s} {t}" for s in ("signed", "unsigned") for t in ("char", "short", "int", "long")),
]
CONSTANTS = "0 1 -1 3 200 -200 40000 2147483647 -2147483647-1 3000000000u 5000000000 -1ul 1ul<<63"
Points = dict[Path, dict[tuple[int, int, str], list[dict[str, Any]]]]
SECONDS = 60
# Many of Csmith's programs never end.
ENVIRONMENT = {"CPU_MICROSECONDS": "300000"}


@dataclass(frozen=True)
class Case:
    files: list[str]
    flags: list[str]
    # Further flags for the build that is run.
    faithful: tuple[str, ...] = ()
    # Each run has one more argument.
    runs: int = 1


def casts(seed: int, folder: Path) -> Case:
    random = Random(seed)

    def expression(depth: int) -> str:
        if depth == 0:
            constant = f"({random.choice(CONSTANTS.split())})"
            return constant if random.random() < 0.25 else f"v{random.randrange(len(TYPES))}"
        a, b = expression(depth - 1), expression(random.randrange(depth))
        operator = random.choice(["+", "-", "*", "&", "|", "^", "<", "<=", ">", ">=", "==", "!="])
        return random.choice(
            [
                *[f"({a} {operator} {b})"] * 5,
                f"({a} {random.choice('/%')} (({b} & 7) + 2))",
                f"({a} {random.choice(['<<', '>>'])} {random.choice(['3', f'({b} & 7)'])})",
                f"({random.choice('-~!')}{a})",
                f"(({random.choice(TYPES)}){a})",
                f"({a} ? {random.choice(CONSTANTS.split())} : {random.choice(CONSTANTS.split())})",
                f"(long)(text + ({a} & 7) - text)",
            ]
        )

    lines = ["#include <stdlib.h>", "static void point(void) {}", "static short text[9];"]
    lines += [f"static void test({', '.join(f'{it} v{n}' for n, it in enumerate(TYPES))}) {{"]
    for _ in range(20):
        step = random.choice(["", "", "r++;", "r += 100;", "r >>= 1;"])
        value = expression(random.randrange(1, 4))
        lines += ["{", f"{random.choice(TYPES)} r = {value};", step, "point();", "}"]
    lines += ["}", "static long any(void) { return (random() << 33 ^ random()) >> random() % 64; }"]
    arguments = ", ".join(["any()"] * len(TYPES))
    lines += [f"int main(void) {{ for (int i = 0; i < 300; i++) test({arguments}); }}"]
    (folder / "program.c").write_text("\n".join(lines))
    return Case(["program.c"], ["-fwrapv"])


def csmith(seed: int, folder: Path) -> Case:
    source = run(*CSMITH.split(), "--no-volatiles", "--seed", str(seed), cwd=folder).stdout
    (folder / "program.c").write_text(source)
    return Case(["program.c"], [f"-I{WORKLOADS}", "-I/usr/include/csmith"])


def freedoms(seed: int, folder: Path) -> Case | None:
    program = programs.Program(seed)
    if program.language != "c":
        return None
    for name, text in program.files().items():
        # Each assertion becomes a call, and so a point at which its two sides may be listed.
        point = "static void point(int holds) {}\n"
        (folder / name).write_text(point + text.replace("assert(", "point("))
    files = [name for name in program.files() if name.endswith(".c")]
    return Case(files, [*program.flags, "-O2"], programs.FAITHFUL, programs.SCENES)


def corpus(name: str, folder: Path) -> Case:
    program = PROGRAMS[name]
    shutil.copytree(WORKLOADS, folder, dirs_exist_ok=True)
    root = str(program.library.root()) if program.library else str(WORKLOADS)
    # Its flags may name folders beside the library's.
    parent = Path(root).parent if "{root}/.." in program.flags else Path(root)
    shutil.copytree(parent, folder / "library")
    commands = clang_commands(program, Target.X86_64, []).values()
    words = [[it.replace(str(parent), "library") for it in command] for command in commands]
    return Case([it[-1] for it in words], words[0][1:-2])


GENERATORS: dict[str, Callable[[int, Path], Case | None]] = {
    "casts": casts,
    "csmith": csmith,
    "freedoms": freedoms,
}


def insertion(point: dict[str, Any], line: bytes, checks: str) -> tuple[int, str] | None:
    """Where in its line the checks of a point go, and how, if C has a place for them."""
    column = point["column"] - 1
    if point["kind"] == "call" or point["kind"] == "return" and line[column:].startswith(b"}"):
        return column, f"{checks}; "
    if point["kind"] == "return" and line[column:].startswith(b"return"):
        return column, f"switch ({checks}) default: "
    head = re.match(rb"while *\(|for *\([^;]*;(?! *;)", line[column:])
    return (column + head.end(), f"{checks}, ") if head and point["kind"] == "loop" else None


def put_back(report: dict[str, Any], folder: Path) -> int:
    """Edits the sources, and returns the number of checks."""
    # A file that is included twice may define two functions on the same lines.
    count = 0
    points: Points = defaultdict(lambda: defaultdict(list))
    for function in report["procedures"]:
        file = folder / (function["file"] or "")
        if function["line"] and file.is_file() and file.is_relative_to(folder):
            for point in function["points"]:
                points[file][point["column"], point["line"], point["kind"]].append(point)
    for file, in_file in points.items():
        lines = file.read_bytes().split(b"\n")
        for _, (point, *copies) in sorted(in_file.items(), reverse=True):
            if copies:
                continue
            claims = [f"{it['left']} == {it['right']}" for it in point["equalities"]]
            claims = [it for it in claims if not re.search(r"[$•]|llvm\.", it)]
            claims += ["0"] * (not point["reachable"])
            place = f"{file.name}:{point['line']}"
            checks = [
                f'herbrand_check({it}, {n}, "{place}: {it}\\n")'
                for n, it in enumerate(claims, count)
            ]
            line = lines[point["line"] - 1]
            if checks and (found := insertion(point, line, ", ".join(checks))):
                lines[point["line"] - 1] = line[: found[0]] + found[1].encode() + line[found[0] :]
                count += len(checks)
        file.write_bytes(b"\n".join(lines))
    return count


def test(case: Case, folder: Path, herbrand: str) -> Counter[str]:
    listed = run(herbrand, "infer", "--json", *case.files, "--", "-w", *case.flags, cwd=folder)
    counts = Counter(programs=1, equalities=put_back(json.loads(listed.stdout), folder))
    (folder / "checks.h").write_text(DECLARATION)
    (folder / "checks.c").write_text(RUNTIME)
    flags = ("-w", *case.flags, *case.faithful, "-fwrapv", "-include", "checks.h", "-lm")
    run("clang-22", *flags, *case.files, "checks.c", "-o", "program", cwd=folder)
    commands = [("./program", *["x"] * count) for count in range(case.runs)]
    try:
        runs = [run(*it, env=ENVIRONMENT, cwd=folder, timeout=SECONDS) for it in commands]
    except OutOfTime:
        return Counter()
    log = "".join(it.stderr for it in runs)
    if false := re.findall(r"^fails: (.*)", log, re.MULTILINE):
        raise Failure("\n".join(false))
    return counts + Counter(checked=len(set(re.findall(r"^holds: .*", log, re.MULTILINE))))


def attempt(name: str, herbrand: str, seed: int) -> Counter[str]:
    with scratch() as scratched:
        folder = Path(scratched).resolve()
        try:
            case = GENERATORS[name](seed, folder) if name in GENERATORS else corpus(name, folder)
            return test(case, folder, herbrand) if case else Counter()
        except Failure as failure:
            kept = CACHE / "failures" / f"equalities-{name}-{seed}"
            shutil.rmtree(kept, ignore_errors=True)
            shutil.copytree(folder, kept)
            cli.progress(f"{kept}: {failure}")
            return Counter(failed=1)


def main() -> list[str]:
    parser = cli.argument_parser(__doc__)
    parser.add_argument("kinds", nargs="*", help=f"default: {' '.join(GENERATORS)}")
    command = ROOT / "target/release/herbrand"
    parser.add_argument("--herbrand", default=command, help="default: target/release/herbrand")
    parser.add_argument("--seed", type=int, default=1, help="first seed; default: 1")
    parser.add_argument("--count", type=cli.positive, default=10, help="of each kind; default: 10")
    args = parser.parse_args()
    if not (found := shutil.which(args.herbrand)):
        raise Failure(f"no {args.herbrand}: run `cargo build --release`, or give --herbrand")
    herbrand, problems = os.path.abspath(found), []
    for name in cli.select(args.kinds or list(GENERATORS), {**GENERATORS, **PROGRAMS}):
        seeds = range(args.seed, args.seed + (args.count if name in GENERATORS else 1))
        total = sum(in_parallel(partial(attempt, name, herbrand), seeds), Counter[str]())
        print(
            f"{name}: {total['programs']} programs, {total['equalities']:,} equalities,"
            f" {total['checked']:,} checked in a run, {total['failed']} programs failed",
            flush=True,
        )
        if total["failed"] or not total["checked"]:
            problems.append(f"{name} has failed, or has checked nothing")
    return problems


if __name__ == "__main__":
    cli.exit_with(main)
