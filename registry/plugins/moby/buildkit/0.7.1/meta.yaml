apiVersion: v2
publisher: moby
name: buildkit
version: '0.7.1'
type: Che Plugin
displayName: BuildKit
title: Dockerfile builds with a lasting cache
description: Adds a container that builds Dockerfiles and keeps its layer cache between workspace starts.
category: Other
icon: https://avatars3.githubusercontent.com/u/27259197
repository: https://github.com/moby/buildkit
firstPublicationDate: '2020-05-11'
spec:
  containers:
    - name: buildkit-dev
      image: quay.io/eclipse/che-buildkit-base:0.7.1-bacb069
      memoryLimit: '1Gi'
      volumes:
        - name: buildkit-share
          mountPath: /home/user/.local/share/buildkit
        - name: buildkit-lib
          mountPath: /var/lib/buildkit
      mountSources: true
