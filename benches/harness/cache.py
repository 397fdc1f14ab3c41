"""Remembers build steps by the contents of their inputs.

A step's key is its command, with each `Path` replaced by a digest of that file. So steps that
do not load the plugin survive a change to it, and when the plugin leaves a module as it was,
the baseline's object file, executable and measurements are found again. Tools are keyed by name
only: delete the cache after upgrading one.
"""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from .process import Word, run

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("HERBRAND_BENCH_CACHE", ROOT / "target/bench")).resolve()


def scratch() -> tempfile.TemporaryDirectory[str]:
    CACHE.mkdir(parents=True, exist_ok=True)
    return tempfile.TemporaryDirectory(dir=CACHE)


@functools.cache
def file_digest(path: Path, _modified: int) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


def digest_of(word: Word) -> bytes:
    if isinstance(word, Path):
        return file_digest(word, word.stat().st_mtime_ns)
    return hashlib.sha256(word.encode()).digest()


def cached(key: Iterable[Word], fill: Callable[[Path], object]) -> Path:
    """The folder for `key`. The first time, `fill` writes it; it appears whole or not at all."""
    entry = CACHE / hashlib.sha256(b"".join(map(digest_of, key))).hexdigest()[:32]
    if not entry.exists():
        with scratch() as parent:
            draft = Path(parent, "draft")
            draft.mkdir()
            fill(draft)
            try:
                draft.rename(entry)
            except OSError:
                if not entry.exists():  # Otherwise another worker was first.
                    raise
    return entry


def step(
    *command: Word,
    suffix: str = "",
    options: str = "",
    reads: Iterable[Word] = (),
    cwd: Path | None = None,
) -> Path:
    """The file that `command -o FILE` writes. `reads` are inputs that it does not name."""

    def fill(folder: Path) -> None:
        finished = run(*command, "-o", folder / f"out{suffix}", options=options, cwd=cwd)
        (folder / "log").write_text(finished.stderr)

    return cached([*command, options, *reads], fill) / f"out{suffix}"


def log_of(output: Path) -> str:
    """What the step that wrote `output` printed to standard error."""
    return output.with_name("log").read_text()
