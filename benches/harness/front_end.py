"""Turns a program into bitcode that no LLVM pass has touched yet."""

import enum
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from . import packages
from .cache import cached, scratch, step
from .corpus import (
    CORPUS,
    HEADER,
    LOCK_FILE,
    RUST_WORKLOADS,
    WORKLOADS,
    Language,
    Program,
    Target,
    cargo,
)
from .process import Word, in_parallel, run

CLANG = ("clang-22", "-O2", "-w", "-DNDEBUG")
# Rust's checks are always on.
ASSERTIONS = (
    "-UNDEBUG",
    "-D_GLIBCXX_ASSERTIONS",
    "-DLUAI_ASSERT",
    "-DSQLITE_DEBUG",
    "-DDEBUGLEVEL=1",
)
HARDENING = {
    Language.C: ("-fsanitize=array-bounds,signed-integer-overflow", "-fsanitize-trap=all"),
    Language.CXX: ("-D_GLIBCXX_ASSERTIONS",),
    Language.RUST: ("-Coverflow-checks",),
}
BITCODE_MAGIC = b"BC\xc0\xde"
LINKER_SCRIPT = Path(__file__).with_name("prebuilt.ld")
RUST_TARGET = "x86_64-unknown-linux-gnu"
# Leaves bitcode in place of each crate's machine code, and runs no pass on it.
RUSTFLAGS = "-Clinker-plugin-lto -Cno-prepopulate-passes"

TARGET_FLAGS = {
    Target.X86_64: (),
    Target.AARCH64: ("--target=aarch64-linux-gnu",),
    # The libraries that are all headers lie among the host's.
    Target.WASM32: ("--target=wasm32-wasi", "-idirafter/usr/include"),
}
TARGET_PACKAGES = {
    Target.X86_64: ("g++",),
    Target.AARCH64: ("libc6-dev-arm64-cross", "libstdc++-12-dev-arm64-cross"),
    Target.WASM32: ("wasi-libc", "libc++-22-dev-wasm32"),
}


class Checks(enum.Enum):
    """The run-time checks that a program has beyond those of a release build."""

    NONE = enum.auto()
    ASSERTIONS = enum.auto()
    HARDENING = enum.auto()


@dataclass(frozen=True)
class Translated:
    # By the name of the source file or the crate.
    modules: dict[str, Path]
    # The linker's arguments for machine code that it needs as well.
    prebuilt: tuple[Word, ...] = ()


def translate(
    program: Program, target: Target, for_size: bool, checks: Checks = Checks.NONE
) -> Translated:
    """The front end's output at -Oz, or else at -O2, which serves all levels that aim at speed."""
    hardening = HARDENING[program.language] * (checks is Checks.HARDENING)
    if program.language is Language.RUST:
        return with_rustc(program, "z" if for_size else "2", hardening)
    assertions = ASSERTIONS * (checks is Checks.ASSERTIONS)
    return with_clang(program, target, [*["-Oz"] * for_size, *assertions, *hardening])


def clang_commands(
    program: Program, target: Target, settings: list[str]
) -> dict[str, tuple[str, ...]]:
    """For each source, by name, the command that compiles it in the folder of the workloads."""
    # Paths in the checkout stay relative, so that another checkout finds the same results.
    flags = [*TARGET_FLAGS[target], *settings, f"-I{program.name}"]
    sources = {"workload": program.workload.name}
    if library := program.library:
        root = library.root()
        flags += [f"-I{root}", *(flag.format(root=root) for flag in program.flags.split())]
        sources |= {file.stem: str(file) for file in library.files()}
        assert len(sources) == len(library.files()) + 1, "two sources have one name"
    else:
        flags += program.flags.split()
    return {name: (*CLANG, *flags, "-c", source) for name, source in sources.items()}


def with_clang(program: Program, target: Target, settings: list[str]) -> Translated:
    needed = filter(None, (*TARGET_PACKAGES[target], program.package))
    headers = sorted(path for path in (WORKLOADS / program.name).rglob("*") if path.is_file())
    reads: list[Word] = [*map(packages.need, needed), *headers]

    def compile_file(command: tuple[str, ...]) -> Path:
        *start, source = command
        # A crate's files need no digest, since the name of their folder has its version.
        own = [] if os.path.isabs(source) else [program.workload, HEADER]
        command = (*start, "-emit-llvm", "-Xclang", "-disable-llvm-passes", source)
        return step(*command, suffix=".bc", reads=[*reads, *own], cwd=WORKLOADS)

    commands = clang_commands(program, target, settings)
    modules = in_parallel(compile_file, commands.values())
    return Translated(dict(zip(commands, modules, strict=True)))


def with_rustc(program: Program, level: str, flags: tuple[str, ...]) -> Translated:
    """A module for each crate, and the standard library as it comes with the toolchain."""

    def fill(folder: Path) -> None:
        target_folder = cached(["rustc", level, *flags], lambda _: None)
        cargo(
            *("build", "--release", "--jobs=1", f"--target={RUST_TARGET}"),
            *("--package=workload", f"--example={program.name}"),
            CARGO_TARGET_DIR=str(target_folder),
            CARGO_ENCODED_RUSTFLAGS="\x1f".join([*RUSTFLAGS.split(), *flags]),
            CARGO_INCREMENTAL="0",
            CARGO_PROFILE_RELEASE_CODEGEN_UNITS="1",
            CARGO_PROFILE_RELEASE_INCREMENTAL="false",
            CARGO_PROFILE_RELEASE_LTO="false",
            CARGO_PROFILE_RELEASE_OPT_LEVEL=level,
        )
        archive = f"lib{program.name.replace('-', '_')}.a"
        unpack(target_folder / RUST_TARGET / "release/examples" / archive, folder)

    shared = (RUST_WORKLOADS / "workload.rs", RUST_WORKLOADS / "Cargo.toml", CORPUS / "Cargo.toml")
    folder = cached([RUSTFLAGS, level, *flags, program.workload, *shared, LOCK_FILE], fill)
    modules = {module.stem: module for module in sorted(folder.glob("*.bc"))}
    return Translated(modules, (folder / "prebuilt.a", "-T", LINKER_SCRIPT))


def unpack(archive: Path, folder: Path) -> None:
    """Parts a Rust static library into its bitcode and an archive of the rest."""
    with scratch() as members:
        run("llvm-ar-22", "x", archive, cwd=Path(members))
        native = []
        for member in sorted(Path(members).iterdir()):
            if member.read_bytes().startswith(BITCODE_MAGIC):
                # CRATE-HASH.UNIT.rcgu.o. A workload may be named like the crate that it runs.
                shutil.move(member, folder / f"{member.name.removesuffix('.rcgu.o')}.bc")
            else:
                native.append(member)
        run("llvm-ar-22", "rcs", folder / "prebuilt.a", *native)
