"""Builds a corpus program, with or without the plugin.

Optimising, generating code and linking are separate cached steps, the same for every variant.
Per file, opt runs the default pipeline on each module. With LTO, the plugin runs in lld. ThinLTO
generates its code there too, since lld hands out no modules short of that.
"""

import enum
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from .cache import CACHE, log_of, scratch, step
from .corpus import Program, Target
from .front_end import Checks, Translated, translate
from .plugin import Plugin
from .process import Word, in_parallel

# Unused sections and debug information are those of Rust's prebuilt standard library.
LINK = (
    "clang++-22",
    "-fuse-ld=lld-22",
    "-pthread",
    "-Wl,--as-needed,--gc-sections,--strip-debug,--threads=1",
)
FOR_SIZE = "z"


class Mode(enum.StrEnum):
    PER_FILE = "per-file"
    LTO = "lto"
    THIN_LTO = "thin-lto"


USUAL_MODES = (Mode.PER_FILE, Mode.LTO)


@dataclass(frozen=True)
class Variant:
    plugin: Plugin | None = None
    # What follows -O.
    level: str = "2"
    # With LTO, whether the plugin also runs on each file before the link.
    pre_link: bool = False
    target: Target = Target.X86_64
    checks: Checks = Checks.NONE

    @property
    def baseline(self) -> "Variant":
        return replace(self, plugin=None)

    @property
    def control(self) -> "Variant":
        """Runs the plugin's follow-up passes on the same functions, but makes no rewrite."""
        assert self.plugin
        return replace(self, plugin=self.plugin.adding("control"))

    @property
    def options(self) -> str:
        return self.plugin.options if self.plugin else ""


BASELINE = Variant()


@dataclass(frozen=True)
class Build:
    executable: Path
    # What the plugin printed.
    log: str


def front_end(program: Program, variant: Variant) -> Translated:
    return translate(program, variant.target, variant.level == FOR_SIZE, variant.checks)


def run_opt(program: Program, variant: Variant, pipeline: str, *flags: str) -> dict[str, Path]:
    opt = variant.plugin.opt if variant.plugin else ("opt-22",)
    command = (*opt, f"-passes={pipeline}<O{variant.level}>", *flags)
    modules = front_end(program, variant).modules
    optimised = in_parallel(
        lambda module: step(*command, module, suffix=".bc", options=variant.options),
        modules.values(),
    )
    return dict(zip(modules, optimised, strict=True))


def for_linker(modules: Iterable[Path]) -> list[Word]:
    """Clang would run the pre-link pipeline once more on a file that it is given as bitcode."""
    return [word for module in modules for word in ("-Xlinker", module)]


def run_lto(program: Program, mode: Mode, variant: Variant) -> Path:
    """Full LTO gives the optimised module, and ThinLTO the executable."""
    before = variant if variant.pre_link else variant.baseline
    if mode is Mode.LTO:
        modules = run_opt(program, before, "lto-pre-link")
        flags, suffix = ("-flto", "-Wl,--lto-emit-llvm"), ".bc"
    else:
        modules = run_opt(program, before, "thinlto-pre-link", "-thinlto-bc")
        flags, suffix = ("-flto=thin", "-Wl,--thinlto-jobs=1"), ""
    command: list[Word] = [*LINK, f"-O{variant.level}", *flags, *for_linker(modules.values())]
    command += front_end(program, variant).prebuilt
    if variant.plugin:
        command += ["-Xlinker", "--load-pass-plugin", "-Xlinker", variant.plugin.path]
    return step(*command, suffix=suffix, options=variant.options)


def optimise(program: Program, mode: Mode, variant: Variant) -> dict[str, Path]:
    """The modules that are ready for code generation, by name. Full LTO gives one."""
    assert mode is not Mode.THIN_LTO
    if mode is Mode.LTO:
        modules = {program.name: run_lto(program, mode, variant)}
    else:
        units = run_opt(program, variant, "default")
        modules = {f"{program.name}.{name}": module for name, module in units.items()}
    if not variant.plugin and variant.checks is Checks.NONE:
        kind = f"{mode}-O{variant.level}-{variant.target}"
        index(CACHE / "baselines" / (program.half or "other") / kind, modules)
    return modules


def index(folder: Path, modules: dict[str, Path]) -> None:
    """Gives cached modules names that a person can find."""
    folder.mkdir(parents=True, exist_ok=True)
    with scratch() as drafts:
        for name, module in modules.items():
            link = Path(drafts, f"{name}.bc")
            link.symlink_to(module)
            link.replace(folder / link.name)


def generate_code(modules: dict[str, Path], variant: Variant, quickly: bool = False) -> list[Path]:
    level = "0" if quickly else "2" if variant.level == FOR_SIZE else variant.level
    relocation = "static" if variant.target is Target.WASM32 else "pic"
    llc = ("llc-22", f"-O{level}", f"-relocation-model={relocation}", "-filetype=obj")
    return in_parallel(lambda module: step(*llc, module, suffix=".o"), modules.values())


def build(program: Program, mode: Mode, variant: Variant, quick_codegen: bool = False) -> Build:
    if mode is Mode.THIN_LTO:
        executable = run_lto(program, mode, variant)
        return Build(executable, log_of(executable))
    modules = optimise(program, mode, variant)
    objects = generate_code(modules, variant, quick_codegen)
    executable = step(*LINK, *objects, *front_end(program, variant).prebuilt)
    return Build(executable, "".join(map(log_of, modules.values())))
