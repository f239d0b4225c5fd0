"""Timing calls and whole processes."""

import subprocess
import sys
import time
from dataclasses import dataclass

# A child's peak memory starts from its parent's, so a small process stands between the benchmark and the child.
_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
scale = 1 if sys.platform == "darwin" else 1024
print(time.perf_counter() - start, usage.ru_maxrss * scale / 1e6, os.waitstatus_to_exitcode(status), file=sys.stderr)
"""


@dataclass(frozen=True)
class Result:
    work: str
    ours: str
    against: str
    outcome: str
    target: str
    met: bool


@dataclass(frozen=True)
class Process:
    seconds: float
    megabytes: float
    output: str


def best(*calls, repeat=5, number=1):
    """Each call's least time. The calls take turns, so a busy moment hurts them alike."""
    times = [[] for _ in calls]
    for _ in range(repeat):
        for call, found in zip(calls, times, strict=True):
            start = time.perf_counter()
            for _ in range(number):
                call()
            found.append((time.perf_counter() - start) / number)
    return [min(found) for found in times]


def process(*command, codes=(0,)):
    done = subprocess.run(
        [sys.executable, "-c", _LAUNCHER, *map(str, command)], capture_output=True, text=True, check=True
    )
    seconds, megabytes, code = done.stderr.split()
    if int(code) not in codes:
        raise SystemExit(f"{command} failed with {code}")
    return Process(float(seconds), float(megabytes), done.stdout.strip())


def agree(holds, what):
    if not holds:
        raise SystemExit(f"The answers differ: {what}")


def spelt(seconds):
    size, unit = next(
        (size, unit) for size, unit in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")) if seconds >= size
    )
    return f"{seconds / (size or 1e-9):.3g} {unit}"


def faster(work, ours, peer, theirs, least):
    ratio = theirs / ours
    return Result(work, spelt(ours), f"{peer}: {spelt(theirs)}", f"{ratio:.1f}× faster", f"{least}×", ratio >= least)


def within(work, ours, peer, theirs, most):
    ratio = ours / theirs
    outcome = f"{ratio:.1f}× the time" if ratio > 1 else f"{1 / ratio:.1f}× faster"
    target = "as fast" if most == 1 else f"within {most}×"
    return Result(work, spelt(ours), f"{peer}: {spelt(theirs)}", outcome, target, ratio <= most)
