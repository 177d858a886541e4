name: released
families:
  - {family: gnp, parameters: {n: [12, 20], degree: 3}}
  - {family: tight-amp76, parameters: {n: 12}, seeds: 1}
  - {family: directed-gnp, parameters: {n: 12, degree: 2}}
solvers:
  - amp76
  - amp87
  - greedy
  - pez43
  - {solver: amp76, label: amp76-planted, options: {start: planted}, families: tight-amp76}
  - {solver: amp76, label: stars, options: {finish: stars}}
files: [squares.g6]
instance_seeds: 2
limits: {seconds: 10}
reference: {lp_max_n: 20}
batches: 1
