apiVersion: v2
publisher: eclipse-cdt
name: cdt-vscode
version: '0.0.7'
type: VS Code extension
displayName: C/C++
title: clangd and GDB
description: Understands C and C++ through clangd, and debugs native programs with GDB.
category: Language
icon: https://raw.githubusercontent.com/eclipse-cdt/cdt-vscode/master/images/cdt_logo.png
repository: https://github.com/eclipse-cdt/cdt-vscode
firstPublicationDate: '2020-06-03'
spec:
  extensions:
    - https://download.jboss.org/jbosstools/vscode/3rdparty/cdt-gdb-vscode/cdt-gdb-vscode-0.0.91-2cbbb8.vsix
    - https://download.jboss.org/jbosstools/vscode/3rdparty/cdt-vscode/cdt-vscode-0.0.7-75cf95.vsix
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-clangd/vscode-clangd-0.1.5-562d00.vsix
  containers:
    - name: cpp-plugins
      image: quay.io/eclipse/che-sidecar-clang:8-83adb3a
      memoryLimit: '512Mi'
