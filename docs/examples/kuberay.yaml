# A starting point for KubeRay 1.6, checked against its documentation and source but never run.
# The image must hold raysca, and rayVersion must be the image's.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: raysca
spec:
  entrypoint: python -m raysca +experiment=cec2017 out=/results/cec2017 workers=32
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    # KubeRay then makes a token, gives it to every pod and to the submitter, and sends it with its own requests.
    authOptions: {mode: token}
    headGroupSpec:
      rayStartParams: {num-cpus: "0", disable-usage-stats: "true"}
      template:
        spec:
          containers:
            - name: head
              image: YOUR_IMAGE
              resources: {requests: {cpu: "2", memory: 4Gi}}
              volumeMounts: [{name: results, mountPath: /results}]
          volumes: [{name: results, persistentVolumeClaim: {claimName: YOUR_CLAIM}}]
    workerGroupSpecs:
      - groupName: workers
        replicas: 4
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: YOUR_IMAGE
                resources: {limits: {cpu: "8", memory: 8Gi}}
