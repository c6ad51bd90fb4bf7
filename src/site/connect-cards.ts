// How each editor and tool is pointed at this registry.
import { galleryUrls } from '../formats/gallery-manifest.ts';
import { ENDPOINTS } from '../formats/gallery.ts';
import { editorsFor, type Client, type Editor } from '../model/editors.ts';
import { paths } from '../model/paths.ts';
import { ADDRESS } from './snippets.ts';

export const SYSTEMS = { windows: 'Windows', macos: 'macOS', linux: 'Linux' } as const;

interface Instruction {
  readonly text: string;
  readonly code: string;
}

export interface Step {
  readonly what: string;
  readonly title?: string;
  readonly text?: string;
  readonly code?: string;
  readonly systems?: Partial<Record<keyof typeof SYSTEMS, Instruction>>;
}

export interface Card {
  readonly id: string;
  readonly name: string;
  readonly steps: readonly Step[];
}

const URLS = galleryUrls(ADDRESS);
const GALLERY = { ...URLS, controlUrl: ADDRESS + paths.control };
/** VSCodium keeps its public default for each that is not set. */
const EVERY_ADDRESS = { ...GALLERY, latestUrlTemplate: URLS.extensionUrlTemplate };
const SEARCH = 'Search and update in the editor';

const json = (value: unknown) => JSON.stringify(value, undefined, 2);
const settings = (values: object, more: Partial<Step> = {}): Step => ({
  what: 'settings',
  title: SEARCH,
  text: 'Add this to your settings.json. On every system, the command "Open User Settings (JSON)" opens that.',
  code: json(values),
  ...more,
});
const marketplaceSettings = (prefix: string) =>
  settings({
    [`${prefix}.marketplaceExtensionGalleryServiceURL`]: URLS.serviceUrl,
    [`${prefix}.marketplaceGalleryItemURL`]: URLS.itemUrl,
  });
const productJson = (
  verb: string,
  values: object,
  folders: Record<keyof typeof SYSTEMS, string>,
): Step => {
  const inFolder = (folder: string) => ({
    text: `${verb} product.json in ${folder}`,
    code: json({ extensionsGallery: values }),
  });
  return {
    what: 'product.json',
    title: SEARCH,
    systems: {
      windows: inFolder(folders.windows),
      macos: inFolder(folders.macos),
      linux: inFolder(folders.linux),
    },
  };
};

const GALLERY_STEPS: Readonly<Record<string, readonly Step[]>> = {
  vscode: [
    settings(
      { 'extensions.gallery.serviceUrl': ADDRESS + paths.galleryManifest },
      {
        text: 'From 1.99, add this to your settings.json, or set the policy ExtensionGalleryServiceUrl to the address. It works only while you are signed in with a GitHub Enterprise, Copilot Business or Copilot Enterprise account, and not for "code --install-extension".',
      },
    ),
    {
      what: 'product.json',
      text: 'For a build of your own, put this in its product.json.',
      code: json({ extensionsGallery: EVERY_ADDRESS }),
    },
  ],
  cursor: [settings({ 'extensions.gallery.serviceUrl': URLS.serviceUrl })],
  vscodium: [
    productJson('Save this as', EVERY_ADDRESS, {
      windows: '%APPDATA%\\VSCodium',
      macos: '~/Library/Application Support/VSCodium',
      linux: '~/.config/VSCodium',
    }),
    {
      what: 'settings',
      text: 'Or set these before VSCodium starts.',
      code: Object.entries(EVERY_ADDRESS)
        .map(
          ([key, value]) =>
            `export VSCODE_GALLERY_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}='${value}'`,
        )
        .join('\n'),
    },
  ],
  windsurf: [marketplaceSettings('windsurf')],
  antigravity: [marketplaceSettings('antigravity')],
  kiro: [
    productJson(
      'Set these keys of the',
      {
        serviceUrl: URLS.serviceUrl,
        itemUrl: URLS.itemUrl,
        resourceUrlTemplate: URLS.resourceUrlTemplate,
      },
      {
        windows: 'resources\\app, where Kiro is installed',
        macos: 'Kiro.app/Contents/Resources/app',
        linux: 'resources/app, where Kiro is installed',
      },
    ),
  ],
  positron: [
    settings(
      {
        'positron.extensions.gallerySource': 'custom',
        'positron.extensions.customGalleryUrl': `${ADDRESS}vscode`,
      },
      {
        text: 'From July 2026, add this to your settings.json. Positron is then not told what is blocked.',
      },
    ),
    {
      what: 'variable',
      text: 'Or, in any version, give the variable EXTENSIONS_GALLERY this value.',
      code: JSON.stringify(GALLERY),
    },
  ],
  'code-server': [
    {
      what: 'settings',
      title: SEARCH,
      text: 'Set this where code-server starts.',
      code: `export EXTENSIONS_GALLERY='${json(GALLERY)}'`,
    },
  ],
  'openvscode-server': [
    {
      what: 'settings',
      title: SEARCH,
      text: 'It has no known setting for another gallery.',
    },
  ],
  theia: [
    {
      what: 'settings',
      systems: {
        windows: {
          text: 'Run this, and start Theia again.',
          code: `setx VSX_REGISTRY_URL "${ADDRESS}"`,
        },
        macos: {
          text: 'Run this, and start Theia again.',
          code: `launchctl setenv VSX_REGISTRY_URL '${ADDRESS}'`,
        },
        linux: {
          text: "Set this where Theia's back end starts.",
          code: `export VSX_REGISTRY_URL='${ADDRESS}'`,
        },
      },
    },
  ],
  'che-code': [
    {
      what: 'settings',
      text: 'Add this to the CheCluster.',
      code: `spec:\n  components:\n    pluginRegistry:\n      openVSXURL: ${ADDRESS}${ENDPOINTS.alias}`,
    },
  ],
  che: [
    {
      what: 'plug-in registry URL',
      text: 'For Che 7, Che-Theia and editor definitions, this is the plug-in registry URL.',
      code: ADDRESS + paths.che,
    },
  ],
};

function allowListSteps({ id, name, policy }: Editor): Step[] {
  const title = 'Allow only what is here';
  if (id === 'code-server')
    return [
      {
        what: 'allow list',
        title,
        text: 'Make the content of this file the value of "extensions.allowed" in its User/settings.json.',
        code: ADDRESS + paths.allowList('allowed-extensions'),
      },
    ];
  if (id === 'che-code')
    return [
      {
        what: 'allow list',
        title,
        text: "Apply this ConfigMap in Che's own namespace, and again whenever the registry changes. Each workspace takes it at its next start.",
        code: `kubectl apply --server-side -n eclipse-che \\\n  -f ${ADDRESS}${paths.cheConfigMap('allowed-extensions')}`,
      },
    ];
  if (!policy) return [];
  const url = (system: keyof typeof SYSTEMS) =>
    ADDRESS + paths.policy(id, 'allowed-extensions', system);
  const sudo = policy.linux.startsWith('~') ? '' : 'sudo ';
  const systems = {
    windows: {
      text: `Run this as an administrator, or deploy the value by Group Policy. It needs ${id === 'vscode' ? '' : 'an editor built on '}VS Code 1.98 or later: an older one ignores a long list, and allows everything.`,
      code: `curl.exe -fO ${url('windows')}\nreg import allowed-extensions.reg`,
    },
    ...(policy.macos && {
      macos: { text: 'Deploy this profile with your MDM.', code: url('macos') },
    }),
    linux: {
      text: 'This replaces any other policies in that file.',
      code: `${sudo}mkdir -p ${policy.linux.replace(/\/[^/]+$/, '')}\ncurl -fO ${url('linux')} &&\n  ${sudo}install -m 644 policy.json ${policy.linux}`,
    },
  };
  const lacksMac = policy.macos
    ? ''
    : ` There is no profile for macOS, because ${name}'s bundle id is not known.`;
  const text = `${name} then disables every other extension, and each version that is blocked. Apply it again whenever the registry changes.${lacksMac}`;
  return [{ what: 'allow list', title, text, systems }];
}

/** `example` is the id of an extension. */
export function cardsOf(clients: readonly Client[], example = 'publisher.name'): Card[] {
  const editors = editorsFor(clients).map((editor): Card => {
    const { id, name, program } = editor;
    const install = {
      what: 'command',
      title: 'Install with no set-up',
      text: `Each plug-in's page has a command that needs nothing but ${name}. If you have the pegboard command, this does the same by id.`,
      code: `pegboard install ${example} --from ${ADDRESS}${program === 'code' ? '' : ` --editor ${program ?? ''}`}`,
    };
    const steps = [
      ...(program ? [install] : []),
      ...(GALLERY_STEPS[id] ?? []),
      ...allowListSteps(editor),
    ];
    return { id, name, steps };
  });
  const tools: Card[] = [
    {
      id: 'ovsx',
      name: 'ovsx',
      // It drops one slash, and then joins the path to "api" without another.
      steps: [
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
  return clients.includes('vscode') ? [...editors, ...tools] : editors;
}
