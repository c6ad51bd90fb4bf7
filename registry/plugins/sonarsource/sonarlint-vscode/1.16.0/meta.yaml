apiVersion: v2
publisher: sonarsource
name: sonarlint-vscode
version: '1.16.0'
type: VS Code extension
displayName: SonarLint
title: Static analysis as you type
description: Points out likely bugs and security slips in Java, JavaScript, Python and PHP, and explains each rule.
category: Linter
icon: https://raw.githubusercontent.com/SonarSource/sonarlint-vscode/1.16.0/images/sonarlint_wave_128px.png
repository: https://github.com/SonarSource/sonarlint-vscode
firstPublicationDate: '2020-01-09'
spec:
  extensions:
    - https://github.com/SonarSource/sonarlint-vscode/releases/download/1.16.0/sonarlint-vscode-1.16.0.vsix
  containers:
    - name: vscode-sonarlint
      image: quay.io/eclipse/che-sidecar-sonarlint:1.16.0-4af5039
      memoryLimit: '512Mi'
      volumes:
        - name: m2
          mountPath: /home/theia/.m2
