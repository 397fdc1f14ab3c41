#!/usr/bin/env python3
"""Shows that each soundness guard has a test that fails without it.

The source names its guards with `guard!` and `hazard!`, or `GUARD`, `HAZARD` and `NEEDED` in the
shim. A lit test claims some of them in a `GUARDS:` line. A build with debug assertions can leave
any guard out, so one build serves all. A crash or a time-out of the pass shows nothing, and does
not count.

With --refinement, the refinement tester takes the place of the tests. That measures the tester.
"""

import argparse
import bisect
import enum
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SUITE = ROOT / "llvm-tests"
MARK = re.compile(r'\b(?:guard!|hazard!|GUARD|GUARD_VALUE|HAZARD|NEEDED)\(\s*"([^"]*)"')
CLAIM = re.compile(r"^\W*GUARDS:(.*)", re.MULTILINE)
# How a panic, a failed assertion of the shim and a signal show in the output of a test.
CRASH = re.compile(r"panicked at|internal error|Assertion `|Stack dump:|memory allocation of")
# LLVM's verifier ends a run like a crash, but it has found a wrong result.
REJECTED = re.compile(r"Broken (module|function) found|input module is broken")
SECONDS_PER_TEST = 120
# The exit status of `timeout`.
TIMED_OUT = 124
# That of the refinement tester, if it could not do its work.
TESTER_ERROR = 2
# How many seeds one process of the tester tries.
BATCH = 250
# A rare module has so many behaviours that the tester needs seconds to try them.
SECONDS_FOR_SLOW_SEED = 30


class Outcome(enum.Enum):
    PASSES = "still passes"
    FAILS = "fails"
    CRASHES = "only crashes the pass"
    HANGS = "only runs out of time"


def occurrences(pattern: re.Pattern[str], folder: Path) -> Iterator[tuple[str, Path]]:
    """Each name that `pattern` finds in a folder, with its file."""
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        for names in pattern.findall(path.read_text(errors="replace")):
            yield from ((name, path) for name in names.split())


def read_guards() -> dict[str, Path]:
    """The test of each guard. Exits unless guards and claims match one to one."""
    marks = [name for name, _ in occurrences(MARK, ROOT / "src")]
    claims = list(occurrences(CLAIM, SUITE))
    marked, claimed = Counter(marks), Counter(name for name, _ in claims)
    problems = [f"no test has a GUARDS line for {name}" for name in marked if name not in claimed]
    problems += [f"{test}: there is no guard {name}" for name, test in claims if name not in marked]
    problems += [f"{count} guards are named {name}" for name, count in marked.items() if count > 1]
    problems += [f"{count} tests claim {name}" for name, count in claimed.items() if count > 1]
    if problems:
        sys.exit("\n".join(problems))
    tests = dict(claims)
    return {name: tests[name] for name in marks}


def run_test(plugin: Path, test: Path, without: str) -> tuple[Outcome, str]:
    with tempfile.TemporaryDirectory() as scratch:
        parameters = {
            "plugin": plugin,
            "herbrand": plugin.with_name("herbrand"),
            "out": scratch,
            "without": without,
        }
        lit = ["lit-22", "--verbose", *(f"--param={key}={it}" for key, it in parameters.items())]
        # Unlike the limit of `subprocess`, `timeout` also stops what lit has started.
        command = ["timeout", str(SECONDS_PER_TEST), *lit, str(test)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    output = done.stdout + done.stderr
    if done.returncode == 0:
        return Outcome.PASSES, output
    if done.returncode == TIMED_OUT:
        return Outcome.HANGS, output
    if "Failed Tests" not in output:
        sys.exit(f"{output}lit did not run {test}")
    has_crashed = CRASH.search(output) and not REJECTED.search(output)
    return Outcome.CRASHES if has_crashed else Outcome.FAILS, output


def check_tests(plugin: Path, guards: dict[str, Path]) -> bool:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        tests = sorted(set(guards.values()))
        for outcome, output in pool.map(lambda test: run_test(plugin, test, ""), tests):
            if outcome != Outcome.PASSES:
                sys.exit(f"{output}the tests must pass while every guard is in place")
        outcomes = pool.map(lambda name: run_test(plugin, guards[name], name)[0], guards)
        caught = 0
        for (name, test), outcome in zip(guards.items(), outcomes, strict=True):
            caught += outcome == Outcome.FAILS
            if outcome != Outcome.FAILS:
                print(f"without {name}, {test.relative_to(ROOT)} {outcome.value}", flush=True)
    print(f"{caught} of {len(guards)} guards have a test that fails without them")
    return caught == len(guards)


@dataclass(frozen=True)
class Tester:
    command: list[str]

    def first_failure(self, without: list[str], seeds: range) -> tuple[Outcome, int]:
        """What goes wrong first, and on which seed."""
        seconds = SECONDS_FOR_SLOW_SEED + len(seeds) // 10
        limits = ["prlimit", f"--cpu={seconds}", f"--as={4 << 30}", "--core=0"]
        selection = ["--brief", f"--seed={seeds.start}", f"--count={len(seeds)}"]
        done = subprocess.run(
            [*limits, *self.command, *selection],
            env=os.environ | {"HERBRAND_WITHOUT_GUARDS": " ".join(without)},
            capture_output=True,
            text=True,
            check=False,
        )
        output = done.stdout + done.stderr
        if done.returncode == TESTER_ERROR:
            sys.exit(f"{output}the refinement tester did not finish")
        if done.returncode == 0:
            return Outcome.PASSES, seeds.stop
        if found := re.search(r"^; seed (\d+)| on seed (\d+)", output, re.MULTILINE):
            outcome = Outcome.CRASHES if CRASH.search(output) else Outcome.FAILS
            return outcome, int(found[1] or found[2])
        if len(seeds) == 1:
            return Outcome.HANGS, seeds.start
        # A process that is killed does not say where it was.
        singly = (self.first_failure(without, range(seed, seed + 1)) for seed in seeds)
        return next((it for it in singly if it[0] != Outcome.PASSES), (Outcome.PASSES, seeds.stop))

    def outcome(self, without: list[str], seed: int) -> Outcome:
        return self.first_failure(without, range(seed, seed + 1))[0]

    def last_needed(self, without: list[str], seed: int) -> str:
        """The end of the shortest prefix of `without` that makes a seed go wrong."""
        length = bisect.bisect_left(
            range(len(without)),
            True,
            key=lambda it: self.outcome(without[:it], seed) != Outcome.PASSES,
        )
        if length == 0:
            sys.exit(f"seed {seed} fails with every guard in place")
        return without[length - 1]

    def catches(self, guards: list[str], modules: int) -> set[str]:
        """The guards without which one of the first seeds fails.

        A run for each guard would take hours. So all are removed at once, and each failure is
        traced to one of them, which is put back. It counts only if the seed fails without that
        guard alone. Otherwise it waits for another round.
        """
        caught = set()
        while guards:
            removed, guards, seed = list(guards), [], 0
            while removed and seed < modules:
                outcome, seed = self.first_failure(removed, range(seed, min(seed + BATCH, modules)))
                if outcome == Outcome.PASSES:
                    continue
                guard = self.last_needed(removed, seed)
                alone = self.outcome([guard], seed)
                if alone == Outcome.FAILS:
                    print(f"seed {seed} fails without {guard}", flush=True)
                    caught.add(guard)
                elif removed == [guard]:
                    # Another round would only meet this crash again.
                    seed += 1
                    continue
                else:
                    guards.append(guard)
                removed.remove(guard)
        return caught


def measure_tester(plugin: Path, guards: list[str], modules: int) -> None:
    manifest = ROOT / "refinement/Cargo.toml"
    target = ROOT / "refinement/target"
    cargo = ["cargo", "build", "--quiet", "--release", f"--manifest-path={manifest}"]
    if subprocess.run([*cargo, f"--target-dir={target}"], check=False).returncode != 0:
        sys.exit("the refinement tester does not build")
    pipelines = ["--passes=herbrand-eq<beliefs>", "--passes=herbrand-eq<no-profit>"]
    tester = Tester([str(target / "release/refinement"), str(plugin), *pipelines])
    caught = tester.catches(guards, modules)
    print("".join(f"missed: {guard}\n" for guard in guards if guard not in caught), end="")
    print(f"the tester catches {len(caught)} of {len(guards)} guards")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("filter", nargs="?", default="", help="a pattern for the guards to try")
    parser.add_argument(
        "--plugin",
        type=Path,
        default=ROOT / "target/debug/libherbrand.so",
        help="a build with debug assertions (default: that of scripts/test.sh)",
    )
    parser.add_argument("--no-build", action="store_true", help="only match guards with tests")
    parser.add_argument(
        "--refinement", type=int, metavar="MODULES", help="count what the refinement tester catches"
    )
    arguments = parser.parse_args()

    guards = {name: it for name, it in read_guards().items() if re.search(arguments.filter, name)}
    if not guards:
        sys.exit(f"no guard matches {arguments.filter!r}")
    if arguments.no_build:
        print(f"each of {len(guards)} guards is claimed by a test")
        return 0
    plugin = arguments.plugin.resolve()
    if not plugin.is_file() or b"HERBRAND_WITHOUT_GUARDS" not in plugin.read_bytes():
        sys.exit(f"{plugin} is no build with debug assertions; run `cargo build --profile test`")
    if arguments.refinement is not None:
        measure_tester(plugin, list(guards), arguments.refinement)
        return 0
    return int(not check_tests(plugin, guards))


if __name__ == "__main__":
    sys.exit(main())
