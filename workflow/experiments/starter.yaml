# yaml-language-server: $schema=config.schema.json
# A tsp12 experiment. Run it with `tsp12 run --cores 2`, then open results/default/report.html.
# Edit it and run again at any time: only what is new gets run.

version: 1                  # of this file's format
# name: my-experiment       # the folder under results/

# Generated instances. `tsp12 families` lists the families and their parameters.
families:
  - family: gnp
    parameters:             # each combination of the values listed
      n: [30, 100]
      degree: [2, 4]
    seeds: 3                # instances for each combination: a count, or a list such as [7, 8]
  - family: tight-amp76     # a worst case, which plants the choices that hurt
    parameters: {n: 120}

# Your own instances, in any format that tsp12 reads.
# files:
#   - graphs/*.hcp
#   - {glob: "lists/**/*.g6", label: snarks}
#   - {glob: roads.csv, ignore_weights: true}

# Public benchmarks, which are downloaded on first use. `tsp12 suites` lists them.
# suites:
#   - tsplib-hcp
#   - {suite: fhcp, pattern: 1-20}

# `tsp12 solvers` lists the solvers and their options.
solvers:
  - amp76
  - amp87
  - py76
  - solver: amp76
    label: amp76-planted
    options: {start: planted}
  # - solver: amp76
  #   label: amp76-random
  #   options: {ties: random}
  #   seeds: 5              # runs on each instance
  #   families: [gnp]       # only on these
  #   max_n: 1000           # skip larger instances
  #   limits: {seconds: 5}
  # - solver: amp87
  #   grid: {polish: [false, true]}   # a solver for each combination of the values listed
  # - solver: my_solver.py:solve
  # - label: my-program
  #   command: [./my-program, "{instance}", "{tour}"]

instance_seeds: 1           # for a family without `seeds`
solver_seeds: 1             # for a solver without `seeds`

limits:                     # for each run
  seconds: 10               # null means no limit
  memory_mb: 4000
  threads: 1

reference:                  # `exact` and the subtour LP supply optima and bounds
  seconds: 10
  lp_max_n: 1000

batches: 2                  # Snakemake jobs to share the runs among: at least your number of cores

# What the report shows. Editing it repeats no run.
# report:
#   baseline: amp76         # the others are tested against it
#   solvers: [amp87, amp76] # what the page leads with
#   tables:                 # tables/NAME.csv, .md and .tex
#     table-1: {value: ratio, rows: family, columns: solver}
#   figures:                # figures/NAME.svg, .pdf and .csv
#     by-degree: {value: ratio, x: degree, panels: n}
#     duel: {scatter: [amp87, amp76]}
