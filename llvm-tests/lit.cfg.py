"""Configures lit. Every parameter is optional:

lit-22 llvm-tests --param llvm=22 --param plugin=PATH --param herbrand=PATH --param out=DIR

`--param llvm-config=PATH` names the LLVM, where `llvm-config-22` or `llvm-config` is not it.
`--param without=GUARD` removes a guard from a build with debug assertions.
"""

import os
import re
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
VERSIONS = ["19", "20", "21", "22"]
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


def tool_directories(version: str) -> list[str]:
    """conda-forge keeps FileCheck and its like apart from the other tools."""
    given = lit_config.params.get("llvm-config") or os.environ.get("LLVM_CONFIG")
    names = [given] if given else [f"llvm-config-{version}", "llvm-config"]
    for name in filter(shutil.which, names):
        answer = subprocess.check_output([name, "--version", "--bindir", "--prefix"], text=True)
        found, bindir, prefix = answer.splitlines()
        if found.startswith(f"{version}."):
            return [bindir, f"{prefix}/libexec/llvm"]
    sys.exit(f"there is no llvm-config of LLVM {version} (tried {' and '.join(names)})")


def reads_rustc(version: str) -> bool:
    """LLVM reads older bitcode than its own, but not newer."""
    about = subprocess.check_output(["rustc", "-vV"], text=True) if shutil.which("rustc") else ""
    return any(int(it) <= int(version) for it in re.findall(r"LLVM version: (\d+)", about))


def starved_pipeline() -> str:
    """One run of the pass for each budget and each small value, the smallest values first."""
    runs = [f"herbrand-eq<{name}={steps}>" for steps in (0, 1, 2, 3, 5, 9, 17) for name in BUDGETS]
    return ",".join(f"{run},verify" for run in runs)


llvm = lit_config.params.get("llvm", "22")
if llvm not in VERSIONS:
    lit_config.fatal(f"llvm={llvm}: the plugin is for LLVM {', '.join(VERSIONS)}")
tools = tool_directories(llvm)
target = SUITE.parent / "target"
build = (target if llvm == "22" else target / f"llvm{llvm}") / "release"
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
config.available_features.update(f"since-llvm{it}" for it in VERSIONS if it <= llvm)
config.available_features.update(filter(shutil.which, ("ccache", "cmake", "make")))
if reads_rustc(llvm):
    config.available_features.add("rustc-bitcode")
if tools[0] == f"/usr/lib/llvm-{llvm}/bin":
    config.available_features.add("debian")
if b"HERBRAND_WITHOUT_GUARDS" in plugin.read_bytes():
    config.available_features.add("assertions")

config.environment.update(
    (name, value)
    for name, value in os.environ.items()
    if name == "HOME" or name.startswith(("CARGO", "RUSTUP"))
)
config.environment["PATH"] = os.pathsep.join([*tools, os.environ["PATH"]])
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
    ("%bindir", shlex.quote(tools[0])),
    ("%survives", f"{survives} %t"),
    ("%starved", shlex.quote(starved_pipeline())),
    ("%generate", shlex.join([sys.executable, str(SUITE / "Inputs/generate.py")])),
]
