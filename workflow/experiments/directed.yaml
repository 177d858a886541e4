# yaml-language-server: $schema=config.schema.json
# The directed problem: paluch54, pez43 and their baselines against exact optima. See docs/directed.md.
families:
  # From far below the Hamiltonicity threshold, near degree ln n, to above it.
  - family: directed-gnp
    parameters: {n: [30, 100, 300, 1000], degree: [1.5, 3, 6]}
  # Arcs in both directions are what the half-edges are for.
  - family: directed-gnp
    label: directed-gnp-two-way
    parameters: {n: [30, 100, 300], degree: [2, 4], two_way: 0.7}
  - family: directed-planted-tour
    parameters: {n: [30, 100, 300, 1000], degree: [2, 3]}

  # Worst cases, which need no planted start.
  - {family: tight-pez43, parameters: {n: [30, 120, 480]}, seeds: 2}
  - {family: ring, parameters: {n: 480, against: [paluch54, pez43, cyclecover]}, seeds: 3}
  # This one does.
  - {family: tight-paluch54, parameters: {n: [32, 120, 480]}, seeds: 2}

# Digraphs of your own:
# files:
#   - {glob: arcs/*.csv, directed: true}

solvers:
  - paluch54
  - {solver: paluch54, label: paluch54-planted, options: {start: planted}, families: tight-paluch54}
  - pez43
  - cyclecover
  - greedy
  - {solver: best, label: best, options: {until: budget}} # a set amount of work, so reproducible
  - exact
  # On their own, these two spend most of their time on the larger instances.
  - {solver: cpsat, max_n: 300, limits: {seconds: 2}}
  - {solver: sat, max_n: 30, limits: {seconds: 2}}

instance_seeds: 5
limits: {seconds: 10}
batches: 2
