apiVersion: v2
publisher: redhat-developer
name: che-omnisharp-plugin
version: '0.0.6a'
type: Theia plugin
displayName: C# (OmniSharp)
title: C# editing on .NET Core
description: Runs the OmniSharp language server beside a .NET Core SDK, and keeps NuGet packages between starts.
category: Language
icon: https://raw.githubusercontent.com/redhat-developer/omnisharp-theia-plugin/master/redhat-developer-icon.png
repository: https://github.com/redhat-developer/omnisharp-theia-plugin
firstPublicationDate: '2020-07-07'
spec:
  extensions:
    - https://github.com/redhat-developer/omnisharp-theia-plugin/releases/download/v0.0.6/omnisharp_theia_plugin.theia
  containers:
    - name: theia-omnisharp
      image: quay.io/eclipse/che-sidecar-dotnet:3.1.301-4bdcdc2
      memoryLimit: '1024Mi'
      volumes:
        - name: nuget
          mountPath: /home/theia/.nuget
