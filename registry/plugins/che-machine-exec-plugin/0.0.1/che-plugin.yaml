containers:
  - name: che-machine-exec
    image: eclipse/che-machine-exec
    ports: [{ exposedPort: 4444 }]
endpoints:
  - name: che-machine-exec
    targetPort: 4444
    public: true
    attributes: { type: terminal, protocol: ws, discoverable: false }
