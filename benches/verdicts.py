#!/usr/bin/env python3
"""Looks for wrong verdicts of `herbrand check` on random programs with assertions.

Each program is run at -O0 and -O2 on a few inputs, and checked with the same flags. An assertion
that fails must be listed and must not hold. One that a run gets to must not be called unreachable.
After a failure in the same run, only a verdict that assumes the earlier assertions is excused.

Fails on any wrong verdict, and if too few assertions hold or fail. Failing programs are kept.
"""

import json
import os
import shutil
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from harness import cli
from harness.cache import CACHE, ROOT, scratch
from harness.process import Failure, in_parallel, run
from harness.programs import FAITHFUL, FREEDOMS, SCENES, Program

ORACLE = ROOT / "benches/harness/oracle"
TIMEOUT = 60
# At least this share of the assertions must hold, and as many must fail.
FAIR_SHARE = 0.15

Place = tuple[str, int]
Verdict = dict[str, Any]


@dataclass(frozen=True)
class Event:
    """An assertion that a run evaluated."""

    place: Place
    failed: bool
    after_failure: bool


@dataclass
class Trial:
    """What came of one seed. Each assertion counts once at each level."""

    counts: Counter[str] = field(default_factory=Counter)
    freedoms: set[str] = field(default_factory=set)  # Those behind a wrong verdict.
    problem: str | None = None


def observe(folder: Path, language: str, arguments: Sequence[str]) -> set[Event]:
    compiler = "clang-22" if language == "c" else "clang++-22"
    build = (compiler, "-w", f"-I{ORACLE}", *FAITHFUL, *arguments, "-lm", "-o", "program")
    run(*build, cwd=folder, timeout=TIMEOUT)
    events = set()
    for argc in range(1, SCENES + 1):
        for env in ({}, {"STOP": "1"}):
            log = run("./program", *["x"] * (argc - 1), env=env, cwd=folder, timeout=TIMEOUT)
            after_failure = False
            for file, line, outcome in map(str.split, log.stdout.splitlines()):
                events.add(Event((file, int(line)), outcome == "fails", after_failure))
                after_failure |= outcome == "fails"
    return events


def check(folder: Path, command: Sequence[str]) -> dict[Place, list[Verdict]]:
    log = run(*command, cwd=folder, timeout=TIMEOUT, statuses=(0, 1))
    verdicts = defaultdict(list)
    for verdict in json.loads(log.stdout)["assertions"]:
        verdicts[Path(verdict["file"]).name, verdict["line"]].append(verdict)
    return verdicts


def objections(event: Event, verdicts: Sequence[Verdict]) -> Iterator[str]:
    if event.failed and not verdicts:
        yield "fails, but is not listed"
    for verdict in verdicts:
        if verdict["verdict"] != "holds":
            if "is never called" in (verdict["obstacle"] or "") and not event.after_failure:
                yield "is reached, but its function is said never to be called"
        elif not (event.after_failure and verdict["assumes_earlier"]):
            if event.failed:
                yield "fails, but is said to hold"
            elif verdict["vacuous"]:
                yield "is reached, but is said to hold vacuously"


def compare(trial: Trial, program: Program, folder: Path, herbrand: str) -> None:
    files, wrong = program.files(), []
    for name, text in files.items():
        (folder / name).write_text(text)
    for level in ("-O0", "-O2"):
        flags = (level, *program.flags)
        command = (herbrand, "check", "--json", *files, "--", *flags)
        events = observe(folder, program.language, (*files, *flags))
        verdicts = check(folder, command)
        found = {(it.place, why) for it in events for why in objections(it, verdicts[it.place])}
        trial.counts.update(
            assertions=sum(text.count("assert(") for text in files.values()),
            hold=sum(any(map(is_proof, verdicts[at])) for at in {it.place for it in events}),
            fail=len({it.place for it in events if it.failed}),
            wrong=len({place for place, _ in found}),
        )
        if found:
            wrong.append(" ".join(command))
        for (file, line), why in sorted(found):
            source, _, freedoms = files[file].splitlines()[line - 1].partition(" // ")
            trial.freedoms.update(freedoms.split())
            wrong.append(f"  {file}:{line} {why}: {source.strip()} ({freedoms})")
    if wrong:
        raise Failure("\n".join(wrong))


def is_proof(verdict: Verdict) -> bool:
    """A proviso does not count, since after an assertion that always fails it proves anything."""
    return verdict["verdict"] == "holds" and not verdict["assumes_earlier"]


def attempt(seed: int, herbrand: str) -> Trial:
    trial = Trial()
    with scratch() as folder:
        try:
            compare(trial, Program(seed), Path(folder), herbrand)
        except Failure as failure:
            kept = CACHE / "failures" / f"verdicts-{seed}"
            shutil.rmtree(kept, ignore_errors=True)
            shutil.copytree(folder, kept)
            (kept / "failure.txt").write_text(f"{failure}\n")
            trial.problem = f"seed {seed} fails; see {kept}"
            cli.progress(f"seed {seed}: {failure}")
    return trial


def main() -> list[str]:
    parser = cli.argument_parser(__doc__)
    command = ROOT / "target/release/herbrand"
    parser.add_argument("--herbrand", default=command, help="default: target/release/herbrand")
    parser.add_argument("--seed", type=int, default=1, help="first seed; default: 1")
    parser.add_argument(
        "--count", type=cli.positive, default=len(FREEDOMS), help="default: one for each freedom"
    )
    args = parser.parse_args()
    if not (found := shutil.which(args.herbrand)):
        raise Failure(f"no {args.herbrand}: run `cargo build --release`, or give --herbrand")
    herbrand, seeds = os.path.abspath(found), range(args.seed, args.seed + args.count)
    trials = in_parallel(lambda seed: attempt(seed, herbrand), seeds)

    problems = [trial.problem for trial in trials if trial.problem]
    if behind := Counter(name for trial in trials for name in trial.freedoms):
        cli.table("Freedoms behind wrong verdicts", ["freedom", "seeds"], sorted(behind.items()))
    total = sum((trial.counts for trial in trials), Counter[str]())
    for outcome in ("hold", "fail"):
        if total[outcome] <= FAIR_SHARE * total["assertions"]:
            problems.append(f"too few assertions {outcome}, so this run proves nothing")
    print(
        f"seeds {seeds[0]} to {seeds[-1]}, at -O0 and -O2: {total['assertions']:,} assertions,"
        f" {total['hold']:,} hold, {total['fail']:,} fail, {total['wrong']:,} wrong verdicts",
        flush=True,
    )
    return problems


if __name__ == "__main__":
    cli.exit_with(main)
