"""Configures lit. Every parameter is optional:

lit-22 llvm-tests --param llvm=22 --param plugin=PATH --param herbrand=PATH --param out=DIR

`--param without=GUARD` removes a guard from a build with debug assertions.
"""

import os
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

# lit defines both before it runs this file.
config: Any = globals()["config"]
lit_config: Any = globals()["lit_config"]

SUITE = Path(__file__).resolve().parent
BUDGETS = [
    "proof-steps",
    "condition-steps",
    "ordering-steps",
    "memory-steps",
    "caller-depth",
    "leader-tries",
    "phi-steps",
    "target-steps",
    "profit-steps",
]


def path_parameter(name: str, default: Path) -> Path:
    return Path(lit_config.params.get(name, default)).resolve()


def tool_directory(version: str) -> str:
    llvm_config = f"llvm-config-{version}"
    if shutil.which(llvm_config) is None:
        lit_config.fatal(f"{llvm_config} is missing: install llvm-{version}-dev")
    return subprocess.check_output([llvm_config, "--bindir"], text=True).strip()


def starved_pipeline() -> str:
    """One run of the pass for each budget and each small value, the smallest values first."""
    runs = [f"herbrand-eq<{name}={steps}>" for steps in (0, 1, 2, 3, 5, 9, 17) for name in BUDGETS]
    return ",".join(f"{run},verify" for run in runs)


llvm = lit_config.params.get("llvm", "22")
if llvm not in ("19", "22"):
    lit_config.fatal(f"llvm={llvm}: the plugin is for LLVM 22 and 19")
target = SUITE.parent / "target"
build = (target if llvm == "22" else target / "llvm19") / "release"
plugin = path_parameter("plugin", build / "libherbrand.so")
if not plugin.is_file():
    lit_config.fatal(f"{plugin} is missing: build it, or pass --param plugin=PATH")

config.name = f"herbrand-llvm{llvm}"
config.test_format = import_module("lit.formats").ShTest(execute_external=False)
config.suffixes = [".ll", ".c", ".cpp", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = str(SUITE)
config.test_exec_root = str(path_parameter("out", target / f"llvm-tests-{llvm}"))
config.available_features.add(f"llvm{llvm}")
if b"HERBRAND_WITHOUT_GUARDS" in plugin.read_bytes():
    config.available_features.add("assertions")

config.environment.update(
    (name, value)
    for name, value in os.environ.items()
    if name == "HOME" or name.startswith(("CARGO", "RUSTUP"))
)
config.environment["PATH"] = os.pathsep.join([tool_directory(llvm), os.environ["PATH"]])
config.environment.pop("HERBRAND_OPTIONS", None)
if "without" in lit_config.params:
    config.environment["HERBRAND_WITHOUT_GUARDS"] = lit_config.params["without"]
    # The report of a crash must not be lost in a pipe.
    config.environment["FILECHECK_OPTS"] = "--dump-input-filter=all"

load = shlex.quote(str(plugin))
survives = shlex.join(["bash", str(SUITE / "Inputs/survives.sh"), str(plugin), starved_pipeline()])
config.substitutions += [
    ("%plugin", load),
    ("%herbrand", shlex.quote(str(path_parameter("herbrand", build / "herbrand")))),
    ("%opt", f"opt -load-pass-plugin={load}"),
    ("%llvm", llvm),
    ("%survives", f"{survives} %t"),
    ("%starved", shlex.quote(starved_pipeline())),
    ("%generate", shlex.join([sys.executable, str(SUITE / "Inputs/generate.py")])),
]
