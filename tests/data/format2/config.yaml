name: study
algorithms:
- walk:
    name: user_files/eb9d53422d52/walk.py
    population: 8
- mtv_sca_islands:
    name: mtv_sca_islands
    population: 8
    a: 2.0
    interval: 20
    share: 0.5
    chebyshev: 0.7
    sinusoidal: 0.7
    shuffle_mask: true
    snapshot: 0.0
problems:
- user_files/05c431192437/task.py
- classical/f16
dims: []
runs: 1
seed: 1
budget: 24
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
out: format2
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
