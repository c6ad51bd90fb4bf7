apiVersion: v2
publisher: ms-vscode
name: node-debug2
version: '1.42.3'
type: VS Code extension
displayName: Node.js Debugger
title: Debugging over the inspector protocol
description: Launches or attaches to a Node.js process and steps through JavaScript, following source maps.
category: Debugger
icon: https://raw.githubusercontent.com/microsoft/vscode-node-debug2/v1.42.3/images/node-debug-icon.png
repository: https://github.com/Microsoft/vscode-node-debug2
firstPublicationDate: '2020-06-23'
spec:
  extensions:
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-node-debug/node-debug-1.41.1.vsix
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-node-debug2/node-debug2-1.42.3.vsix
  containers:
    - name: vscode-node-debug
      image: quay.io/eclipse/che-sidecar-node:12-026416c
      memoryLimit: '512Mi'
