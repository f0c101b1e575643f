name: study
algorithms:
- de:
    name: de
    population: 6
    f: 0.5
    cr: 0.9
- walk:
    name: /tmp/project/walk.py
    population: 6
problems:
- /tmp/project/task.py
- classical/f16
- engineering/spring
dims: []
runs: 2
seed: 1
budget: 18
iterations: null
population: 6
constraints:
  policy: death
  tolerance: 0.0
  coefficient: null
islands:
  count: 1
  topology: ring
  interval: 20
  migrants: 1
out: study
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
