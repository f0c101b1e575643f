# Every key with its default. A test holds these equal to the schema in raysca/study/settings.py.
defaults:
  - _self_
  # Presets, chosen like islands=ring. An experiment (+experiment=NAME) goes on top, and then the command line.
  - constraints: null
  - islands: null
  - ray: null
  - tracking: null

name: study       # names the folder and the MLflow experiment; an experiment gives its own
algorithms: null  # names, all, or .py files; algorithms.sca.a=1.5 sets a parameter
problems: null    # suites (cec2017), members (cec2017/f5), ranges (cec2017/f3-f10) or task files
dims: null        # a number or a list; null is 10 for CEC and 30 for the classical functions
runs: 10          # repetitions
seed: 1           # of the study
budget: null      # evaluations per run: 100000, 1e5 or 10000D; null is 10000D
iterations: null  # generations, in place of budget
population: null  # for all algorithms; null leaves each its own

stop:            # before the budget is spent
  target: null   # an error where the problem has a known optimum, else a value
  seconds: null  # of computing time per run
  stall: null    # evaluations in a row without a better point

constraints:
  policy: feasibility  # or death, static, multiplicative
  tolerance: 0.0       # by how much a constraint may exceed 0
  coefficient: null    # the weight of a penalty; null is 1e6 for static and 1000 for multiplicative

islands:
  count: 1        # populations of a run
  topology: ring  # or full, random
  interval: 20    # generations between migrations
  migrants: 1     # members that an island sends

out: null         # the study's folder; null is hydra.run.dir or hydra.sweep.dir, else results/<name>
workers: null     # actors; null is one per CPU, and 0 runs without Ray
evaluators: 0     # actors that share each batch of an expensive objective
timeout: null     # seconds that one evaluation may take
on_error: raise   # or worst: a failed evaluation counts as the worst value, and the run goes on
retries: 2        # further tries of a run whose process crashed
checkpoint: 60.0  # seconds between the checkpoints of a long run
report: true      # false skips the report
baseline: null    # the algorithm that the others are tested against

ray:
  address: null  # host:port or auto; null is RAY_ADDRESS, else a private Ray
  wait: 600.0    # seconds to wait while a cluster has no CPU to give

tracking:
  enabled: true     # log to MLflow
  uri: null         # a server or a database; null is MLFLOW_TRACKING_URI, else mlflow.db here
  experiment: null  # the MLflow experiment; null is the study's name
