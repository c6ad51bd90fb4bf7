apiVersion: v2
publisher: ms-kubernetes-tools
name: vscode-kubernetes-tools
version: '1.2.1'
type: VS Code extension
displayName: Kubernetes
title: Clusters in the side bar
description: Browses the resources of a cluster, applies manifests and follows logs without leaving the editor.
category: Other
icon: https://raw.githubusercontent.com/Azure/vscode-kubernetes-tools/1.2.1/images/k8s-logo.png
repository: https://github.com/Azure/vscode-kubernetes-tools
firstPublicationDate: '2020-08-10'
spec:
  extensions:
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-kubernetes-tools/vscode-kubernetes-tools-1.2.1.vsix
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-yaml/vscode-yaml-0.8.0.vsix
  containers:
    - name: vscode-kubernetes-tools
      image: quay.io/eclipse/che-sidecar-kubernetes-tooling:1.2.1-6144144
      memoryLimit: '1G'
