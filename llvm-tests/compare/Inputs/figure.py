"""figure.py PATH...: prints on one line the values at paths such as total.text.pass in its input."""

import json
import sys
from typing import Any

document = json.load(sys.stdin)


def at(path: str) -> Any:
    value = document
    for key in path.split("."):
        value = value[int(key) if key.isdigit() else key]
    return value


print(*map(at, sys.argv[1:]))
