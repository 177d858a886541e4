"""The Snakemake workflow, shipped as package data."""

from pathlib import Path

#: For `module` or `include` in a Snakefile of one's own.
SNAKEFILE = str(Path(__file__).with_name("Snakefile"))
