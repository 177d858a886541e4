# yaml-language-server: $schema=config.schema.json
# A quick check of the whole workflow, with numbers that the tests assert.
families:
  - {family: gnp, parameters: {n: [20, 60], degree: [2, 4]}, seeds: 2}
  - {family: planted-cycles, parameters: {n: 60}, seeds: 2}
  - {family: tight-amp76, parameters: {n: 120}}
  - {family: tight-amp87, parameters: {n: 128}}
  - {family: tight-py76, parameters: {n: 120}}
  - {family: tight-py119, parameters: {n: 126}}

solvers:
  - amp76
  - amp87
  - py76
  - py119
  - cpsat
  - sat
  - exact
  - {solver: amp76, label: amp76-planted, options: {start: planted}, families: tight-amp76}
  - {solver: amp87, label: amp87-planted, options: {start: planted}, families: tight-amp87}
  - {solver: py76, label: py76-planted, options: {start: planted}, families: tight-py76}
  - {solver: py119, label: py119-planted, options: {start: planted}, families: tight-py119}

limits: {seconds: 20}
batches: 2
