#!/usr/bin/env python3
"""Looks for miscompiles and crashes on random programs.

csmith: runs each program without the pass, then with it on barely optimised IR and at -O2, each
        also with `verify`. All must print the same values. A build that the pass left unchanged
        proves nothing, and is neither run nor counted.
stress: runs the pass and LLVM's verifier on modules from llvm-stress.

Fails on any difference or crash, and if the pass changed nothing. Failing cases are kept.
"""

import re
import shutil
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from harness import cli
from harness.cache import CACHE, scratch
from harness.corpus import CSMITH, WORKLOADS
from harness.plugin import PASS, Plugin, counts
from harness.process import Failure, OutOfTime, Word, in_parallel, run

CLANG = ("clang-22", "-w", f"-I{WORKLOADS}", "-I/usr/include/csmith", "-c", "-emit-llvm")
BASELINE_MICROSECONDS, CHANGED_MICROSECONDS = 30_000, 900_000
TIMEOUT = 120
STRESS_SIZES = (30, 100, 300, 1000)


@dataclass
class Trial:
    """One seed: where its files are, and what came of it."""

    seed: int
    folder: Path
    plugin: Plugin
    skipped: bool = False
    rewrites: dict[str, Counter[str]] = field(default_factory=dict)
    problem: str | None = None

    def run(self, *command: Word) -> str:
        return run(*command, cwd=self.folder, timeout=TIMEOUT).stdout

    def transform(self, mode: str, *command: Word, verify: bool = False) -> bool:
        """Writes MODE.bc by a command that loads the plugin. Tells whether the pass acted."""
        options = self.plugin.adding("stats;verify" if verify else "stats").options
        log = run(*command, "-o", f"{mode}.bc", options=options, cwd=self.folder, timeout=TIMEOUT)
        if "warning" in log.stderr:  # The plugin reports a panic so, and carries on.
            raise Failure(f"{mode}: {log.stderr}")
        self.rewrites[mode] = counts(log.stderr, "rewrite")
        return bool(self.rewrites[mode])

    def execute(self, module: str, microseconds: int) -> str:
        jit = ("lli-22", "-O0", "--jit-kind=mcjit", f"{module}.bc")
        return self.run("env", f"CPU_MICROSECONDS={microseconds}", *jit)


def generate_c(trial: Trial) -> str:
    source = trial.run(*CSMITH.split(), "--seed", str(trial.seed))
    # A constant condition in every program would make every program count as changed.
    source = re.sub(r".*if \(print_hash_value\).*\n", "", source)
    # Inlining leaves little for an inter-procedural pass, so keep the calls.
    return re.sub(r"(?m)^static .* func_\d+\(.*\);$", r"__attribute__((noinline)) \g<0>", source)


def csmith(trial: Trial) -> None:
    (trial.folder / "program.c").write_text(generate_c(trial))
    trial.run(*CLANG, "-O0", "-Xclang", "-disable-O0-optnone", "program.c", "-o", "program.bc")
    try:
        expected = trial.execute("program", BASELINE_MICROSECONDS)
    except OutOfTime:
        trial.skipped = True
        return

    commands = {
        "bare": (*trial.plugin.opt, f"-passes=function(sroa),{PASS}", "program.bc"),
        "O2": (*CLANG, "-O2", trial.plugin.clang_flag, "-fverify-intermediate-code", "program.c"),
    }
    for level, command in commands.items():
        for mode, verify in ((level, False), (f"{level}-verify", True)):
            if not trial.transform(mode, *command, verify=verify):
                break
            if trial.execute(mode, CHANGED_MICROSECONDS) != expected:
                raise Failure(f"{mode}.bc and program.bc print different values")


def stress(trial: Trial) -> None:
    size = STRESS_SIZES[trial.seed % len(STRESS_SIZES)]
    module = trial.run("llvm-stress-22", f"-seed={trial.seed}", f"-size={size}")
    (trial.folder / "external.ll").write_text(module)
    (trial.folder / "called.ll").write_text(with_caller(module))
    command = (*trial.plugin.opt, f"-passes={PASS}")
    trial.transform("external", *command, "external.ll")
    trial.transform("called", *command, "called.ll")
    trial.transform("called-verify", *command, "called.ll", verify=True)


def with_caller(module: str) -> str:
    """Makes llvm-stress's one function private, and calls it with equal arguments."""
    ((name, parameters),) = re.findall(r"define void (@\w+)\((.*)\)", module)
    types = [parameter.split()[0] for parameter in parameters.split(",")]
    arguments = ", ".join("ptr %p" if kind == "ptr" else f"{kind} 1" for kind in types)
    call = f"call void {name}({arguments})\n"
    caller = f"define void @caller(ptr noundef %p) {{\n{call}{call}ret void\n}}\n"
    return module.replace("define void", "define internal void") + caller


def attempt(test: Callable[[Trial], None], seed: int, plugin: Plugin) -> Trial:
    with scratch() as folder:
        trial = Trial(seed, Path(folder), plugin)
        try:
            test(trial)
        except Failure as failure:
            kept = CACHE / "failures" / f"{test.__name__}-{seed}"
            shutil.rmtree(kept, ignore_errors=True)
            shutil.copytree(folder, kept)
            (kept / "failure.txt").write_text(f"{failure}\n")
            trial.problem = f"seed {seed} fails; see {kept}"
            cli.progress(f"seed {seed}: {failure}")
    return trial


def report(title: str, trials: list[Trial]) -> list[str]:
    problems = [trial.problem for trial in trials if trial.problem]
    changed: Counter[str] = Counter()
    rewrites: dict[str, Counter[str]] = {}
    for trial in trials:
        for mode, counted in trial.rewrites.items():
            changed[mode] += bool(counted)
            rewrites.setdefault(mode, Counter()).update(counted)
    skipped = sum(trial.skipped for trial in trials)
    cli.table(
        title,
        ["programs", "skipped", *(f"changed: {mode}" for mode in changed), "failed"],
        [[len(trials), skipped, *changed.values(), len(problems)]],
    )
    cli.counts_table("Rewrites and run-time checks", "mode", rewrites)
    if not changed.total():
        problems.append("the pass changed no program, so this run proves nothing")
    return problems


def main() -> list[str]:
    tests = {"csmith": csmith, "stress": stress}
    parser = cli.parser(__doc__)
    parser.add_argument("generator", nargs="?", choices=tests, default="csmith")
    parser.add_argument("--first", type=cli.positive, default=1, help="first seed; default: 1")
    parser.add_argument("--count", type=cli.positive, default=60, help="seeds; default: 60")
    args = parser.parse_args()
    plugin, seeds = cli.chosen_plugin(args), range(args.first, args.first + args.count)
    trials = in_parallel(lambda seed: attempt(tests[args.generator], seed, plugin), seeds)
    return report(f"{args.generator}, seeds {seeds[0]} to {seeds[-1]}", trials)


if __name__ == "__main__":
    cli.exit_with(main)
