schemaVersion: 2.2.2
metadata:
  # The name, and the publisher and version below, must match the names of the folders.
  name: '__NAME__'
  displayName: '__NAME__'
  description: Opens a workspace in __NAME__.
  attributes:
    publisher: '__PUBLISHER__'
    version: '__VERSION__'
components:
  - name: '__CONTAINER__'
    container:
      # Your image. Prefer a tag that never moves.
      image: '__IMAGE__'
      memoryLimit: 1Gi
      mountSources: true
      endpoints:
        # Che opens the endpoint whose type is "main". Give it the port that the editor listens on.
        - name: ide
          targetPort: 3100
          exposure: public
          protocol: https
          attributes: { type: main, cookiesAuthEnabled: true, discoverable: false }
