version: 1
name: released
families:
- family: directed-gnp
  parameters:
    degree:
    - 2
    n:
    - 12
- family: gnp
  parameters:
    degree:
    - 3
    n:
    - 12
    - 20
- family: tight-amp76
  parameters:
    n:
    - 12
  seeds:
  - 0
files:
- glob: squares.g6
  ignore_weights: false
  directed: false
suites: []
solvers:
- label: amp76-planted
  solver: amp76
  takes_digraphs: false
  options:
    start: planted
  grid: {}
  limits:
    seconds: 10.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
  families:
  - tight-amp76
- label: stars
  solver: amp76
  takes_digraphs: false
  options:
    finish: stars
  grid: {}
  limits:
    seconds: 10.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
- solver: amp76
  takes_digraphs: false
  options: {}
  grid: {}
  limits:
    seconds: 10.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
- solver: amp87
  takes_digraphs: false
  options: {}
  grid: {}
  limits:
    seconds: 10.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
- solver: greedy
  takes_digraphs: false
  options: {}
  grid: {}
  limits:
    seconds: 10.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
- solver: pez43
  takes_digraphs: false
  options: {}
  grid: {}
  limits:
    seconds: 10.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
instance_seeds:
- 0
- 1
solver_seeds:
- 0
limits:
  seconds: 10.0
  memory_mb: 4000
  threads: 1
  warm_up_seconds: 120.0
reference:
  lp_max_n: 20
  proofs: true
batches: 1
