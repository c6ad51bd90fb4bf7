apiVersion: v2
publisher: redhat
name: vscode-yaml
version: '0.7.2'
type: VS Code extension
displayName: YAML
title: Schema-aware YAML editing
description: Completes keys and flags mistakes from a JSON Schema, and knows the Kubernetes ones.
category: Language
icon: https://raw.githubusercontent.com/redhat-developer/vscode-yaml/0.7.2/icon/icon128.png
repository: https://github.com/redhat-developer/vscode-yaml
firstPublicationDate: '2020-05-07'
spec:
  extensions:
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-yaml/vscode-yaml-0.7.2.vsix
  containers:
    - name: vscode-yaml
      image: quay.io/eclipse/che-sidecar-node:10-0cb5d78
      memoryLimit: '256Mi'
