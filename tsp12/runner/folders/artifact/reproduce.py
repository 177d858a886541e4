"""Runs each experiment again, and compares its runs and tables with the published ones."""

import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def installed() -> Path:
    """The Python of an environment in .venv that has the pinned versions."""
    python, done = HERE / ".venv" / "bin" / "python", HERE / ".venv" / "installed"
    if not done.exists():
        print("Installing into .venv", flush=True)
        wheels = sorted(HERE.glob("wheels/*.whl"))
        install = ["pip", "install", "--quiet", "--no-deps", "-r", str(HERE / "requirements.txt")]
        subprocess.run([sys.executable, "-m", "venv", "--clear", HERE / ".venv"], check=True)
        subprocess.run([python, "-m", *install, *wheels], check=True)
        done.touch()
    return python


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cores", default="all")
    parser.add_argument("--no-install", action="store_true", help="use this Python's own tsp12")
    flags, manifest = parser.parse_args(), json.loads((HERE / "artifact.json").read_text())
    try:
        python = sys.executable if flags.no_install else installed()
    except subprocess.CalledProcessError:
        sys.exit("The installation failed. README.md says which Python it needs.")
    for name in manifest["executables"]:  # Not every unzip keeps this.
        (HERE / name).chmod(0o755)
    work = HERE / manifest["folder"]

    def succeeds(*words: str | Path) -> bool:
        print("\n$ tsp12", *words, flush=True)
        command = [python, "-P", "-m", "tsp12", *words]
        return subprocess.run(command, cwd=work, check=False).returncode == 0

    failed = []
    for experiment in manifest["experiments"]:
        fresh, published = (x / experiment["name"] for x in (work / "results", HERE / "published"))
        ran = succeeds("run", "--configfile", experiment["config"], "--cores", flags.cores)
        for file in experiment["left_out"]:
            if (fresh / file).exists():
                (published / file).parent.mkdir(exist_ok=True)
                shutil.copyfile(fresh / file, published / file)
        verified = succeeds("verify", published)
        if not (ran and succeeds("compare", fresh, published, "--tables") and verified):
            failed.append(experiment["name"])
    print(f"\nNot reproduced: {', '.join(failed)}" if failed else "\nAll is reproduced.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
