apiVersion: v2
publisher: vscodevim
name: vim
version: '1.14.5'
type: VS Code extension
displayName: Vim
title: Modal editing
description: Brings the modes, motions and registers of Vim to the text editor.
category: Editor
icon: https://raw.githubusercontent.com/VSCodeVim/Vim/v1.14.5/images/icon.png
repository: https://github.com/VSCodeVim/Vim
firstPublicationDate: '2020-05-28'
spec:
  extensions:
    - https://github.com/VSCodeVim/Vim/releases/download/v1.14.5/vim-1.14.5.vsix
