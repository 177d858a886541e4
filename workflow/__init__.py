"""The Snakemake workflow, shipped as package data."""
