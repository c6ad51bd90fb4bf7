apiVersion: v2
publisher: containers
name: buildah
version: '1.14.0'
type: Che Plugin
displayName: Buildah
title: Image builds without a daemon
description: Adds a container with the buildah command, so you can turn the project into an OCI image from a terminal.
category: Other
icon: https://raw.githubusercontent.com/containers/buildah/v1.14.0/logos/buildah-logomark_large.png
repository: https://github.com/containers/buildah
firstPublicationDate: '2020-04-15'
spec:
  containers:
    - name: buildah-dev
      image: quay.io/eclipse/che-buildah-base:1.14.0-b0c91d3
      memoryLimit: '1Gi'
      mountSources: true
