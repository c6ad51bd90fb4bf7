# yaml-language-server: $schema=.pegboard/schemas/pegboard.schema.json
# Every key is optional. Remove the "# " before the ones that you need.

title: Plug-in registry

## A release waits for "pegboard approve" if it raises an alarm or can do more than the one before. Also: all, none.
review: changes

## Block what these lists call malicious. Each is an address, or a file in this folder.
# advisories: { from: [https://raw.githubusercontent.com/EclipseFdn/publish-extensions/master/extension-control/extensions.json] }

## Leave out the API and the pages for Eclipse Che.
# clients: [vscode]

## Where the output is published. The deploy workflow passes this by itself.
# baseUrl: https://ide.example.com/plugins/

## Gives each page an "Edit this entry" link.
# editUrl: https://github.com/example/registry/edit/main/

## Where ids are looked up. Behind a firewall, name your own server or proxy.
# openvsx: https://open-vsx.org

## Lock only the builds for these, and universal ones.
# platforms: [linux-x64, win32-x64]

## Always keep a release that runs on each of these.
# targets: { editors: [1.96.0], platforms: [linux-x64] }

## Wait before taking a release, so that a bad one can be withdrawn first.
# cooldown: 3d

## Plug-ins, versions or publishers that no one may get. "pegboard block" adds to this list.
# block: [acme.bad, acme.tool@1.x, evil.*]

## Dependencies and pack members to go without, such as those that Open VSX lacks.
# without: [ms-python.vscode-pylance]

## What every release must meet. Also: publishers, imageRegistries, maxMemory and schema.
# policy: { licenses: [MIT, Apache-2.0, EPL-2.0], except: [acme.*] }

## Copy every archive and icon into the output, so that editors need no internet.
# mirror: true

## Name images by their digest, and in a registry of your own.
# images: { pin: true, rewrite: { quay.io: mirror.example.com/quay } }

## Sources on private addresses are refused unless they are listed here.
# network: { allowPrivate: [artifacts.example.com] }
