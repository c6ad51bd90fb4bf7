title: Pegboard
description: Editors, extensions and tools that are ready for your workspace.
theme:
  footer: A sample registry. Apart from Pegboard's own extensions and the examples, ids, versions, addresses and images are those of Eclipse Che's plug-in registry.
review: changes
block:
  - id: example.clipboard-sync
    reason: Sharing the clipboard with other machines is not allowed. This block is a sample.
assemblies:
  java: [eclipse/che-theia, eclipse/che-machine-exec-plugin, redhat/java, redhat/vscode-yaml]
  curator: [eclipse/che-theia, redhat/vscode-yaml, pegboard/curator-pack]
