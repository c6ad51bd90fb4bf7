apiVersion: v2
publisher: cdr
name: code-server
version: '2.1650-vsc1.39.2'
type: Che Editor
displayName: code-server
title: VS Code in a browser tab
description: Serves the VS Code workbench from the workspace, and keeps your settings on a volume between starts.
category: Editor
icon: https://raw.githubusercontent.com/sr229/discord-open-source/master/logos/code-server.svg
repository: https://github.com/cdr/code-server
firstPublicationDate: '2019-09-08'
spec:
  containers:
    - name: code-server
      image: docker.io/chinodesuuu/coder:2.1650-vsc1.39.2-che
      memoryLimit: '1024M'
      volumes:
        - name: user-data
          mountPath: /home/coder/.local/share/code-server
      ports:
        - exposedPort: 9000
      mountSources: true
  endpoints:
    - name: code-server
      public: true
      targetPort: 9000
      attributes:
        protocol: http
        type: ide
