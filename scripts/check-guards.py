#!/usr/bin/env python3
"""Shows that the traps can fail: removes each guard of guards.toml and runs its test.

A scratch copy of the source is built once, with a run-time switch round every guard. So each test
runs with exactly one guard removed, and its failure is that guard's alone.
"""

import argparse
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
# Holds the number of the guard to remove, or 0.
SWITCH = SCRATCH / "removed"

RUST_SWITCH = f"""
fn is_removed(guard: u32) -> bool {{
    static REMOVED: std::sync::LazyLock<u32> = std::sync::LazyLock::new(|| {{
        std::fs::read_to_string(r#"{SWITCH}"#).unwrap().parse().unwrap()
    }});
    *REMOVED == guard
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


def build(sources: dict[str, str]) -> Path:
    copy = SCRATCH / "source"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("target", ".*", "llvm-tests"))
    sources = sources | {"lib.rs": (ROOT / "src/lib.rs").read_text() + RUST_SWITCH}
    for file, text in sources.items():
        (copy / "src" / file).write_text(text)
    cargo = ["cargo", "build", "--quiet", f"--target-dir={SCRATCH / 'target'}"]
    flags = ["--config=profile.dev.debug=false", "--config=build.rustflags='--cap-lints=allow'"]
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("filter", nargs="?", default="", help="try only guards with this text")
    parser.add_argument("--no-build", action="store_true", help="only find each guard's text")
    arguments = parser.parse_args()

    guards = read_guards()
    sources = add_switches(guards)
    chosen = [guard for guard in guards if arguments.filter in str(guard)]
    if not chosen:
        sys.exit(f"no guard matches {arguments.filter!r}")
    if arguments.no_build:
        print(f"found all {len(guards)} guards")
        return 0

    plugin = build(sources)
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
