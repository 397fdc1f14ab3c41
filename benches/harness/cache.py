"""Remembers build steps by the contents of their inputs.

A step's key is its command, with each `Path` replaced by a digest of that file. So steps that
do not load the plugin survive a change to it, and when the plugin leaves a module as it was,
the baseline's object file, executable and measurements are found again. Tools are keyed by name
only: delete the cache after upgrading one.
"""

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


def cached(key: Iterable[Word], fill: Callable[[Path], object]) -> Path:
    """The folder for `key`. The first time, `fill` writes it; it appears whole or not at all."""
    digest = hashlib.sha256()
    for word in key:
        content = word.read_bytes() if isinstance(word, Path) else word.encode()
        digest.update(hashlib.sha256(content).digest())
    entry = CACHE / digest.hexdigest()[:32]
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
    reads: Iterable[Path] = (),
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
