apiVersion: v2
publisher: redhat-developer
name: netcoredbg-theia-plugin
version: '0.0.3a'
type: Theia plugin
displayName: .NET Core Debugger
title: Debugging with netcoredbg
description: Sets breakpoints and inspects variables in C# programs, using the open-source netcoredbg.
category: Debugger
icon: https://raw.githubusercontent.com/redhat-developer/netcoredbg-theia-plugin/master/redhat-developer-icon.png
repository: https://github.com/redhat-developer/netcoredbg-theia-plugin
firstPublicationDate: '2020-07-07'
spec:
  extensions:
    - https://github.com/redhat-developer/netcoredbg-theia-plugin/releases/download/v0.0.3/netcoredbg_theia_plugin.theia
  containers:
    - name: theia-netcoredbg
      image: quay.io/eclipse/che-sidecar-dotnet:3.1.301-4bdcdc2
      memoryLimit: '512Mi'
