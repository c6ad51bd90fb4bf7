import { ENDPOINTS } from '../formats/gallery.ts';
import { paths } from '../model/paths.ts';
import { ADDRESS } from './snippets.ts';

export interface Client {
  readonly id: string;
  readonly name: string;
  readonly steps: readonly {
    readonly text: string;
    readonly code: string;
    readonly what: string;
  }[];
}

/** The `extensionsGallery` of an editor's product.json. */
const GALLERY = {
  serviceUrl: ADDRESS + ENDPOINTS.gallery,
  itemUrl: ADDRESS + ENDPOINTS.item,
  extensionUrlTemplate: `${ADDRESS}${ENDPOINTS.gallery}/{publisher}/{name}/latest`,
  resourceUrlTemplate: `${ADDRESS}${ENDPOINTS.unpkg}/{publisher}/{name}/{version}/{path}`,
  controlUrl: ADDRESS + paths.control,
};

/** VSCodium keeps its default for each that is not set. */
const VSCODIUM_VARIABLES = {
  SERVICE_URL: GALLERY.serviceUrl,
  ITEM_URL: GALLERY.itemUrl,
  EXTENSION_URL_TEMPLATE: GALLERY.extensionUrlTemplate,
  LATEST_URL_TEMPLATE: GALLERY.extensionUrlTemplate,
  CONTROL_URL: GALLERY.controlUrl,
};

const json = (value: unknown) => JSON.stringify(value, undefined, 2);

/** How each client is pointed at this registry. `example` is the id of an extension. */
export function clientsOf(example = 'publisher.name'): Client[] {
  return [
    {
      id: 'code-server',
      name: 'code-server',
      steps: [
        {
          what: 'settings',
          text: 'Set this where code-server starts.',
          code: `export EXTENSIONS_GALLERY='${json(GALLERY)}'`,
        },
        {
          what: 'command',
          text: 'Then use the Extensions view, or the command line.',
          code: `code-server --install-extension ${example}`,
        },
      ],
    },
    {
      id: 'vscodium',
      name: 'VSCodium',
      steps: [
        {
          what: 'settings',
          text: 'Set these before VSCodium starts.',
          code: Object.entries(VSCODIUM_VARIABLES)
            .map(([name, value]) => `export VSCODE_GALLERY_${name}='${value}'`)
            .join('\n'),
        },
      ],
    },
    {
      id: 'vscode',
      name: 'VS Code',
      steps: [
        {
          what: 'settings',
          text: 'For a build of your own, put this in its product.json.',
          code: json({ extensionsGallery: GALLERY }),
        },
        {
          what: 'command',
          text: "Microsoft's build keeps to its Marketplace. Download the file from a plug-in's page, and install that.",
          code: 'code --install-extension FILE.vsix',
        },
      ],
    },
    {
      id: 'theia',
      name: 'Theia',
      steps: [
        {
          what: 'settings',
          text: "Set this where Theia's back end starts.",
          code: `export VSX_REGISTRY_URL='${ADDRESS}'`,
        },
      ],
    },
    {
      id: 'che',
      name: 'Eclipse Che',
      steps: [
        {
          what: 'settings',
          text: 'Add this to the CheCluster, so that its VS Code editor installs from here.',
          code: `spec:\n  components:\n    pluginRegistry:\n      openVSXURL: ${ADDRESS}${ENDPOINTS.alias}`,
        },
        {
          what: 'plug-in registry URL',
          text: 'For Che 7, Che-Theia and editor definitions, this is the plug-in registry URL.',
          code: ADDRESS + paths.che,
        },
      ],
    },
    {
      id: 'ovsx',
      name: 'ovsx',
      steps: [
        // It drops one slash, and then joins the path to "api" without another.
        {
          what: 'command',
          text: 'This downloads an extension. Under a path, ovsx needs both slashes.',
          code: `npx ovsx get ${example} --registryUrl ${ADDRESS}/`,
        },
      ],
    },
    {
      id: 'pegboard',
      name: 'Another Pegboard',
      steps: [
        {
          what: 'settings',
          text: 'Put this in its pegboard.yaml, and its sources are looked up here.',
          code: `openvsx: ${ADDRESS}`,
        },
      ],
    },
  ];
}
