# yaml-language-server: $schema=config.schema.json
# What each ingredient buys. The report sets each variant against the solver that it varies.
families:
  # Random graphs hardly have short cycles, so they show the effect of joining and polishing.
  - {family: gnp, parameters: {n: [60, 300], degree: [3, 5]}}
  - {family: regular, parameters: {n: [60, 300], degree: 3}}
  # These have many, which is where half-edges, flips and the stars matter.
  - {family: geometric, parameters: {n: 60, degree: [4, 6]}}
  - {family: truncated-cubic, parameters: {n: [60, 300]}}
  - {family: planted-cycles, parameters: {n: &sizes [12, 24, 60, 300]}}
  - {family: square-chain, parameters: {n: *sizes, opposite: [false, true]}}
  - {family: cycle-web, parameters: {n: *sizes}}
  - {family: tight-amp76, parameters: {n: [60, 300]}}
  - {family: tight-amp87, parameters: {n: [64, 304]}}

solvers:
  - amp76
  - {solver: amp76, label: amp76-random, options: {ties: random}, seeds: 5}
  - {solver: amp76, label: amp76-stars, options: {finish: stars}}
  - {solver: amp76, label: amp76-join, options: {join: edges}}
  - {solver: amp76, label: amp76-component, options: {choose: component}}
  - {solver: amp76, label: amp76-polish, options: {polish: true}}
  # An ablation claims no guarantee, and never turns to the stars.
  - {solver: amp76, label: amp76-no-stars, options: {repair: false}}
  - {solver: amp76, label: amp76-no-flips, options: {flips: false}}
  - {solver: amp76, label: amp76-no-halves, options: {half_edges: false}}

  - amp87
  - {solver: amp87, label: amp87-random, options: {ties: random}, seeds: 5}
  - {solver: amp87, label: amp87-stars, options: {finish: stars}}
  - {solver: amp87, label: amp87-join, options: {join: edges}}
  - {solver: amp87, label: amp87-component, options: {choose: component}}
  - {solver: amp87, label: amp87-polish, options: {polish: true}}
  - {solver: amp87, label: amp87-no-stars, options: {repair: false}}
  - {solver: amp87, label: amp87-no-flips, options: {flips: false}}
  - {solver: amp87, label: amp87-no-halves, options: {half_edges: false}}

  # From planted starts, on the instances that plant one.
  - {solver: amp76, label: amp76-planted, options: {start: planted}}
  - {solver: amp76, label: amp76-planted-stars, options: {start: planted, finish: stars}}
  - {solver: amp76, label: amp76-planted-no-flips, options: {start: planted, flips: false}}
  - {solver: amp87, label: amp87-planted, options: {start: planted}}
  - {solver: amp87, label: amp87-planted-stars, options: {start: planted, finish: stars}}
  - {solver: amp87, label: amp87-planted-no-flips, options: {start: planted, flips: false}}

instance_seeds: 20
limits: {seconds: 10}
reference: {seconds: 5, lp_max_n: 0}
batches: 4

report:
  # The first pattern that matches counts, and a baseline has the same start as its variant.
  baseline:
    amp76-planted-*: amp76-planted
    amp87-planted-*: amp87-planted
    amp76-*: amp76
    amp87-*: amp87
  solvers: [amp76, amp76-join, amp76-polish, amp87, amp87-join, amp87-polish]
  tables:
    ingredients:
      value: [difference, slowdown]
      rows: options
      columns: algorithm
      bold: none
      title: What each ingredient buys
