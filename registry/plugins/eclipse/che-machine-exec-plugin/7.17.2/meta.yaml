apiVersion: v2
publisher: eclipse
name: che-machine-exec-plugin
version: '7.17.2'
type: Che Plugin
displayName: Machine Exec
title: Terminals and tasks in any container
description: Lets the editor open a terminal or run a task in any container of the workspace.
category: Other
icon: https://raw.githubusercontent.com/eclipse/che-plugin-registry/master/v3/images/eclipse-che-logo.png
repository: https://github.com/eclipse/che-machine-exec/
firstPublicationDate: '2020-08-19'
spec:
  containers:
    - name: che-machine-exec
      image: quay.io/eclipse/che-machine-exec:7.17.2
      command:
        - /go/bin/che-machine-exec
        - --url
        - '127.0.0.1:4444'
      ports:
        - exposedPort: 4444
  endpoints:
    - name: che-machine-exec
      public: true
      targetPort: 4444
      attributes:
        protocol: ws
        type: terminal
        secure: true
        cookiesAuthEnabled: true
        discoverable: false
