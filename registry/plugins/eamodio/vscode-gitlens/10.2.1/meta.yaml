apiVersion: v2
publisher: eamodio
name: vscode-gitlens
version: '10.2.1'
type: VS Code extension
displayName: GitLens
title: Git history in the editor
description: Shows who last changed each line and why, and compares any two revisions of a file.
category: Other
icon: https://raw.githubusercontent.com/eamodio/vscode-gitlens/v10.2.1/images/gitlens-icon.png
repository: https://github.com/eamodio/vscode-gitlens
firstPublicationDate: '2020-05-26'
spec:
  extensions:
    - https://download.jboss.org/jbosstools/vscode/3rdparty/vscode-gitlens/gitlens-10.2.1.vsix
