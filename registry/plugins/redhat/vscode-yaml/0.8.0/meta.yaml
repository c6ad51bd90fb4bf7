apiVersion: v2
publisher: redhat
name: vscode-yaml
version: '0.8.0'
type: VS Code extension
displayName: YAML
title: Schema-aware YAML editing
description: Completes keys and flags mistakes from a JSON Schema, and knows the Kubernetes ones.
category: Language
icon: https://raw.githubusercontent.com/redhat-developer/vscode-yaml/0.8.0/icon/icon128.png
repository: https://github.com/redhat-developer/vscode-yaml
firstPublicationDate: '2020-05-22'
spec:
  extensions:
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-yaml/vscode-yaml-0.8.0.vsix
  containers:
    - name: vscode-yaml
      image: quay.io/eclipse/che-sidecar-node:12-026416c
      memoryLimit: '256Mi'
