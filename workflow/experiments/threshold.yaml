# yaml-language-server: $schema=config.schema.json
# A random graph turns Hamiltonian as its mean degree crosses ln n + ln ln n, which is 6.1 for
# n = 100 and 8.8 for n = 1,000. What does that do to the solvers?
families:
  - {family: gnp, parameters: {n: 100, degree: [2, 3, 4, 5, 6, 7, 8, 9, 10, 12]}}
  - {family: gnp, parameters: {n: 1000, degree: [4, 5, 6, 7, 8, 9, 10, 11, 12, 14]}}
instance_seeds: 30

solvers: [amp76, amp87, py76, greedy, 3opt]

limits: {seconds: 10}
reference: {lp_max_n: 0}
batches: 2

report:
  solvers: [amp76, amp87, py76, greedy, 3opt]
  tables:
    threshold: {value: [hamiltonian, optimum_per_vertex], rows: degree, panels: n}
  figures:
    threshold-hamiltonian: {value: hamiltonian, x: above_threshold, panels: n}
    threshold-ratio: {value: ratio, x: above_threshold, panels: n}
