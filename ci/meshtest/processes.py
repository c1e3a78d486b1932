"""Child processes that must stay alive. They end with the test's PID namespace."""

import subprocess
from pathlib import Path

# ci/mesh mounts a private file system here.
FOLDER = Path("/run")

Process = subprocess.Popen[bytes]


class Processes:
    def __init__(self) -> None:
        self.running: dict[str, Process] = {}

    def start(self, name: str, *command: str | Path, output: Path | None = None) -> None:
        with (FOLDER / f"{name}.log").open("ab") as log:
            out = output.open("wb") if output else log
            with out:
                self.running[name] = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=out, stderr=log
                )

    def write(self, name: str, text: str) -> None:
        self.check()
        pipe = self.running[name].stdin
        assert pipe
        pipe.write(text.encode())
        pipe.flush()

    def kill(self, name: str) -> None:
        process = self.running.pop(name)
        process.kill()
        process.wait()

    def kill_all(self) -> None:
        for name in list(self.running):
            self.kill(name)

    def check(self) -> None:
        for name, process in self.running.items():
            if process.poll() is not None:
                raise ChildProcessError(f"{name} ended with status {process.returncode}")


def print_logs() -> None:
    for log in sorted(FOLDER.glob("*.log")):
        for line in log.read_text(errors="replace").splitlines()[-5:]:
            print(f"{log.stem}: {line}")
