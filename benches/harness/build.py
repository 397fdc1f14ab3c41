"""Builds and runs a corpus program, with or without an extra pass.

Optimising, generating code and linking are separate cached steps, the same for every variant.
Per file, opt runs the default pipeline on each module. With LTO, the extra pass runs in lld, on
the whole program.
"""

import enum
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from .cache import cached, log_of, step
from .corpus import Program, front_end, rust_module
from .plugin import CLEAN_UP, PASS, Plugin
from .process import Failure, Word, in_parallel, run

LINK = ("clang++-22", "-fuse-ld=lld-22", "-pthread", "-Wl,--as-needed")
WORKLOAD_TIMEOUT = 300


class Mode(enum.StrEnum):
    PER_FILE = "per-file"
    LTO = "lto"

    def pipeline(self, level: int) -> str:
        return f"lto<O{level}>" if self is Mode.LTO else f"default<O{level}>"


@dataclass(frozen=True)
class Variant:
    """How a build departs from the baseline: by a plugin, or by a pipeline of its own."""

    plugin: Plugin | None = None
    pipeline: str | None = None
    level: int = 2
    # With LTO, whether the plugin also runs on each file before the link.
    pre_link: bool = False

    @property
    def baseline(self) -> "Variant":
        return Variant(level=self.level)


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


def newgvn_in_place_of(plugin: Plugin, mode: Mode, level: int) -> Variant:
    """The pipeline that the plugin builds, with NewGVN wherever it put its pass."""
    query = (f"-passes={mode.pipeline(level)}", "-print-pipeline-passes", "-disable-output")
    printed = run(*plugin.opt, *query, options=plugin.options).stdout.strip()
    pipeline, places = re.subn(rf"{PASS}(<[^>]*>)?", "function(newgvn)", printed)
    if not places:
        raise Failure(f"the plugin does not add {PASS} to {mode.pipeline(level)}")
    # NewGVN propagates constants by itself, but leaves the branches that they decide.
    return Variant(pipeline=pipeline.replace(CLEAN_UP, "sccp"), level=level)


def optimise(program: Program, mode: Mode, variant: Variant) -> list[Path]:
    """The program's modules, ready for code generation. LTO gives one."""
    plugin, level = variant.plugin, variant.level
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
            plugin.opt if plugin else ("opt-22",), variant.pipeline or mode.pipeline(level), options
        )

    pre_link = f"lto-pre-link<O{level}>"
    if program.is_rust:
        modules = [rust_module(program)]
    elif plugin and variant.pre_link:
        modules = opt(plugin.opt, pre_link, options)
    else:
        modules = opt(("opt-22",), pre_link)
    command: list[Word] = [*LINK, f"-O{level}", "-flto", "-Wl,--lto-emit-llvm", *modules]
    if plugin:
        command += ["-Xlinker", "--load-pass-plugin", "-Xlinker", plugin.path]
    if variant.pipeline:
        command += ["-Xlinker", f"--lto-newpm-passes={variant.pipeline}"]
    return [step(*command, suffix=".bc", options=options)]


def build(program: Program, mode: Mode, variant: Variant, codegen: str = "") -> Build:
    modules = optimise(program, mode, variant)
    llc = ("llc-22", codegen or f"-O{variant.level}", "-relocation-model=pic", "-filetype=obj")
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
    """Counted by callgrind, the C library's included."""

    def fill(folder: Path) -> None:
        # A fixed name and environment, since their lengths move the stack and so the count.
        (folder / "program").symlink_to(executable)
        counter = ("--tool=callgrind", "--callgrind-out-file=counts")
        env = {"PATH": "/usr/bin:/bin"}
        run("valgrind", *counter, "./program", env=env, cwd=folder, timeout=WORKLOAD_TIMEOUT)

    counts = (cached(["callgrind", executable], fill) / "counts").read_text()
    return int(re.findall(r"^summary: (\d+)", counts, re.MULTILINE)[0])
