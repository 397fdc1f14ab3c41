"""What is measured of a build: its output, its size and the instructions that it executes."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from . import packages
from .build import Build
from .cache import cached
from .process import Failure, run

WORKLOAD_TIMEOUT = 300
# Fixed, since its length moves the stack and so the count. jq would read a file in the home folder.
ENVIRONMENT = {"PATH": "/usr/bin:/bin", "HOME": "/nonexistent"}
CALLGRIND = (
    "valgrind",
    "--tool=callgrind",
    "--dump-instr=yes",
    "--dump-line=no",
    "--compress-strings=no",
    "--compress-pos=no",
    "--separate-recs=1",
)


def output(executable: Path) -> str:
    return run(executable, env=ENVIRONMENT, timeout=WORKLOAD_TIMEOUT).stdout


def require_same_output(built: Build, baseline: Build) -> None:
    if not (expected := output(baseline.executable)):
        raise Failure(f"{baseline.executable} prints nothing to compare")
    if output(built.executable) != expected:
        raise Failure(f"{built.executable} does not print what {baseline.executable} does")


def text_size(*files: Path) -> int:
    """Bytes of code in executables or object files, ELF or WebAssembly."""
    sections = run("llvm-size-22", "-A", *files).stdout
    return sum(map(int, re.findall(r"^(?:\.text\S*|CODE) +(\d+)", sections, re.MULTILINE)))


def profile(executable: Path) -> Path:
    """Callgrind's counts for each instruction, the C library's included."""

    def fill(folder: Path) -> None:
        packages.need("valgrind")
        (folder / "program").symlink_to(executable)
        command = (*CALLGRIND, "--callgrind-out-file=counts", "./program")
        run(*command, env=ENVIRONMENT, cwd=folder, timeout=WORKLOAD_TIMEOUT)

    return cached([*CALLGRIND, executable], fill) / "counts"


def executed_instructions(executable: Path) -> int:
    counts = profile(executable).read_text()
    return int(re.findall(r"^summary: (\d+)", counts, re.MULTILINE)[0])


METRICS: dict[str, Callable[[Path], int]] = {
    "instructions": executed_instructions,
    "text": text_size,
}


def instructions_by_function(executable: Path) -> Counter[str]:
    """What each function executes itself, without its callees."""
    totals: Counter[str] = Counter()
    function = ""
    lines = iter(profile(executable).read_text().splitlines())
    for line in lines:
        if line.startswith("fn="):
            # ThinLTO renames private functions after a hash of their module.
            function = re.sub(r"\.llvm\.\d+", "", line.removeprefix("fn="))
            # Stubs in the PLT go by their address, which differs from build to build.
            function = "(unnamed)" if function.startswith("0x") else function
        elif line.startswith("calls="):
            next(lines)  # The callee's cost.
        elif line.startswith("0x"):
            totals[function] += int(line.split()[1])
    return totals
