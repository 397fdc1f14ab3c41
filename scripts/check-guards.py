#!/usr/bin/env python3
"""Shows that the traps can fail: removes each guard of guards.toml and runs its test.

A scratch copy of the source is built once, with a run-time switch round every guard. So each test
runs with exactly one guard removed, and its failure is that guard's alone.

With --refinement, the refinement tester takes the place of the tests. That measures the tester.
"""

import argparse
import bisect
import re
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TABLE = ROOT / "scripts/guards.toml"
SCRATCH = ROOT / "target/check-guards"
# The exit status of `timeout`.
TIMED_OUT = 124
# That of the refinement tester, if it could not do its work.
TESTER_ERROR = 2
# How many seeds one process of the tester tries.
BATCH = 500
# Holds the numbers of the guards to remove.
SWITCH = SCRATCH / "removed"

RUST_SWITCH = f"""
fn is_removed(guard: u32) -> bool {{
    static REMOVED: std::sync::LazyLock<Vec<u32>> = std::sync::LazyLock::new(|| {{
        let numbers = std::fs::read_to_string(r#"{SWITCH}"#).unwrap();
        numbers.split_whitespace().map(|it| it.parse().unwrap()).collect()
    }});
    REMOVED.contains(&guard)
}}

#[allow(unsafe_code)]
#[unsafe(no_mangle)]
extern "C" fn herbrand_is_removed(guard: u32) -> bool {{
    is_removed(guard)
}}
"""
SHIM_SWITCH = 'extern "C" bool herbrand_is_removed(unsigned);\n'


@dataclass(frozen=True)
class Guard:
    number: int
    file: str
    text: str
    replacement: str
    test: str

    def __str__(self) -> str:
        return f"{self.file}: {self.text}"

    def spans(self, source: str) -> list[tuple[int, int]]:
        """Where the marked expression is, however the source is spaced."""
        pattern = r"\s*".join(map(re.escape, re.findall(r"\w+|\S", self.text)))
        pattern = pattern.replace("«\\s*", "(").replace("\\s*»", ")")
        return [match.span(1) for match in re.finditer(pattern, source)]

    def switched(self, expression: str) -> str:
        if self.file.endswith(".cpp"):
            return f"(herbrand_is_removed({self.number}) ? ({self.replacement}) : ({expression}))"
        removed = f"crate::is_removed({self.number})"
        return f"(if {removed} {{ {self.replacement} }} else {{ {expression} }})"


def read_guards() -> list[Guard]:
    rows = [(file, row) for file, rows in tomllib.loads(TABLE.read_text()).items() for row in rows]
    return [Guard(number, file, *row) for number, (file, row) in enumerate(rows, 1)]


def add_switches(guards: list[Guard]) -> dict[str, str]:
    """The new text of each file that has guards. Exits if the table no longer fits the source."""
    sources, problems = {}, []
    for file in dict.fromkeys(guard.file for guard in guards):
        source, places = (ROOT / "src" / file).read_text(), []
        for guard in (guard for guard in guards if guard.file == file):
            spans = guard.spans(source)
            if len(spans) == 1:
                places.append((spans[0], guard))
            else:
                problems.append(f"found {len(spans)} times: {guard}")
        limit = len(source)
        for (start, end), guard in sorted(places, key=lambda place: place[0], reverse=True):
            if end > limit:
                problems.append(f"overlaps another guard: {guard}")
            source = source[:start] + guard.switched(source[start:end]) + source[end:]
            limit = start
        sources[file] = SHIM_SWITCH + source if file.endswith(".cpp") else source
    if problems:
        sys.exit("\n".join([f"{TABLE.name} does not fit the source:", *problems]))
    return sources


def build(sources: dict[str, str], optimised: bool) -> Path:
    copy = SCRATCH / "source"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("target", ".*", "llvm-tests"))
    sources = sources | {"lib.rs": (ROOT / "src/lib.rs").read_text() + RUST_SWITCH}
    for file, text in sources.items():
        (copy / "src" / file).write_text(text)
    cargo = ["cargo", "build", "--quiet", f"--target-dir={SCRATCH / 'target'}"]
    flags = ["--config=profile.dev.debug=false", "--config=build.rustflags='--cap-lints=allow'"]
    flags += ["--config=profile.dev.opt-level=1"] * optimised
    if subprocess.run([*cargo, *flags], cwd=copy, check=False).returncode != 0:
        sys.exit(f"the copy in {copy} does not build")
    return SCRATCH / "target/debug/libherbrand.so"


def passes(plugin: Path, removed: int, tests: list[str]) -> bool:
    SWITCH.write_text(str(removed))
    lit = ["lit-22", "--quiet", f"--param=plugin={plugin}", f"--param=out={SCRATCH / 'lit'}"]
    lit.append(f"--param=herbrand={plugin.with_name('herbrand')}")
    paths = [str(ROOT / "llvm-tests" / test) for test in tests]
    # Without its guard, the pass may never end. `timeout` also stops what lit has started.
    done = subprocess.run(
        ["timeout", "120", *lit, *paths], capture_output=True, text=True, check=False
    )
    has_failed = done.returncode == TIMED_OUT or "Failed Tests" in done.stdout
    if done.returncode != 0 and (removed == 0 or not has_failed):
        sys.exit(f"{done.stdout}{done.stderr}the tests must pass while every guard is in place")
    return done.returncode == 0


def build_tester() -> Path:
    manifest, target = ROOT / "refinement/Cargo.toml", ROOT / "refinement/target"
    cargo = ["cargo", "build", "--quiet", "--release", f"--manifest-path={manifest}"]
    if subprocess.run([*cargo, f"--target-dir={target}"], check=False).returncode != 0:
        sys.exit("the refinement tester does not build")
    return target / "release/refinement"


def failing_seeds(tester: list[str], removed: list[Guard], seeds: range) -> range:
    """The first seed that fails, or none, or all of them if the pass crashes or hangs."""
    SWITCH.write_text(" ".join(str(guard.number) for guard in removed))
    limits = ["prlimit", f"--cpu={2 + len(seeds) // 25}", f"--as={4 << 30}", "--core=0"]
    command = [*limits, *tester, "--brief", f"--seed={seeds.start}", f"--count={len(seeds)}"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode == TESTER_ERROR:
        sys.exit(f"{done.stderr}the refinement tester did not finish")
    if found := re.search(r"^; seed (\d+)| on seed (\d+)", done.stdout + done.stderr, re.MULTILINE):
        seed = int(found[1] or found[2])
        return range(seed, seed + 1)
    return seeds if done.returncode != 0 else range(0)


def last_needed(tester: list[str], removed: list[Guard], seeds: range) -> Guard | None:
    """The end of the shortest prefix of `removed` without which the seeds fail, if it has one."""
    length = bisect.bisect_left(
        range(len(removed)), True, key=lambda it: bool(failing_seeds(tester, removed[:it], seeds))
    )
    return removed[length - 1] if length else None


def caught_by_tester(tester: list[str], guards: list[Guard], modules: int) -> dict[Guard, int]:
    """The guards without which a seed fails, each with that seed.

    A batch for each guard would take hours. So all are removed at once, and each failure is traced
    to one of them, which is put back. It counts only if the seed fails without that guard alone.
    Otherwise it waits for another round.
    """
    caught = {}
    while guards:
        removed, guards, start = guards, [], 0
        while removed and start < modules:
            batch = range(start, min(start + BATCH, modules))
            if not (seeds := failing_seeds(tester, removed, batch)):
                start = batch.stop
            elif not (guard := last_needed(tester, removed, seeds)):
                print(f"seed {seeds.start} fails with every guard in place", flush=True)
                start = seeds.stop
            else:
                removed, start = [it for it in removed if it != guard], seeds.start
                if failing_seeds(tester, [guard], seeds):
                    print(f"seed {start} fails without {guard}", flush=True)
                    caught[guard] = start
                else:
                    guards.append(guard)
    return caught


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("filter", nargs="?", default="", help="try only guards with this text")
    parser.add_argument("--no-build", action="store_true", help="only find each guard's text")
    parser.add_argument(
        "--refinement", type=int, metavar="MODULES", help="count what the refinement tester catches"
    )
    arguments = parser.parse_args()

    guards = read_guards()
    sources = add_switches(guards)
    chosen = [guard for guard in guards if arguments.filter in str(guard)]
    if not chosen:
        sys.exit(f"no guard matches {arguments.filter!r}")
    if arguments.no_build:
        print(f"found all {len(guards)} guards")
        return 0

    plugin = build(sources, optimised=arguments.refinement is not None)
    if arguments.refinement is not None:
        tester = [str(build_tester()), str(plugin), "--passes=herbrand-eq<no-profit>"]
        found = caught_by_tester(tester, chosen, arguments.refinement)
        print("".join(f"missed: {guard}\n" for guard in chosen if guard not in found), end="")
        print(f"the tester catches {len(found)} of {len(chosen)} guards")
        return 0

    passes(plugin, 0, sorted({guard.test for guard in chosen}))
    caught = 0
    for guard in chosen:
        fails = not passes(plugin, guard.number, [guard.test])
        caught += fails
        print(f"{'fails' if fails else 'STILL PASSES'}: {guard.test} without {guard}", flush=True)
    print(f"{caught} of {len(chosen)} guards have a test that fails without them")
    return int(caught < len(chosen))


if __name__ == "__main__":
    sys.exit(main())
