# Hotsearch is in no registry: build the Dockerfile, and push the image to yours.
image: hotsearch:0.3.0
imagePullSecrets: []

# The config file, with any option of `serve`. Redis is needed: name it here, or in the secret if its URL has a password.
config:
  timezone: UTC

# A Secret of yours, and those of its keys to use. Each key is named after an option, such as token, redis or
# kafka-password, and is read from a file.
secret:
  name: ''
  keys: []

# For an archive or a history in a folder, which every pod must share.
volumes: []
volumeMounts: []
serviceAccountName: ''

# Reads Kafka, and takes /events and /collect. Send those two paths to its Service.
ingest:
  replicas: 1
  resources:
    requests: { cpu: '1', memory: 1536Mi }

# Answers all other requests.
api:
  replicas: 2
  resources:
    requests: { cpu: 500m, memory: 1Gi }
