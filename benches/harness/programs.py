"""Random C and C++ programs that are free of undefined behaviour and full of assertions.

A program computes pairs of values that look equal: a source, and what an optimiser would take it
for. It combines pairs, sends their values along different routes, and asserts that they are equal,
that they differ, or both. The generator does not know which is true; only a run tells.
"""

import platform
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

SCENES, STEPS = 4, 6
HEADERS = "assert ctype errno math setjmp signal stdint stdio stdlib string"
PRELUDE = [*(f"#include <{it}.h>" for it in HEADERS.split()), "struct S { unsigned a, b; };"]
# Without these, an optimised build would fail assertions that are true of the source.
FAITHFUL = ("-fno-builtin-ffs", "-fno-builtin-toascii", "-Dpure=")


@dataclass(frozen=True)
class Piece:
    """Text in which `@` makes a name unique, `$k` is a digit, and `$x` and `$y` are values.

    Of `<[a | b]>` one is chosen, at the same position in all lists of one length.
    """

    value: str
    guess: str = "0"  # What an optimiser may take the value of a freedom for.
    code: str = ""  # Statements that come before the value.
    top: str = ""  # Definitions for the main file.
    helper: str = ""  # A function that may be in either file.
    flags: Sequence[str] = ()
    language: str | None = None
    machine: str | None = None


FREEDOMS, ROUTES, FUNCTIONS = (
    {
        name: piece
        for name, keys in group.items()
        if (piece := Piece(**keys)).machine in (None, platform.machine())
    }
    for group in tomllib.loads(Path(__file__).with_name("pieces.toml").read_text()).values()
)


@dataclass(frozen=True)
class Pair:
    left: str
    right: str
    freedoms: frozenset[str] = frozenset()


class Program:
    """The files and flags of one seed. A comment on each assertion names the freedoms behind it."""

    def __init__(self, seed: int) -> None:
        self.random = random = Random(seed)
        # The freedoms take turns, so that a short batch has them all. A program has only a few,
        # since some would rightly keep a checker from proving anything about the rest.
        first = list(FREEDOMS)[seed % len(FREEDOMS)]
        self.language = FREEDOMS[first].language or random.choice(["c", "c", "c", "cpp"])
        others = random.sample(self.usable(FREEDOMS), SCENES - 2)
        self.flags = ["-std=c11" if self.language == "c" else "-std=c++17"]
        self.two_files = random.random() < 0.4
        self.definitions: dict[str, list[str]] = {"main": [], "other": []}
        self.seen: set[str] = set()
        self.names = 0
        self.body: list[str] = []
        for number, freedom in enumerate([None, *others], 1):
            self.body.append(f"static void scene{number}(int argc) {{")
            self.scene(freedom)
        # Each input starts at another scene, so that each scene can have the first failure.
        self.body.append("int main(int argc, char **argv) {")
        self.body += (f"if (argc <= {n}) scene{n}(argc);" for n in range(1, SCENES))
        self.scene(first)

    def files(self) -> dict[str, str]:
        parts = {**self.definitions, "main": self.definitions["main"] + self.body}
        return {
            f"{name}.{self.language}": "\n".join([*PRELUDE, *lines, ""])
            for name, lines in parts.items()
            if lines
        }

    def usable(self, pieces: dict[str, Piece]) -> list[str]:
        return [name for name, piece in pieces.items() if piece.language in (None, self.language)]

    def pair(self, left: str, right: str, freedoms: frozenset[str] = frozenset()) -> Pair:
        self.names += 1
        self.body.append(f"unsigned a{self.names} = {left}, b{self.names} = {right};")
        return Pair(f"a{self.names}", f"b{self.names}", freedoms)

    def place(self, piece: Piece, freedoms: frozenset[str], x: str = "$x") -> tuple[str, str]:
        """Emits the definitions and statements of a piece, and returns its value and its guess."""
        self.names += 1
        choice, digit = self.random.random(), self.random.randint(1, 5)

        def choose(match: re.Match[str]) -> str:
            options = match[1].split("|")
            return options[int(choice * len(options))].strip()

        def fill(text: str) -> str:
            text = re.sub(r"<\[(.*?)\]>", choose, text).replace("@", str(self.names))
            text = text.replace("$k", str(digit)).replace("$x", x).replace("$y", "(unsigned)argc")
            return re.sub(r".*assert\(.*", rf"\g<0>{comment(freedoms)}", text)

        # Names such as `operator new` can be defined only once.
        for text, movable in ((fill(piece.helper), True), (fill(piece.top), False)):
            if text and text not in self.seen:
                self.seen.add(text)
                if movable and self.two_files:
                    self.definitions["other"].append(text)
                    text = f"{text.partition(' {')[0]};"
                elif movable and self.random.random() < 0.3:
                    text = f"__attribute__((noinline)) {text}"
                self.definitions["main"].append(text)
        self.body += fill(piece.code).splitlines()
        self.flags += piece.flags
        return fill(piece.value), fill(piece.guess)

    def scene(self, freedom: str | None) -> None:
        """Emits the rest of a function."""
        pairs = [self.pair("argc", "argc"), self.pair("3", self.random.choice(["3", "argc"]))]
        if freedom:
            behind = frozenset([freedom])
            pairs.append(self.pair(*self.place(FREEDOMS[freedom], behind), behind))
            self.claim(pairs[-1])
        self.block(pairs, STEPS)
        self.body.append("}")

    def claim(self, pair: Pair) -> None:
        relations = self.random.choice([["=="], ["=="], ["==", "!="], ["!=", "=="], ["<=", ">="]])
        for relation in relations:
            self.body.append(
                f"assert({pair.left} {relation} {pair.right});{comment(pair.freedoms)}"
            )

    def block(self, outer: list[Pair], steps: int) -> None:
        random, pairs = self.random, list(outer)
        for _ in range(steps):
            pair, other = random.choice(pairs[-3:]), random.choice(pairs)
            match random.choice(["route", "route", "function", "combine", "nest"]):
                case "route":
                    route = ROUTES[random.choice(self.usable(ROUTES))]
                    value, _ = self.place(route, pair.freedoms, pair.left)
                    pair = self.pair(pair.right, value, pair.freedoms)
                case "function":
                    function = FUNCTIONS[random.choice(self.usable(FUNCTIONS))]
                    value, _ = self.place(function, pair.freedoms)
                    left, right = (value.replace("$x", x) for x in (pair.left, pair.right))
                    pair = self.pair(left, right, pair.freedoms)
                case "combine":
                    operator = random.choice("+^*")
                    left = f"{pair.left} {operator} {other.left}"
                    right = f"{other.right} {operator} {pair.right}"
                    pair = self.pair(left, right, pair.freedoms | other.freedoms)
                case "nest":
                    pair = self.pair(pair.left, pair.right, pair.freedoms)
                    self.nest(pair, pairs, steps // 4)
            pairs.append(pair)
            if random.random() < 0.7:
                self.claim(pair)

    def nest(self, pair: Pair, pairs: list[Pair], steps: int) -> None:
        """Emits a branch or a loop that advances both values of a pair."""
        k = self.random.randint(1, SCENES)
        loop = "for (int i = 0; i < argc; i++)"
        heads = [loop, loop, f"if (argc != {k})", f"if ({pair.left} != {pair.right})"]
        self.body.append(f"{self.random.choice(heads)} {{")
        # Whether a run gets there may rest on the pair's freedoms too.
        inner = [replace(it, freedoms=it.freedoms | pair.freedoms) for it in (*pairs, pair)]
        self.block(inner, steps)
        self.body += [f"{pair.left} += {k}; {pair.right} += {k};", "}"]


def comment(freedoms: frozenset[str]) -> str:
    return f" // {' '.join(sorted(freedoms)) or 'plain'}"
