"""One job in a process of its own, so that the peak memory is the job's. Imports are not timed.

It is run as a script, and uses only the public names, so that the release can run it too.
"""

import json
import re
import resource
import sys
import time
from pathlib import Path

from rulebook import evaluate, replay


def peak_bytes():
    # Linux counts the parent's peak into ru_maxrss. macOS does not, and gives bytes.
    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def replaying(folder, start, end, out, rules_as_of=None):
    report = replay(folder, start, end, out, history_out=Path(out).parent, rules_as_of=rules_as_of)
    assert report.ok, report.failed
    return report.figures()["required_fund_deposit"]


def evaluating(folder, day):
    return [evaluate(folder, day).total]


if __name__ == "__main__":
    *warming, (name, *arguments) = json.loads(sys.argv[1])
    jobs = {"replay": replaying, "evaluate": evaluating}
    for other, *given in warming:
        jobs[other](*given)
    start = time.perf_counter()
    totals = jobs[name](*arguments)
    print(json.dumps([time.perf_counter() - start, peak_bytes(), list(map(str, totals))]))
