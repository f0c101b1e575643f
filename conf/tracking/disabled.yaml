# No MLflow. `raysca sync` can log the study later.
enabled: false
