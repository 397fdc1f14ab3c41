#!/usr/bin/env python3
"""Shows what stops the search for a load's value, weighted by how often the load runs.

Each program is optimised without the plugin, instrumented, and run. With that profile, `stats`
counts the executions of each load whose cell was accessed before on every path, by the event that
kept the pass from knowing its value. The table gives each cause's mean share over the programs.
"""

import statistics
from collections import Counter
from pathlib import Path

from harness import build, cli, measure, packages
from harness.build import BASELINE, LINK, USUAL_MODES, Mode
from harness.cache import cached, step
from harness.corpus import Half, Program
from harness.plugin import PASS, Plugin, counts
from harness.process import in_parallel, run


def profile(program: Program, modules: dict[str, Path]) -> Path:
    packages.need("libclang-rt-22-dev")
    instrument = ("opt-22", "-passes=pgo-instr-gen,instrprof", "-disable-vp")
    counting = {name: step(*instrument, it, suffix=".bc") for name, it in modules.items()}
    objects = build.generate_code(counting, BASELINE, quickly=True)
    prebuilt = build.front_end(program, BASELINE).prebuilt
    executable = step(*LINK, "-fprofile-generate", *objects, *prebuilt)

    def fill(folder: Path) -> None:
        run(executable, env=measure.ENVIRONMENT | {"LLVM_PROFILE_FILE": str(folder / "raw")})
        run("llvm-profdata-22", "merge", folder / "raw", "-o", folder / "merged")

    return cached(["profile", executable], fill) / "merged"


def stops(program: Program, mode: Mode, plugin: Plugin) -> Counter[str]:
    cli.progress(f"{program.name}, {mode}")
    modules = build.optimise(program, mode, BASELINE)
    use = (f"-pgo-test-profile-file={profile(program, modules)}", "-disable-vp")
    command = (*plugin.opt, f"-passes=pgo-instr-use,{PASS}", *use, "-disable-output")
    logs = (run(*command, module, options=plugin.options).stderr for module in modules.values())
    return counts("".join(logs), "stopped-by")


def mean_shares(programs: list[Program], mode: Mode, plugin: Plugin) -> dict[str, float]:
    found = [it for it in in_parallel(lambda it: stops(it, mode, plugin), programs) if it]
    causes = {cause for it in found for cause in it}
    return {cause: statistics.mean(it[cause] / it.total() for it in found) for cause in causes}


def main() -> list[str]:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, Half.TUNING)
    args = parser.parse_args()
    programs, plugin = cli.chosen_programs(args), cli.chosen_plugin(args).adding("stats")
    shares = [mean_shares(programs, mode, plugin) for mode in USUAL_MODES]
    causes = sorted(set().union(*shares), key=lambda it: (-shares[0].get(it, 0), it))
    rows = ([cause, *(f"{it.get(cause, 0):.1%}" for it in shares)] for cause in causes)
    cli.table(f"What stops a search, {cli.selection(args)}", ["cause", *USUAL_MODES], rows)
    return []


if __name__ == "__main__":
    cli.exit_with(main)
