apiVersion: v2
publisher: golang
name: go
version: '0.14.4'
type: VS Code extension
displayName: Go
title: Go editing and debugging
description: Completion, formatting on save and test runs, with the Go 1.14 toolchain in its sidecar.
category: Language
icon: https://raw.githubusercontent.com/golang/vscode-go/v0.14.4/images/go-logo-blue.png
repository: https://github.com/golang/vscode-go
firstPublicationDate: '2020-06-08'
spec:
  extensions:
    - https://github.com/golang/vscode-go/releases/download/v0.14.4/golang.Go-0.14.4.vsix
  containers:
    - name: vscode-go
      image: quay.io/eclipse/che-sidecar-go:1.14.4-afebf70
      memoryLimit: '512Mi'
      env:
        - name: GOPATH
          value: /go:$(CHE_PROJECTS_ROOT)
