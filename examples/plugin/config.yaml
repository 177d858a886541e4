# In this folder: pip install . && tsp12 run --cores 2
name: plugin
families:
  - {family: board, parameters: {side: [4, 5]}}
solvers: [amp76, shuffle]
batches: 1
