"""The language server's CPU time from a keystroke to its findings, on the bundled rules. It needs Linux."""

import os
from pathlib import Path
from statistics import median

from tests.rulebook.interfaces.lsp.editor import Editor
from tests.shared_data import REPOSITORY

FILES = ("baseline.yaml", "amendments/SR-NSCC-2022-015.yaml", "inputs.yaml", "rulebook.yaml")
OVERLAY = "filing: ours\ntitle: Ours\namend:\n  concentration_threshold: {status: assumed, value: 20%}\n"


def cpu_seconds(editor):
    user, system = Path(f"/proc/{editor.process.pid}/stat").read_text().split()[13:15]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def main():
    texts = {path: path.read_text(encoding="utf-8") for path in (REPOSITORY / "rules" / name for name in FILES)}
    with Editor() as editor:
        for path, text in (texts | {REPOSITORY / "overlay.yaml": OVERLAY}).items():
            editor.check(path, text)
            times = []
            for count in range(7):
                before = cpu_seconds(editor)
                editor.check(path, f"{text}# {count}\n")
                times.append(cpu_seconds(editor) - before)
            editor.close(path)
            print(f"{path.name}: median {median(times):.2f} s, longest {max(times):.2f} s")


if __name__ == "__main__":
    main()
