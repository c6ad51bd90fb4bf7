apiVersion: v2
publisher: ms-vscode
name: go
version: '0.11.4'
type: VS Code extension
displayName: Go (Microsoft)
title: The Go extension under its former publisher
description: Kept for workspaces that still name it. The extension is now published as golang/go.
category: Language
icon: https://raw.githubusercontent.com/microsoft/vscode-go/0.11.4/images/go-logo-blue.png
repository: https://github.com/Microsoft/vscode-go.git
firstPublicationDate: '2019-09-19'
deprecate:
  migrateTo: golang/go/latest
  automigrate: true
spec:
  extensions:
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-go/Go-0.11.4.vsix
  containers:
    - name: vscode-go
      image: quay.io/eclipse/che-sidecar-go:1.12.9-652ad19
      memoryLimit: '512Mi'
      env:
        - name: GOPATH
          value: /go:$(CHE_PROJECTS_ROOT)
