#!/usr/bin/env python3
"""Shows that `herbrand compare` reports the benchmark's own bytes of text and rewrites.

The command runs clang on the sources, and the benchmark runs opt and llc on bitcode. The text is
that of the object files, and with LTO the plugin runs on each file as well as in the link. Fails if
a figure differs.
"""

import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from harness import build, cli, measure
from harness.build import USUAL_MODES, Mode, Variant
from harness.cache import log_of, scratch
from harness.corpus import WORKLOADS, Language, Program, Target
from harness.front_end import clang_commands
from harness.plugin import Plugin, counts
from harness.process import Failure, run

DEFAULT_PROGRAMS = ["zlib", "minisat"]


@dataclass(frozen=True)
class Figures:
    # Of the plain build, of the one with more GVN, and of the one with the pass.
    text: list[int]
    rewrites: Counter[str]


def of_command(program: Program, mode: Mode, herbrand: Path, options: str) -> Figures:
    entries = [
        {"directory": str(WORKLOADS), "file": command[-1], "arguments": command}
        for command in clang_commands(program, Target.X86_64, []).values()
    ]
    with scratch() as folder:
        Path(folder, "compile_commands.json").write_text(json.dumps(entries))
        lto = ["--lto"] * (mode is Mode.LTO)
        finished = run(herbrand, "compare", "--json", *lto, "-p", folder, options=options)
    total = json.loads(finished.stdout)["total"]
    text = [total["text"][variant] for variant in ("plain", "gvn", "pass")]
    return Figures(text, Counter(total["rewrites"]))


def of_benchmark(program: Program, mode: Mode, plugin: Plugin) -> Figures:
    def measured(variant: Variant) -> tuple[int, str]:
        modules = build.optimise(program, mode, variant)
        steps = [*modules.values()]
        if mode is Mode.LTO:
            steps += build.run_opt(program, variant, "lto-pre-link").values()
        text = measure.text_size(*build.generate_code(modules, variant))
        return text, "".join(map(log_of, steps))

    plugins = (None, Plugin(plugin.path, "gvn"), plugin.adding("stats"))
    texts, logs = zip(*(measured(Variant(each, pre_link=True)) for each in plugins), strict=True)
    return Figures(list(texts), counts(logs[-1], "rewrite"))


def main() -> list[str]:
    parser = cli.parser(__doc__)
    cli.add_programs(parser, None)
    parser.set_defaults(programs=DEFAULT_PROGRAMS)
    cli.add_command(parser)
    args = parser.parse_args()
    plugin = cli.chosen_plugin(args)
    rows, problems = [], []
    for program in cli.chosen_programs(args):
        if program.language is Language.RUST:
            raise Failure(f"{program.name} is neither C nor C++")
        for mode in USUAL_MODES:
            cli.progress(f"{program.name}, {mode}")
            expected = of_benchmark(program, mode, plugin)
            found = of_command(program, mode, args.herbrand, args.options)
            for source, figures in (("compare", found), ("benchmark", expected)):
                rows.append([program.name, mode, source, *figures.text, figures.rewrites.total()])
            if found != expected:
                problems.append(f"{program.name}, {mode}: {found} is not {expected}")
    header = ["program", "mode", "by", "plain", "GVN", "pass", "rewrites"]
    cli.table("Bytes of text, and rewrites", header, rows)
    return problems


if __name__ == "__main__":
    cli.exit_with(main)
