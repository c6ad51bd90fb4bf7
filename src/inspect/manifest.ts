// What an extension's package.json says about its code.
import { textsIn } from '../archive/contributions.ts';
import { objectIn, type JsonObject } from '../archive/package-json.ts';
import type { Capability } from '../model/capabilities.ts';
import type { Findings } from './findings.ts';

const THEME_POINTS = ['themes', 'iconThemes', 'productIconThemes'];
const OUTSIDE: readonly Capability[] = ['process', 'terminal', 'powershell', 'network'];
const AT_START = /^(\*|onStartupFinished|workspaceContains:(\*\*?\/)?\*\*?)$/;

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
  const [entryPoint] = entryPointsOf(manifest);
  if (!entryPoint) return;
  const declaration = entryPoint.map((it) => JSON.stringify(it)).join(': ');
  findings.capability('code', declaration);
  const event = textsIn(manifest.activationEvents).find((it) => AT_START.test(it));
  if (event) findings.capability('startup', `"activationEvents": [${JSON.stringify(event)}]`);

  // Many a theme has code for its own settings and commands. One without either has no use for it.
  const points = Object.keys(objectIn(manifest.contributes));
  const outside = OUTSIDE.filter((it) => findings.capabilities.has(it));
  if (points.length > 0 && points.every((it) => THEME_POINTS.includes(it)) && outside.length > 0)
    findings.alarm('theme-with-code', `${declaration}, with ${outside.join(', ')}`);
}
