"""The programs that are measured, and how each becomes bitcode.

The libraries' sources come from the crates that corpus/Cargo.lock pins. Each is linked with a
workload from corpus/programs, which takes no input and prints the same text on every run.
"""

import functools
import json
import shutil
from dataclasses import dataclass
from pathlib import Path

from .cache import CACHE, ROOT, cached, step
from .process import Finished, Word, in_parallel, run

CORPUS = ROOT / "benches/corpus"
LOCK_FILE = CORPUS / "Cargo.lock"
WORKLOADS = CORPUS / "programs"
HEADER = WORKLOADS / "workload.h"
CLANG = ("clang-22", "-O2", "-w", "-DNDEBUG")


@dataclass(frozen=True)
class Library:
    """Third-party sources. `folder` is a pattern in the crate; the rest is relative to it."""

    crate: str
    folder: str
    sources: str
    flags: str = ""
    without: str = ""

    def root(self) -> Path:
        return next(crate_folders()[self.crate].glob(self.folder))

    def files(self) -> list[Path]:
        found = (file for pattern in self.sources.split() for file in self.root().glob(pattern))
        return sorted(file for file in found if file.stem not in self.without.split())


@dataclass(frozen=True)
class Program:
    name: str
    workload: str
    library: Library | None = None

    @property
    def is_rust(self) -> bool:
        return self.workload.endswith(".rs")


SQLITE = Library("libsqlite3-sys", "sqlite3", "sqlite3.c", "-DSQLITE_OMIT_RANDOMNESS")
# Lua seeds its hashes and its sort from the clock, and caches strings by their address.
LUA = Library(
    "lua-src",
    "lua-5.4.*",
    "*.c",
    "-DLUA_USE_POSIX -Dluai_makeseed(L)=0 -Dl_randomizePivot()=0 -DSTRCACHE_N=1 -DSTRCACHE_M=2",
)
ZLIB = Library("libz-sys", "src/zlib", "*.c", "-DHAVE_UNISTD_H")
# The lazy compressors are one template instantiated dozens of times, and slow to compile.
ZSTD = Library(
    "zstd-sys",
    "zstd/lib",
    "common/*.c compress/*.c decompress/*.c",
    "-DZSTD_DISABLE_ASM "
    + " ".join(
        f"-DZSTD_EXCLUDE_{kind}_BLOCK_COMPRESSOR" for kind in ("GREEDY", "LAZY", "LAZY2", "BTLAZY2")
    ),
)
PCRE2 = Library(
    "pcre2-sys",
    "upstream",
    "src/*.c",
    "-Iinclude -DHAVE_CONFIG_H -DHAVE_MEMMOVE -DPCRE2_CODE_UNIT_WIDTH=8 -DSUPPORT_UNICODE",
    without="pcre2_jit_match pcre2_jit_misc pcre2_ucptables",
)
QUICKJS = Library(
    "rquickjs-sys", "quickjs", "quickjs.c libregexp.c libunicode.c dtoa.c", "-D_GNU_SOURCE"
)
MESHOPT = Library("meshopt", "vendor/src", "*.cpp")

PROGRAMS = {
    program.name: program
    for program in (
        Program("sqlite", "sqlite.c", SQLITE),
        Program("lua", "lua.c", LUA),
        Program("zlib", "zlib.c", ZLIB),
        Program("zstd", "zstd.c", ZSTD),
        Program("pcre2", "pcre2.c", PCRE2),
        Program("quickjs", "quickjs.c", QUICKJS),
        Program("meshopt", "meshopt.cpp", MESHOPT),
        Program("rust", "json-grep/main.rs"),
        Program("calc", "calc.y"),
        Program("formatter", "formatter.c"),
        Program("threads", "threads.c"),
        Program("exceptions", "exceptions.cpp"),
    )
}


def cargo(subcommand: str, *words: Word, options: str = "", **variables: str) -> Finished:
    settings = {"CARGO_TARGET_DIR": str(CACHE / "cargo"), **variables}
    assignments = (f"{name}={value}" for name, value in settings.items())
    command = ("env", *assignments, "cargo", subcommand, "--locked", *words)
    return run(*command, cwd=CORPUS, options=options)


@functools.cache
def crate_folders() -> dict[str, Path]:
    """Fetches the crates, and says where cargo unpacked each."""
    metadata = cargo("metadata", "--format-version=1", "--filter-platform=host-tuple")
    packages = json.loads(metadata.stdout)["packages"]
    return {package["name"]: Path(package["manifest_path"]).parent for package in packages}


def front_end(program: Program) -> list[Path]:
    """One module per source file, as clang hands it to the -O2 pipeline."""
    sources, flags, root = [WORKLOADS / program.workload], [], WORKLOADS
    if program.library:
        sources += program.library.files()
        flags, root = program.library.flags.split(), program.library.root()
    elif sources[0].suffix == ".y":
        root = generate_parser(sources[0])
        sources = sorted(root.glob("*.c"))

    command = (*CLANG, *flags, "-I.", "-c", "-emit-llvm", "-Xclang", "-disable-llvm-passes")

    def translate(source: Path) -> Path:
        return step(*command, source, suffix=".bc", reads=[HEADER, LOCK_FILE], cwd=root)

    return in_parallel(translate, sources)


def generate_parser(grammar: Path) -> Path:
    """A folder with what bison makes of `grammar`, and flex of the scanner beside it."""
    scanner = grammar.with_suffix(".l")

    def fill(folder: Path) -> None:
        run("bison", "--header", "--no-lines", grammar, cwd=folder)
        run("flex", "--noline", scanner, cwd=folder)
        shutil.copy(HEADER, folder)

    return cached(["parser", grammar, scanner, HEADER], fill)


def rust_module(program: Program) -> Path:
    """The program with its dependencies and the standard library, as rustc's fat LTO leaves it."""
    source = CORPUS / program.workload
    package = source.parent.name

    def fill(folder: Path) -> None:
        module = folder / "rustc.bc"
        cargo("rustc", "--release", "-p", package, "--", f"--emit=llvm-bc={module}")
        run("opt-22", "-strip-debug", module, "-o", folder / "out.bc")
        module.unlink()

    key: list[Word] = ["rustc", source, CORPUS / "Cargo.toml", LOCK_FILE]
    return cached(key, fill) / "out.bc"
