#!/usr/bin/env bash
# Installs tsp12 outside the checkout, and runs an experiment to its report in an empty folder.
#
#   tests/workflow/check_wheel.sh        from a wheel built here
#   tests/workflow/check_wheel.sh git    from this repository's HEAD, by its file:// URL
#
# The new environment borrows the dependencies of .venv, but not its tsp12.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
purelib='import sysconfig; print(sysconfig.get_path("purelib"))'

"$root/.venv/bin/python" -m venv --without-pip "$work/venv"
bin="$work/venv/bin"
# Python does not read the .pth files of a folder added this way, so the editable install is unseen.
"$root/.venv/bin/python" -c "$purelib" >"$("$bin/python" -c "$purelib")/borrowed.pth"
install() { "$bin/python" -m pip install --quiet --no-deps --ignore-installed "$@"; }

if [ "${1:-wheel}" = git ]; then
    install "git+file://$root"
else
    # From a copy, since setuptools would pack whatever an earlier build left in build/.
    mkdir "$work/source"
    git -C "$root" ls-files -z --cached --others --exclude-standard |
        tar -C "$root" --null --ignore-failed-read -T - -cf - | tar -C "$work/source" -xf -
    "$bin/python" -m pip wheel --quiet --no-deps --wheel-dir "$work" "$work/source"
    install "$work"/tsp12-*.whl
fi
cp -r "$root/examples/plugin" "$work/plugin"
install "$work/plugin"

mkdir "$work/my experiment"
cd "$work/my experiment"
"$bin/tsp12" init
"$bin/tsp12" run --cores 2 --quiet rules
"$bin/tsp12" run --cores 2 --quiet rules --configfile "$work/plugin/config.yaml" --until check

"$bin/python" - <<'PYTHON'
import sys
from pathlib import Path

import tsp12
from tsp12.analysis.sheets import read_csv

package = Path(tsp12.__file__).parent
assert package.is_relative_to(sys.prefix), f"{package} is not the installed copy"
assert (package / "py.typed").exists()
assert (package / "workflow/profiles/slurm/config.yaml").exists()
runs = read_csv("results/default/runs.csv")
assert len(runs) == 13 * 3 + 1 and set(runs.status) == {"ok"}, runs.status.value_counts()
assert runs.ratio.notna().all() and 1.15 <= runs.ratio.max() <= 7 / 6
assert "amp76-planted" in Path("results/default/report.html").read_text()
assert read_csv("results/plugin/runs.csv").optimum.tolist() == [16, 16, 26, 26]
print(f"The installed tsp12 ran {len(runs)} runs to a report.")
PYTHON
