"""The programs that are measured, as corpus/programs.toml lists them, and where their sources are."""

import enum
import functools
import glob
import json
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .cache import CACHE, ROOT
from .process import Failure, Finished, Word, run

CORPUS = ROOT / "benches/corpus"
LOCK_FILE = CORPUS / "Cargo.lock"
WORKLOADS = CORPUS / "programs"
RUST_WORKLOADS = CORPUS / "rust"
HEADER = WORKLOADS / "workload.h"
CSMITH = (
    "csmith --no-argc --concise --no-packed-struct --max-funcs 4 --max-block-depth 3"
    " --max-expr-complexity 3 --max-array-dim 2 --max-array-len-per-dim 3 --max-struct-fields 4"
)


class Language(enum.StrEnum):
    C = "C"
    CXX = "C++"
    RUST = "Rust"


class Half(enum.StrEnum):
    TUNING = "tuning"
    REPORTED = "reported"


class Target(enum.StrEnum):
    X86_64 = "x86-64"
    AARCH64 = "aarch64"
    WASM32 = "wasm32"


@dataclass(frozen=True)
class Library:
    """C or C++ sources that a crate carries."""

    folder: str
    sources: str
    without: str

    def root(self) -> Path:
        return matches(self.folder)[0]

    def files(self) -> list[Path]:
        found = (file for pattern in self.sources.split() for file in matches(pattern, self.root()))
        return [file for file in found if file.stem not in self.without.split()]


@dataclass(frozen=True)
class Program:
    name: str
    language: Language
    workload: Path
    half: Half | None
    library: Library | None
    package: str | None
    flags: str
    targets: frozenset[Target]


def cargo(subcommand: str, *words: Word, options: str = "", **variables: str) -> Finished:
    settings = {"CARGO_TARGET_DIR": str(CACHE / "cargo"), **variables}
    assignments = (f"{name}={value}" for name, value in settings.items())
    command = ("env", *assignments, "cargo", subcommand, "--locked", *words)
    return run(*command, cwd=CORPUS, options=options)


@functools.cache
def crate_folders() -> dict[str, str]:
    """Fetches the crates, and says where cargo unpacked each."""
    metadata = cargo("metadata", "--format-version=1", "--filter-platform=host-tuple")
    packages = json.loads(metadata.stdout)["packages"]
    return {package["name"]: str(Path(package["manifest_path"]).parent) for package in packages}


def matches(pattern: str, root: Path = CORPUS) -> list[Path]:
    folders = {crate: glob.escape(folder) for crate, folder in crate_folders().items()}
    if not (found := glob.glob(pattern.format_map(folders), root_dir=root)):
        raise Failure(f"nothing matches {pattern} in {root}")
    return [root / path for path in sorted(found)]


def read_program(name: str, entry: dict[str, Any]) -> Program:
    candidates = {
        Language.C: WORKLOADS / f"{name}.c",
        Language.CXX: WORKLOADS / f"{name}.cpp",
        Language.RUST: RUST_WORKLOADS / f"{name}.rs",
    }
    (language,) = (language for language, workload in candidates.items() if workload.exists())
    # A Rust toolchain comes with the standard library of its own target only.
    targets = {Target.X86_64} if language is Language.RUST else set(Target)
    library = None
    if "root" in entry:
        library = Library(entry["root"], entry["sources"], entry.get("without", ""))
    return Program(
        name,
        language,
        candidates[language],
        Half(entry["half"]) if "half" in entry else None,
        library,
        entry.get("package"),
        entry.get("flags", ""),
        frozenset(targets - set(map(Target, entry.get("not-for", ())))),
    )


PROGRAMS = {
    name: read_program(name, entry)
    for name, entry in tomllib.loads((CORPUS / "programs.toml").read_text()).items()
}
