"""Finds the hosts that only some machines have.

Most tests here link a program that calls `mismatch`, which nothing defines. So the link succeeds
only if the pass has removed the call, and each test also shows that it fails without the pass.
"""

import shlex
import shutil
from pathlib import Path
from typing import Any

config: Any = globals()["config"]

llvm = next(it for it in range(19, 23) if f"llvm{it}" in config.available_features)

if shutil.which("opt-14"):
    config.available_features.add("opt-14")
for version in range(19, 23):
    # The tools have plain names beside the file that opt-N is or points to.
    if version != llvm and (opt := shutil.which(f"opt-{version}")):
        bindir = Path(opt).resolve().parent
        if all((bindir / host).exists() for host in ("opt", "clang", "ld.lld")):
            config.available_features.add(f"hosts-{version}")
            config.substitutions.append((f"%hosts-{version}", shlex.quote(str(bindir))))
