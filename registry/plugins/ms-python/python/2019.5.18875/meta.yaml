apiVersion: v2
publisher: ms-python
name: python
version: '2019.5.18875'
type: VS Code extension
displayName: Python
title: Python editing, testing and debugging
description: Checks code as you type, finds and runs tests, and steps through programs on a Python 3.7 sidecar.
category: Language
icon: https://raw.githubusercontent.com/microsoft/vscode-python/2019.5.18875/icon.png
repository: https://github.com/Microsoft/vscode-python
firstPublicationDate: '2019-06-20'
spec:
  extensions:
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-python/python-2019.5.18875.vsix
  containers:
    - name: vscode-python
      image: quay.io/eclipse/che-sidecar-python:3.7.3-8f39348
      memoryLimit: '512Mi'
