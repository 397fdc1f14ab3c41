"""Builds and runs a corpus program, with or without an extra pass.

Optimising, generating code and linking are separate cached steps, the same for every variant.
Per file, opt runs the -O2 pipeline on each module. With LTO, the modules are prepared once
without the extra pass, and it runs in lld, on the whole program.
"""

import enum
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from .cache import cached, log_of, step
from .corpus import Program, front_end, rust_module
from .plugin import PASS, Plugin
from .process import Failure, Word, in_parallel, run

LINK = ("clang++-22", "-fuse-ld=lld-22", "-pthread", "-Wl,--as-needed")
WORKLOAD_TIMEOUT = 300


class Mode(enum.StrEnum):
    PER_FILE = "per-file"
    LTO = "lto"

    @property
    def pipeline(self) -> str:
        return "lto<O2>" if self is Mode.LTO else "default<O2>"


@dataclass(frozen=True)
class Variant:
    """How a build departs from the baseline: by a plugin, or by a pipeline of its own."""

    plugin: Plugin | None = None
    pipeline: str | None = None


BASELINE = Variant()


@dataclass(frozen=True)
class Build:
    executable: Path
    log: str


def by_mode(programs: Collection[Program], only: Mode | None) -> dict[Mode, list[Program]]:
    """Rust has no per-file build, since rustc reaches the plugin only through the linker."""
    groups = {
        Mode.PER_FILE: [program for program in programs if not program.is_rust],
        Mode.LTO: list(programs),
    }
    if only and not groups[only]:
        raise Failure("the Rust program is built with LTO only")
    return {mode: group for mode, group in groups.items() if group and only in (None, mode)}


def newgvn_in_place_of(plugin: Plugin, mode: Mode) -> Variant:
    """The pipeline that the plugin builds, with NewGVN wherever it put its pass."""
    query = (f"-passes={mode.pipeline}", "-print-pipeline-passes", "-disable-output")
    printed = run(*plugin.opt, *query, options=plugin.options).stdout.strip()
    pipeline, places = re.subn(rf"{PASS}(<[^>]*>)?", "function(newgvn)", printed)
    if not places:
        raise Failure(f"the plugin does not add {PASS} to {mode.pipeline}")
    return Variant(pipeline=pipeline)


def optimise(program: Program, mode: Mode, variant: Variant) -> list[Path]:
    """The program's modules, ready for code generation. LTO gives one."""
    plugin = variant.plugin
    options = plugin.options if plugin else ""

    def opt(tool: tuple[Word, ...], pipeline: str, options: str = "") -> list[Path]:
        return in_parallel(
            lambda module: step(
                *tool, f"-passes={pipeline}", module, suffix=".bc", options=options
            ),
            front_end(program),
        )

    if mode is Mode.PER_FILE:
        return opt(
            plugin.opt if plugin else ("opt-22",), variant.pipeline or mode.pipeline, options
        )

    modules = [rust_module(program)] if program.is_rust else opt(("opt-22",), "lto-pre-link<O2>")
    command: list[Word] = [*LINK, "-O2", "-flto", "-Wl,--lto-emit-llvm", *modules]
    if plugin:
        command += ["-Xlinker", "--load-pass-plugin", "-Xlinker", plugin.path]
    if variant.pipeline:
        command += ["-Xlinker", f"--lto-newpm-passes={variant.pipeline}"]
    return [step(*command, suffix=".bc", options=options)]


def build(program: Program, mode: Mode, variant: Variant, codegen: str = "-O2") -> Build:
    modules = optimise(program, mode, variant)
    llc = ("llc-22", codegen, "-relocation-model=pic", "-filetype=obj")
    objects = in_parallel(lambda module: step(*llc, module, suffix=".o"), modules)
    return Build(step(*LINK, *objects), "".join(map(log_of, modules)))


def output(executable: Path) -> str:
    return run(executable, timeout=WORKLOAD_TIMEOUT).stdout


def require_same_output(built: Build, baseline: Build) -> None:
    if output(built.executable) != output(baseline.executable):
        raise Failure(f"{built.executable} does not print what {baseline.executable} does")


def text_size(executable: Path) -> int:
    sections = run("llvm-size-22", "-A", executable).stdout
    return int(re.findall(r"^\.text +(\d+)", sections, re.MULTILINE)[0])


def executed_instructions(executable: Path) -> int:
    """Counted by valgrind, the C library's included."""

    def fill(folder: Path) -> None:
        # A fixed name and environment, since their lengths move the stack and so the count.
        (folder / "program").symlink_to(executable)
        counter = ("--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=counts")
        env = {"PATH": "/usr/bin:/bin"}
        run("valgrind", *counter, "./program", env=env, cwd=folder, timeout=WORKLOAD_TIMEOUT)

    counts = (cached(["cachegrind", executable], fill) / "counts").read_text()
    return int(counts.rpartition("summary:")[2])
