"""Compares the comments on assertions with the verdicts on them, or with a run.

expect.py verdicts COMMAND...
    The command prints verdicts as JSON. An assertion whose line ends in `// fails` or
    `// may fail` must be unknown. All others must hold outright, and there must be some.

expect.py run PROGRAM COMPILER ARGUMENT...
    Builds the program with the assert.h of this folder, and runs it. Each assertion that `// fails`
    must do so, which shows that the test is right. One that `// may fail` needs another compiler,
    library or machine for that.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

Place = tuple[Path, int]


def marked(files: Iterable[Path], comment: str) -> set[Place]:
    return {
        (file, number)
        for file in files
        for number, line in enumerate(file.read_text().splitlines(), 1)
        if line.endswith(f"; // {comment}")
    }


def complaints(places: set[Place], what: str) -> Iterator[str]:
    return (f"{file}:{line}: {what}" for file, line in sorted(places))


def check_verdicts(command: list[str]) -> Iterator[str]:
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"the check ended with status {done.returncode}")
    print(done.stdout)
    listed, holding, outright = set[Place](), set[Place](), set[Place]()
    for assertion in json.loads(done.stdout)["assertions"]:
        place = (Path(assertion["file"]).resolve(), assertion["line"])
        listed.add(place)
        if assertion["verdict"] == "holds":
            holding.add(place)
            if not assertion["vacuous"] and not assertion["assumes_earlier"]:
                outright.add(place)
    files = {file for file, _ in listed}
    false = marked(files, "fails") | marked(files, "may fail")
    yield from complaints(false & holding, "holds, but can fail")
    yield from complaints(false - listed, "has no verdict")
    yield from complaints(listed - false - outright, "is not proved")
    if not listed - false:
        yield "no assertion is meant to hold, so giving up would pass"


def check_run(program: str, *command: str) -> Iterator[str]:
    subprocess.run([*command, "-w", f"-I{Path(__file__).parent}", "-o", program], check=True)
    done = subprocess.run([program], stderr=subprocess.PIPE, text=True, check=False)
    print(done.stderr)
    reports = re.findall(r"^(.*):(\d+): fails$", done.stderr, re.MULTILINE)
    failed = {(Path(file).resolve(), int(line)) for file, line in reports}
    files = [Path(it).resolve() for it in command if it.endswith((".c", ".cpp"))]
    false = marked(files, "fails")
    yield from complaints(false - failed, "does not fail")
    yield from complaints(failed - false - marked(files, "may fail"), "fails")
    if done.returncode != 0:
        yield f"the program ended with status {done.returncode}"


if __name__ == "__main__":
    mode, *words = sys.argv[1:]
    problems = check_verdicts(words) if mode == "verdicts" else check_run(*words)
    sys.exit("\n".join(problems) or 0)
