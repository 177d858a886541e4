# yaml-language-server: $schema=config.schema.json
# Every solver on every undirected family, with few seeds. For a paper, raise instance_seeds and the limits.
families:
  - {family: gnp, parameters: {n: &sizes [50, 200, 1000], degree: [2, 3, 5, 10]}}
  - {family: regular, parameters: {n: *sizes, degree: [3, 4]}}
  - {family: geometric, parameters: {n: [50, 200], degree: [3, 6]}}
  - {family: planted-tour, parameters: {n: *sizes}}
  - {family: planted-cycles, parameters: {n: *sizes}}
  - {family: square-chain, parameters: {n: *sizes}}
  - {family: cycle-web, parameters: {n: *sizes}}
  - {family: cactus, parameters: {n: *sizes}}
  - {family: truncated-cubic, parameters: {n: *sizes}}
  - {family: line-graph, parameters: {n: *sizes}}
  - {family: bipartite, parameters: {n: *sizes}}
  - {family: tree, parameters: {n: *sizes}}
  - {family: generalised-petersen, parameters: {n: [22, 46]}, seeds: 1}
  - {family: flower-snark, parameters: {n: [20, 44]}, seeds: 1}
  - family: named
    parameters: {name: [lp-gap, weak-bound, petersen, herschel, tietze, coxeter, tutte]}
    seeds: 1
  - {family: tight-amp76, parameters: &tight {n: [72, 1200]}, seeds: 1}
  - {family: tight-amp87, parameters: *tight, seeds: 1}
  - {family: pendant-squares, parameters: *tight, seeds: 1}
  - {family: tight-py76, parameters: *tight, seeds: 1}
  - {family: tight-py119, parameters: *tight, seeds: 1}
  - {family: tight-2opt, parameters: *tight, seeds: 1}
  - {family: tight-3opt, parameters: *tight, seeds: 1}
  - {family: tight-3opt++, parameters: *tight, seeds: 1}
  - family: ring
    parameters:
      n: 1200
      against: [amp76, amp87, py76, py119, bk87, best, christofides, greedy, 2opt, 3opt, 3opt++]
    seeds: 1
  - {family: planted-xor, parameters: {n: [180, 450]}, seeds: 1}
  - {family: subtour-gap, parameters: {n: [45, 180]}, seeds: 1}
  # Searches for each solver's worst case, and plants its start.
  - {family: hunt, parameters: {solver: [amp76, amp87, 2opt], n: 12, steps: 3000}, seeds: 1}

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
  - {solver: best, label: best, options: {until: budget}}
  - exact
  - {solver: cpsat, max_n: 210, limits: {seconds: 1}}
  - {solver: sat, max_n: 210, limits: {seconds: 1}}
  # These two are skipped unless the extra `peers` is installed.
  - {solver: lkh, max_n: 210}
  - {solver: fasttsp, label: fasttsp, options: {seconds: 0.2}}
  - {solver: amp76, label: amp76-planted, options: &planted {start: planted}}
  - {solver: amp87, label: amp87-planted, options: *planted}
  - {solver: py76, label: py76-planted, options: *planted}
  - {solver: py119, label: py119-planted, options: *planted}
  - {solver: 2opt, label: 2opt-planted, options: *planted}
  - {solver: 3opt, label: 3opt-planted, options: *planted}
  - {solver: 3opt++, label: 3opt++-planted, options: *planted}

instance_seeds: 3
limits: {seconds: 5}
reference: {lp_max_n: 100}
batches: 4
