# Format v1: the id names the folder, and "name" is what people see.
id: ms-vscode.typescript
version: 1.30.2
type: VS Code extension
name: TypeScript
title: TypeScript and JavaScript editing
description: Type errors, completion and project-wide renames, from the same language service that VS Code ships.
category: Language
repository: https://github.com/Microsoft/vscode
firstPublicationDate: '2019-02-19'
url: https://github.com/che-incubator/ms-code.typescript/releases/download/v1.30.2/che-typescript-language.vsix
attributes:
  containerImage: eclipse/che-theia-endpoint-runtime:next
