"""Prints the table of docs/performance.md."""

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

import click

from tests.benchmarks import cold, fitting, morning, scaling, three_charges
from tests.benchmarks.measuring import Bench

# Each takes a Bench, and gives rows.
PARTS = {
    "charges": three_charges.measure,
    "replay": scaling.long_replay,
    "days": scaling.more_days,
    "members": scaling.more_members,
    "positions": scaling.more_positions,
    "morning": morning.measure,
    "fitting": fitting.measure,
    "cold": cold.measure,
}


def machine():
    listed = re.search(r"model name\s*: (.*)", info.read_text()) if (info := Path("/proc/cpuinfo")).exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    hardware = f"{os.cpu_count()} cores ({listed[1] if listed else platform.machine()}) and {memory:.0f} GiB"
    software = f"Python {platform.python_version()}, Polars {version('polars')} and NumPy {version('numpy')}"
    return f"{hardware}, under {platform.system()}, with {software}"


def located(python):
    """Links are not followed, since that would lead out of the environment."""
    if not (found := shutil.which(python)):
        raise click.UsageError(f"{python} is not a program. Give an environment's bin/python.")
    return os.path.abspath(found)


@click.command(help=f"PARTS are any of {', '.join(PARTS)}. The default is all.")
@click.argument("parts", nargs=-1, type=click.Choice(PARTS), metavar="[PARTS]...")
@click.option("--rivals", default=sys.executable, metavar="PYTHON", help="One that has zen-engine and OpenFisca-Core.")
@click.option("--release", metavar="PYTHON", help="One that has release 452b3f5.")
@click.option("--scale", default=1, type=click.IntRange(1, 100), help="Divide the sizes by this, for a quick look.")
def main(parts, rivals, release, scale):
    start, release, rivals = time.monotonic(), release and located(release), located(rivals)
    if release and subprocess.run([release, "-I", "-c", "import rulebook"], capture_output=True).returncode:
        release = None
    # Without it, a cold start would compile every module again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    click.echo("| work | measured | result | target | met |\n|---|---|---|---|---|")
    for part in parts or PARTS:
        with tempfile.TemporaryDirectory() as folder:
            for row in PARTS[part](Bench(Path(folder), scale, release, rivals)):
                click.echo(row)
    click.echo(f"\nMeasured on {machine()}. The run took {(time.monotonic() - start) / 60:.1f} minutes.")


if __name__ == "__main__":
    main()
