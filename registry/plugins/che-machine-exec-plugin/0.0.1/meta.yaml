# Format v1: the containers are in che-plugin.yaml, and the publisher becomes red-hat-inc.
id: che-machine-exec-plugin
publisher: Red Hat, Inc.
version: 0.0.1
type: Che Plugin
name: Machine Exec (2019)
title: The first terminal service for Che
description: Kept for workspaces that still name it. It is now published as eclipse/che-machine-exec-plugin.
category: Other
repository: https://github.com/eclipse/che-machine-exec/
firstPublicationDate: '2019-02-05'
deprecate:
  migrateTo: eclipse/che-machine-exec-plugin/latest
