"""Installs the Debian packages that a measurement needs, the first time that it needs them."""

import threading

from .cache import ROOT
from .process import Failure, run

LOCK = threading.Lock()
VERSIONS: dict[str, str] = {}


def need(package: str) -> str:
    """The version of `package`, for the keys of the steps that read it."""
    with LOCK:
        if package not in VERSIONS:
            script = 'source scripts/common.sh && need_packages "$1"'
            run("bash", "-c", script, "need", package, cwd=ROOT)
            try:
                version = run("dpkg-query", "--show", "--showformat=${Version}", package).stdout
            except Failure:
                version = "unknown"  # Not Debian: the user has brought an equivalent.
            VERSIONS[package] = version
        return VERSIONS[package]
