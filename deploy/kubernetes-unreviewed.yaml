# In place of kubernetes.yaml: a CronJob publishes updates with no pull request. See docs/guides/hosting.md.
# On OpenShift, delete both fsGroup settings.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: pegboard
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 20Gi }
---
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
    spec:
      automountServiceAccountToken: false
      securityContext:
        { runAsNonRoot: true, fsGroup: 1000, seccompProfile: { type: RuntimeDefault } }
      terminationGracePeriodSeconds: 30
      initContainers:
        - name: wait-for-first-build
          image: registry.example.com/pegboard:0.1.0
          command: [sh, -c, 'until [ -f /data/out/pegboard-manifest.json ]; do sleep 5; done']
          securityContext: &confined
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts: &read-only
            - { name: data, mountPath: /data, readOnly: true }
      containers:
        - name: serve
          image: registry.example.com/pegboard:0.1.0
          command: [pegboard, serve, /data/out, --host, 0.0.0.0]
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
          securityContext: *confined
          volumeMounts: *read-only
      volumes:
        - name: data
          persistentVolumeClaim: { claimName: pegboard }
---
apiVersion: v1
kind: Service
metadata:
  name: pegboard
spec:
  selector: { app: pegboard }
  ports:
    - { name: http, port: 80, targetPort: http }
    - { name: metrics, port: 9464, targetPort: metrics }
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: pegboard-refresh
spec:
  schedule: 17 3 * * *
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 0
      template:
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          securityContext:
            { runAsNonRoot: true, fsGroup: 1000, seccompProfile: { type: RuntimeDefault } }
          containers:
            - name: refresh
              image: registry.example.com/pegboard:0.1.0
              command:
                - sh
                - -ec
                - |
                  # Entries come from the image. Its lock only starts the one on the volume.
                  mkdir -p /data/registry
                  find /data/registry -mindepth 1 -maxdepth 1 ! -name lock -exec rm -rf {} +
                  cp -Rn /registry/. /data/registry/
                  # A source that fails marks the job as failed, but the rest is still published.
                  pegboard refresh /data/registry || status=$?
                  pegboard build /data/registry --out /data/out
                  pegboard cache --prune /data/registry
                  exit "${status:-0}"
              env:
                - { name: PEGBOARD_CACHE, value: /data/cache }
              envFrom:
                # GITHUB_TOKEN, OPENVSX_TOKEN, HTTPS_PROXY and the like.
                - secretRef: { name: pegboard, optional: true }
              resources:
                requests: { cpu: 500m, memory: 256Mi }
                limits: { memory: 2Gi }
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: data, mountPath: /data }
          volumes:
            - name: data
              persistentVolumeClaim: { claimName: pegboard }
