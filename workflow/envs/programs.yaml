# Used only with --software-deployment-method conda. tsp12 itself always runs in the Python that
# runs Snakemake. Add here the programs that your `command` solvers call.
channels:
  - conda-forge
dependencies:
  - python>=3.11
