"""The plugin's share of whole compiles and links, from the compiler's own time trace.

Both sides of the ratio come from one process, so a busy machine hits them alike.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from . import build, front_end
from .build import BASELINE, LINK
from .cache import scratch
from .corpus import WORKLOADS, Language, Program, Target
from .plugin import Plugin
from .process import Failure, Word, in_parallel, run

PASS_SCOPES = ("HerbrandPass",)
FOLLOW_UP_SCOPES = ("HerbrandFollowUpPass", "HerbrandCleanUpPass")


@dataclass(frozen=True)
class Times:
    """In microseconds."""

    whole: int = 0
    analysis: int = 0
    follow_up: int = 0

    def __add__(self, other: "Times") -> "Times":
        return Times(
            self.whole + other.whole,
            self.analysis + other.analysis,
            self.follow_up + other.follow_up,
        )

    def added(self) -> tuple[float, float]:
        """What the pass and its follow-up each add to the rest."""
        rest = self.whole - self.analysis - self.follow_up
        return self.analysis / rest, self.follow_up / rest


def read(trace: Path, whole: str) -> Times:
    events = json.loads(trace.read_text())["traceEvents"]
    totals = {it["name"].removeprefix("Total "): it["dur"] for it in events if "dur" in it}
    if not all(scope in totals for scope in (whole, *PASS_SCOPES)):
        raise Failure(f"the trace has no {whole}, or the pass did not run")
    ours = (sum(totals.get(it, 0) for it in scopes) for scopes in (PASS_SCOPES, FOLLOW_UP_SCOPES))
    return Times(totals[whole], *ours)


def of_compiles(program: Program, plugin: Plugin) -> Times:
    """From source to object file. A Rust crate starts as unoptimised bitcode."""
    commands: list[tuple[Word, ...]]
    if program.language is Language.RUST:
        modules = build.front_end(program, BASELINE).modules
        commands = [(*front_end.CLANG, "-c", module) for module in modules.values()]
    else:
        commands = list(front_end.clang_commands(program, Target.X86_64, []).values())

    def compile_file(command: tuple[Word, ...]) -> Times:
        with scratch() as folder:
            flags = (plugin.clang_flag, "-ftime-trace", "-ftime-trace-granularity=100000")
            run(*command, *flags, "-o", f"{folder}/out.o", options=plugin.options, cwd=WORKLOADS)
            return read(Path(folder, "out.json"), "ExecuteCompiler")

    return sum(in_parallel(compile_file, commands), Times())


def of_link(program: Program, plugin: Plugin) -> Times:
    """A full LTO link, with its code generation."""
    modules = build.run_opt(program, BASELINE, "lto-pre-link").values()
    with scratch() as folder:
        run(
            *(
                *LINK,
                "-O2",
                "-flto",
                *build.for_linker(modules),
                *build.front_end(program, BASELINE).prebuilt,
            ),
            f"-Wl,--load-pass-plugin={plugin.path}",
            f"-Wl,--time-trace={folder}/out.json,--time-trace-granularity=100000",
            *("-o", f"{folder}/out"),
            options=plugin.options,
        )
        return read(Path(folder, "out.json"), "ExecuteLinker")
