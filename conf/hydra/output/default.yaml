# @package hydra
# Takes the place of Hydra's own, which would put every call in a new folder under outputs/.
run:
  dir: ???  # results/<name>
sweep:
  dir: ???  # results/<name>
  subdir: ???  # the swept values, such as seed=2
