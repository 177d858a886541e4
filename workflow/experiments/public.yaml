# yaml-language-server: $schema=config.schema.json
# The public suites, beside the published FHCP results. It downloads the graphs: see docs/suites.md.
suites:
  # Every 16th graph. Without the pattern it is all 1,001, which takes hours.
  - {suite: fhcp, pattern: 15-1001/16}
  - tsplib-hcp
  - networks

solvers:
  - amp76
  - amp87
  - {solver: best, label: best, options: {until: budget}}
  - exact

limits: {seconds: 60}
reference: {lp_max_n: 0}
batches: 8
