name: study
algorithms:
- de:
    name: de
    population: 8
    f: 0.5
    cr: 0.9
problems:
- classical/f16
dims: []
runs: 2
seed: 1
budget: 800
iterations: null
population: 8
constraints:
  policy: feasibility
  tolerance: 0.0
  coefficient: null
islands:
  count: 1
  topology: ring
  interval: 20
  migrants: 1
out: format1_solved
workers: 0
evaluators: 0
timeout: null
retries: 2
checkpoint: 60.0
report: false
baseline: null
ray:
  address: null
  wait: 600.0
tracking:
  enabled: false
  uri: null
  experiment: null
