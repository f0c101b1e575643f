# mlflow.db in the current folder, whatever MLFLOW_TRACKING_URI says.
enabled: true
uri: sqlite:///mlflow.db
