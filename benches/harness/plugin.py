"""The plugin under test: how to load it, and how to read what it prints."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from .process import Word

PASS = "herbrand-eq"


@dataclass(frozen=True)
class Plugin:
    path: Path
    options: str

    def adding(self, option: str) -> "Plugin":
        return Plugin(self.path, ";".join(filter(None, (self.options, option))))

    @property
    def opt(self) -> tuple[Word, ...]:
        return ("opt-22", "-load-pass-plugin", self.path)

    @property
    def clang_flag(self) -> str:
        return f"-fpass-plugin={self.path}"


def counts(log: str, group: str) -> Counter[str]:
    """Totals by name of the `stats` lines of a group, such as `rewrite` or `proved-by`."""
    totals: Counter[str] = Counter()
    for name, number in re.findall(rf"{PASS}: {group}\.(\S+) (\d+)", log):
        totals[name] += int(number)
    return totals


def phases(log: str) -> dict[str, float]:
    """Seconds by phase, from the `timing` lines."""
    totals: defaultdict[str, float] = defaultdict(float)
    for name, seconds in re.findall(rf"{PASS}: time\.(\S+) (\S+)", log):
        totals[name] += float(seconds)
    return totals
