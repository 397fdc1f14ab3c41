"""Each test configures Inputs/CMakeLists.txt with lines of its own, against an installed tree.

The programs call `mismatch`, which nothing defines. So they link only where the pass has run.
"""

import shlex
from pathlib import Path
from typing import Any

config: Any = globals()["config"]

config.unsupported = not {"cmake", "make"} <= config.available_features
inputs = shlex.quote(str(Path(__file__).resolve().parent / "Inputs"))
config.substitutions[:0] = [
    ("%enter", f"bash {inputs}/lay-out.sh %t %plugin %llvm %s && cd %t"),
    ("%builds", f"bash {inputs}/try.sh builds"),
    ("%fails", f"bash {inputs}/try.sh fails"),
]
