# yaml-language-server: $schema=workflow/experiments/config.schema.json
# The default experiment: `make` runs it and writes results/default/report.html.
# Edit it and run again at any time: only what is new gets run. docs/experiments.md has every key.

# Each combination of the parameter values, for each seed. See `tsp12 families`.
families:
  # From below the Hamiltonicity threshold, near degree ln n + ln ln n, to dense.
  - {family: gnp, parameters: {n: [30, 100], degree: [2, 3, 5, 8, 20]}}
  - {family: regular, parameters: {n: [30, 100], degree: [3, 4]}}
  - {family: geometric, parameters: {n: [30, 100], degree: [3, 5, 8]}}
  - {family: planted-tour, parameters: {n: [30, 100, 300, 1000], degree: [2.5, 4]}}
  - {family: planted-cycles, parameters: {n: [30, 100, 300, 1000], degree: [3, 4]}}

  # A few larger ones, for the running times.
  - {family: gnp, parameters: {n: [300, 1000, 3000], degree: [2, 3, 8]}, seeds: 2}
  - {family: regular, parameters: {n: [300, 1000, 3000], degree: 3}, seeds: 2}
  - {family: geometric, parameters: {n: [300, 1000], degree: [3, 5]}, seeds: 2}

  # The worst ring that we know for each solver. These hurt it as it really runs.
  - family: ring
    parameters:
      n: 1200
      against: [amp76, amp87, py76, py119, bk87, christofides, greedy, 2opt, 3opt, 3opt++]
    seeds: 4
  - {family: ring, parameters: {n: 1200, against: best}, seeds: 1} # hard for `exact` too

  # Each of these plants the free choices that hurt the solver that it is named for.
  - {family: tight-amp76, parameters: &sizes {n: [72, 1200]}, seeds: 2}
  - {family: tight-amp87, parameters: *sizes, seeds: 2}
  - {family: tight-py76, parameters: *sizes, seeds: 2}
  - {family: tight-py119, parameters: *sizes, seeds: 2}
  - {family: pendant-squares, parameters: *sizes, seeds: 2} # holds amp87 to 8/7

  # Where the exact solvers give up, and where the subtour LP is weakest.
  - {family: planted-xor, parameters: {n: [180, 450, 1080]}, seeds: 2}
  - {family: subtour-gap, parameters: {n: [18, 45, 180]}, seeds: 2}

# Instances of your own:
# files:
#   - graphs/*.hcp

# See `tsp12 solvers`.
solvers:
  - amp76
  - amp87
  - py76
  - py119
  - bk87
  - christofides
  - greedy
  - 2opt
  - 3opt
  - 3opt++
  - {solver: best, label: best, options: {until: budget}} # a set amount of work, so reproducible
  - exact
  # On their own, these two spend most of their time on the larger instances.
  - {solver: cpsat, max_n: 300, limits: {seconds: 2}}
  - {solver: sat, max_n: 300, limits: {seconds: 2}}
  - {solver: amp76, label: amp76-planted, options: {start: planted}, families: tight-amp76}
  - solver: amp87
    label: amp87-planted
    options: {start: planted}
    families: [tight-amp87, pendant-squares]
  - {solver: py76, label: py76-planted, options: {start: planted}, families: tight-py76}
  - {solver: py119, label: py119-planted, options: {start: planted}, families: tight-py119}

instance_seeds: 6 # instances for each combination, in a family without `seeds`
solver_seeds: 1 # runs of each solver on each instance

# For each run. One that breaks a limit becomes a row with status timeout or memory.
limits:
  seconds: 10
  memory_mb: 4000
  threads: 1

# `exact` supplies the optimum, and the subtour LP a bound and the integrality gap.
reference:
  lp_max_n: 300

# The runs are shared among this many Snakemake jobs. With more cores, raise it.
batches: 4
