apiVersion: v2
publisher: redhat
name: java
version: '0.63.0'
type: VS Code extension
displayName: Java
title: Java 8 editing and debugging
description: Completion, navigation and a debugger for Maven and Gradle projects, on a JDK 8 sidecar.
category: Language
icon: https://raw.githubusercontent.com/redhat-developer/vscode-java/v0.63.0/icons/icon128.png
repository: https://github.com/redhat-developer/vscode-java
firstPublicationDate: '2020-06-11'
spec:
  extensions:
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-java-debug/vscode-java-debug-0.26.0.vsix
    - https://download.jboss.org/jbosstools/static/jdt.ls/stable/java-0.63.0-2222.vsix
  containers:
    - name: vscode-java
      image: quay.io/eclipse/che-sidecar-java:8-0cfbacb
      memoryLimit: '1500Mi'
      volumes:
        - name: m2
          mountPath: /home/theia/.m2
