"""Names the release of libstdc++ that clang uses, since that decides what a vector compiles to."""

import re
import subprocess
from typing import Any

config: Any = globals()["config"]

command = ["clang", "-x", "c++", "-E", "-dM", "-"]
macros = subprocess.check_output(
    command, input="#include <cstddef>", text=True, env=config.environment
)
releases = re.findall(r"_GLIBCXX_RELEASE (\d+)", macros)
config.available_features.update(f"libstdcxx-{it}" for it in releases)
