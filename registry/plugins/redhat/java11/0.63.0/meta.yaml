apiVersion: v2
publisher: redhat
name: java11
version: '0.63.0'
type: VS Code extension
displayName: Java 11
title: Java 11 editing and debugging
description: The Java tools on a JDK 11 sidecar. Downloaded Maven artifacts are kept between starts.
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
      image: quay.io/eclipse/che-sidecar-java:11-7bd8c8c
      memoryLimit: '1500Mi'
      volumes:
        - name: m2
          mountPath: /home/theia/.m2
