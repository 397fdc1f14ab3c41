"""Finds the hosts that only some machines have.

Most tests here link a program that calls `mismatch`, which nothing defines. So the link succeeds
only if the pass has removed the call, and each test also shows that it fails without the pass.
"""

import re
import shutil
import subprocess
from typing import Any

config: Any = globals()["config"]

llvm = 19 if "llvm19" in config.available_features else 22

if shutil.which("opt-14"):
    config.available_features.add("opt-14")
for version in (19, 22):
    if all(shutil.which(f"{host}-{version}") for host in ("opt", "clang", "ld.lld")):
        config.available_features.add(f"hosts-{version}")

# LLVM reads older bitcode than its own, but not newer.
if shutil.which("rustc"):
    about = subprocess.check_output(["rustc", "-vV"], text=True)
    if any(int(major) <= llvm for major in re.findall(r"LLVM version: (\d+)", about)):
        config.available_features.add("rustc-bitcode")
