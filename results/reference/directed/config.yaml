version: 1
name: directed
families:
- label: directed-gnp-two-way
  family: directed-gnp
  parameters:
    degree:
    - 2
    - 4
    n:
    - 30
    - 100
    - 300
    two_way:
    - 0.7
- family: directed-gnp
  parameters:
    degree:
    - 1.5
    - 3
    - 6
    n:
    - 30
    - 100
    - 300
    - 1000
- family: directed-planted-tour
  parameters:
    degree:
    - 2
    - 3
    n:
    - 30
    - 100
    - 300
    - 1000
- family: ring
  parameters:
    against:
    - cyclecover
    - paluch54
    - pez43
    n:
    - 480
  seeds:
  - 0
  - 1
  - 2
- family: tight-paluch54
  parameters:
    n:
    - 32
    - 120
    - 480
  seeds:
  - 0
  - 1
- family: tight-pez43
  parameters:
    n:
    - 30
    - 120
    - 480
  seeds:
  - 0
  - 1
files: []
suites: []
solvers:
- label: paluch54-planted
  solver: paluch54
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
  - tight-paluch54
- label: best
  solver: best
  takes_digraphs: false
  options:
    until: budget
  grid: {}
  limits:
    seconds: 10.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
- solver: sat
  takes_digraphs: false
  options: {}
  grid: {}
  limits:
    seconds: 2.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
  max_n: 30
- solver: cpsat
  takes_digraphs: false
  options: {}
  grid: {}
  limits:
    seconds: 2.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
  max_n: 300
- solver: cyclecover
  takes_digraphs: false
  options: {}
  grid: {}
  limits:
    seconds: 10.0
    memory_mb: 4000
    threads: 1
    warm_up_seconds: 120.0
- solver: exact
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
- solver: paluch54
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
- 2
- 3
- 4
solver_seeds:
- 0
limits:
  seconds: 10.0
  memory_mb: 4000
  threads: 1
  warm_up_seconds: 120.0
reference:
  lp_max_n: 1000
  proofs: true
batches: 2
