# yaml-language-server: $schema=config.schema.json
# Running time against n, for the fitted exponents. Ratios here are mostly to a bound.
families:
  - family: gnp
    parameters: {n: &sizes [1000, 3000, 10000, 30000, 100000, 300000], degree: 5}
  - family: regular
    parameters: {n: *sizes, degree: 3}
  - family: planted-cycles
    parameters: {n: *sizes}
  - family: tight-amp76
    parameters: {n: *sizes}

solvers: [amp76, amp87, py76, py119, christofides, greedy]

instance_seeds: 3
limits: {seconds: 60}
reference: {max_n: 1000, lp_max_n: 0, seconds: 5}
batches: 4
