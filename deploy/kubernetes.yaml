# Two replicas serve the reviewed output in an image from deploy/Dockerfile. See docs/guides/hosting.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pegboard
spec:
  replicas: 2
  selector:
    matchLabels: { app: pegboard }
  template:
    metadata:
      labels: { app: pegboard }
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '9464' }
    spec:
      automountServiceAccountToken: false
      # No user or group is named, because OpenShift assigns its own.
      securityContext: { runAsNonRoot: true, seccompProfile: { type: RuntimeDefault } }
      terminationGracePeriodSeconds: 30
      containers:
        - name: serve
          image: registry.example.com/my-registry:1
          command: [pegboard, serve, /out, --host, 0.0.0.0]
          args: [--metrics-port, '9464', --log, json, --trust-proxy]
          ports:
            - { name: http, containerPort: 8080 }
            - { name: metrics, containerPort: 9464 }
          readinessProbe:
            httpGet: { path: /healthz, port: http }
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            initialDelaySeconds: 20
            timeoutSeconds: 5
          lifecycle:
            # The Service stops sending requests only a moment after the pod is told to end.
            preStop:
              exec: { command: [sleep, '5'] }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
            limits: { memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: pegboard
  labels: { app: pegboard }
spec:
  selector: { app: pegboard }
  ports:
    - { name: http, port: 80, targetPort: http }
    - { name: metrics, port: 9464, targetPort: metrics }
