# The server that MLFLOW_TRACKING_URI names. Without that variable, the study is refused.
enabled: true
uri: ${oc.env:MLFLOW_TRACKING_URI}
