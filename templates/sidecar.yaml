apiVersion: v2
# These three must match the names of the folders.
publisher: '__PUBLISHER__'
name: '__NAME__'
version: '__VERSION__'
# For an extension that runs in this container, write "VS Code extension" and list it below.
type: Che Plugin
displayName: '__NAME__'
description: Runs __NAME__ beside the editor.
# Editor, Debugger, Formatter, Language, Linter, Snippet, Theme or Other.
category: Other
spec:
  # extensions:
  #   - https://example.com/__NAME__.vsix
  containers:
    - name: '__CONTAINER__'
      # Your image. Prefer a tag that never moves.
      image: '__IMAGE__'
      memoryLimit: 512Mi
      # Whether the container sees /projects.
      mountSources: true
      # ports:
      #   - exposedPort: 8080
  # A service that the workspace can reach. Its port must be among the container's.
  # endpoints:
  #   - { name: web, targetPort: 8080, public: true, attributes: { protocol: http } }
