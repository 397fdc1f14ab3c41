"""Runs child processes, and measures their CPU time and peak memory."""

import os
import resource
import shlex
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable, Container, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

WORKERS = int(os.environ.get("HERBRAND_BENCH_JOBS", "2"))
# Bounds the running processes even where parallel loops nest.
SLOTS = threading.Semaphore(WORKERS)

Word = str | Path
Item = TypeVar("Item")
Result = TypeVar("Result")


class Failure(Exception):
    """Something that the user must look at; the message says what."""


class OutOfTime(Failure):
    """A process reached its time limit."""


@dataclass(frozen=True)
class Finished:
    stdout: str
    stderr: str
    seconds: float
    megabytes: float


def run(
    *command: Word,
    options: str = "",
    env: Mapping[str, str] = os.environ,
    cwd: Path | None = None,
    timeout: float = 3600,
    memory_limit: int | None = None,
    statuses: Container[int] = (0,),
) -> Finished:
    """Runs a command that must end with one of `statuses`, with `options` for the plugin."""
    shown = shlex.join(map(str, command))
    if options:
        shown = f"HERBRAND_OPTIONS={shlex.quote(options)} {shown}"
    with SLOTS, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        try:
            child = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                cwd=cwd,
                env={**env, "HERBRAND_OPTIONS": options},
            )
        except FileNotFoundError:
            raise Failure(f"{command[0]} is not installed") from None
        if memory_limit:
            resource.prlimit(child.pid, resource.RLIMIT_AS, (memory_limit, memory_limit))
        # Not `child.kill`, which may reap the child and lose its resource usage.
        alarm = threading.Timer(timeout, os.kill, (child.pid, signal.SIGALRM))
        alarm.start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
        finally:
            alarm.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        stdout, stderr = (file.read().decode(errors="replace") for file in (out, err))
    if -child.returncode in (signal.SIGALRM, signal.SIGVTALRM):
        raise OutOfTime(f"out of time: {shown}")
    if child.returncode not in statuses:
        raise Failure(f"exit status {child.returncode}: {shown}\n{stderr[:4000]}")
    return Finished(stdout, stderr, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def fastest(repeats: int, *jobs: Callable[[], Finished]) -> list[Finished]:
    """The best run of each job. They take turns, so that a busy spell hits all alike."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]


def in_parallel(job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ThreadPoolExecutor(WORKERS) as pool:
        return list(pool.map(job, items))
