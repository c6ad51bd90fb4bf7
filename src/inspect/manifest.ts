// What an extension's package.json says about its code.
import { settingSchemasOf, textsIn } from '../archive/contributions.ts';
import { objectIn, type JsonObject } from '../archive/package-json.ts';
import type { Capability } from '../model/capabilities.ts';
import type { Findings } from './findings.ts';
import { readPowers } from './powers.ts';
import { readFetchingCommand } from './scripts/commands.ts';

const THEME_POINTS = ['themes', 'iconThemes', 'productIconThemes'];
const OUTSIDE: readonly Capability[] = ['process', 'terminal', 'powershell', 'network'];
const AT_START = /^(\*|onStartupFinished|workspaceContains:(\*\*?\/)?\*\*?)$/;

/** Contribution points that show a capability. */
const DECLARED: Readonly<Record<string, Capability>> = {
  customEditors: 'webview',
  languageModelChatProviders: 'language-model',
  languageModelTools: 'chat-tools',
  chatParticipants: 'chat-tools',
};

/** All strings in a value. A list of strings also counts as one, since it may be a command with its arguments. */
export function textsBelow(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null) return [];
  const items: unknown[] = Object.values(value);
  const words = items.flat();
  const isCommand = words.length > 1 && words.every((it) => typeof it === 'string');
  return [...(isCommand ? [words.join(' ')] : []), ...items.flatMap(textsBelow)];
}

/** The files that an editor runs, each with the key that names it. */
export function entryPointsOf(manifest: JsonObject): [key: string, path: string][] {
  const contributes = objectIn(manifest.contributes);
  const theia = objectIn(manifest.theiaPlugin);
  const inEach = (point: string, key: string) =>
    [contributes[point]].flat().map((item) => objectIn(item)[key]);
  return Object.entries({
    main: manifest.main,
    browser: manifest.browser,
    theiaPlugin: [theia.backend, theia.frontend],
    notebookRenderer: inEach('notebookRenderer', 'entrypoint').map((it) => objectIn(it).path ?? it),
    debuggers: inEach('debuggers', 'program'),
    typescriptServerPlugins: inEach('typescriptServerPlugins', 'name').flatMap((it) =>
      typeof it === 'string' ? `node_modules/${it}` : [],
    ),
    'markdown.previewScripts': contributes['markdown.previewScripts'],
    'vscode:uninstall': textsIn(objectIn(manifest.scripts)['vscode:uninstall']).map(
      (command) => command.split(' ')[1],
    ),
  }).flatMap(([key, paths]) => textsIn(paths).map((path): [string, string] => [key, path]));
}

/** Notes what package.json declares. Call it after the scripts are read: the alarm for themes depends on them. */
export function readManifest(manifest: JsonObject, findings: Findings): void {
  const contributes = objectIn(manifest.contributes);
  readPowers(manifest, findings);
  for (const [point, capability] of Object.entries(DECLARED))
    if (textsBelow(contributes[point]).length > 0)
      findings.capability(capability, `"${point}": ${JSON.stringify(contributes[point])}`);
  const proposals = textsIn(manifest.enabledApiProposals);
  if (proposals.length > 0)
    findings.capability('proposed-api', `"enabledApiProposals": ${JSON.stringify(proposals)}`);
  const defaults = settingSchemasOf(manifest).map(([, schema]) => schema.default);
  for (const text of [...defaults, contributes.configurationDefaults].flatMap(textsBelow))
    readFetchingCommand(text, findings);

  const [entryPoint] = entryPointsOf(manifest);
  if (!entryPoint) return;
  const declaration = entryPoint.map((it) => JSON.stringify(it)).join(': ');
  findings.capability('code', declaration);
  const event = textsIn(manifest.activationEvents).find((it) => AT_START.test(it));
  if (event) findings.capability('startup', `"activationEvents": [${JSON.stringify(event)}]`);

  // Many a theme has code for its own settings and commands. One without either has no use for it.
  const points = Object.keys(contributes);
  const outside = OUTSIDE.filter((it) => findings.capabilities.isReached(it));
  if (points.length > 0 && points.every((it) => THEME_POINTS.includes(it)) && outside.length > 0)
    findings.alarm('theme-with-code', `${declaration}, with ${outside.join(', ')}`);
}
