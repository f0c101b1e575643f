# @package _global_
# The competition winners that raysca implements, each against the results that its authors submitted.
problems: [cec2018]
budget: 10000D
runs: 51
algorithms: [jso, lshade_spacma, lshade_cnepsin]
parts:
  cec2017_d10: {dims: 10}
  cec2017_d30: {dims: 30}
  cec2024: {algorithms: [lsrtde], dims: 30, runs: 25}
