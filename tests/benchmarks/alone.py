"""One job in a process of its own, so that the peak memory is the job's. Imports are not timed."""

import json
import re
import resource
import sys
from pathlib import Path

from rulebook import evaluate, replay
from tests.benchmarks.measuring import best_of


def peak_bytes():
    # Linux counts the parent's peak into ru_maxrss. macOS does not, and gives bytes.
    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def replaying(folder, start, end, out):
    seconds, report = best_of(1, job=lambda: replay(folder, start, end, out, history_out=Path(out).parent))["job"]
    assert report.ok, report.failed
    return seconds


def evaluating(folder, day):
    return best_of(3, job=lambda: evaluate(folder, day))["job"][0]


if __name__ == "__main__":
    print(json.dumps([{"replay": replaying, "evaluate": evaluating}[sys.argv[1]](*sys.argv[2:]), peak_bytes()]))
