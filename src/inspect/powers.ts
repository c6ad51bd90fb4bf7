// What a manifest has the editor itself start, trust or change. The list follows VS Code's contribution points.
import { settingSchemasOf, textsIn } from '../archive/contributions.ts';
import { isObject, objectIn, type JsonObject } from '../archive/package-json.ts';
import { POWERS, type PowerKind } from '../model/capabilities.ts';
import { digestOf, toEvidence } from './evidence.ts';
import { stemOf } from './file-names.ts';
import type { Findings } from './findings.ts';

/** For each kind: where its items stand under `contributes`, and the key that tells one item from another. */
const POINTS: readonly (readonly [PowerKind, path: readonly string[], key: string])[] = [
  ['mcp-server', ['mcpServerDefinitionProviders'], 'id'],
  ['mcp-server', ['modelContextServerCollections'], 'id'],
  ['chat-plugin', ['chatPlugins'], 'path'],
  ['authentication', ['authentication'], 'id'],
  ['terminal-profile', ['terminal', 'profiles'], 'id'],

  ['task', ['taskDefinitions'], 'type'],
  ['typescript-plugin', ['typescriptServerPlugins'], 'name'],
];

/** The editor's own settings that decide whom it trusts, where its traffic goes, or what it runs unasked. */
const EDITOR_SETTING = new RegExp(
  `^(${[
    '(http|security|extensions|update|telemetry|remote|mcp|settingsSync)\\.',
    '(github\\.copilot\\.)?chat\\..*(approve|autoAccept|allowList|permission|sandbox|hook|mcp|plugin|network)',
    'terminal\\.integrated\\.(env|\\w*profiles?|shell|shellArgs|autoReplies|cwd|allowInUntrusted\\w*)(\\.|$)',
    'terminal\\.external\\.',
    'task\\.allowAutomaticTasks',
    'workbench\\.(externalBrowser|externalUriOpeners|trustedDomains)',
    '(github-enterprise|microsoft-sovereign-cloud)\\.',
  ].join('|')})`,
  'i',
);
/** Any extension's setting that names a program or waives a confirmation, such as `git.path`. */
const OTHER_SETTING =
  /^(?!(files|search|editor|explorer|workbench)\.).*((path|home|executable|binary|interpreter|command|runtime|tsdk|tools|args|env)(\.|$)|autoApprove|yolo)/i;
const PLATFORM_KEYS = ['win', 'winx86', 'windows', 'osx', 'linux'];
const RUNS_PROGRAM = /workbench\.action\.(terminal\.(sendSequence|new\w+|run\w+)|tasks\.runTask)/;

export function readPowers(manifest: JsonObject, findings: Findings): void {
  const contributes = objectIn(manifest.contributes);
  const note = (kind: PowerKind, label: string, evidence: unknown) => {
    // A label that is cut or masked must still differ from that of another item.
    const plain = label.replaceAll('"', "'");
    const shown = toEvidence(plain);
    const name = shown === plain ? plain : `${shown} (${digestOf(label)})`;
    findings.power(`${POWERS[kind].noun} ${name}`, JSON.stringify(evidence));
  };

  for (const [kind, path, key] of POINTS) {
    const items = path.reduce<unknown>((value, step) => objectIn(value)[step], contributes);
    for (const item of [items].flat().filter(isObject))
      note(kind, textsIn(item[key]).join(), { [key]: item[key], ...item });
  }
  // One more type of debugger starts nothing new, so a debugger goes by its program.
  for (const item of [contributes.debuggers].flat().filter(isObject)) {
    const builds = [item, ...PLATFORM_KEYS.map((it) => objectIn(item[it]))];
    const started = builds.flatMap((it) => [...textsIn(it.runtime), ...textsIn(it.program)]);
    const names = new Set(started.map((it) => stemOf(it.replace(/.*[/\\]/, ''))));
    const { type, runtime, program, args } = item;
    note('debugger', [...names].join(' ') || 'of its own code', { type, runtime, program, args });
  }
  for (const command of textsIn(objectIn(manifest.scripts)['vscode:uninstall']))
    note('uninstall-script', command, { 'vscode:uninstall': command });
  for (const binding of [contributes.keybindings].flat().filter(isObject)) {
    const action = JSON.stringify([binding.command, binding.args]);
    if (RUNS_PROGRAM.test(action)) note('terminal-key', action, binding);
  }

  const own = new Map(settingSchemasOf(manifest));
  const defaults = [
    ...settingsIn(contributes.configurationDefaults).filter(
      ([key]) => EDITOR_SETTING.test(key) || (OTHER_SETTING.test(key) && !own.has(key)),
    ),
    ...[...own]
      .filter(([key, schema]) => EDITOR_SETTING.test(key) && schema.default !== undefined)
      .map(([key, schema]) => [key, schema.default] as const),
  ];
  for (const [key, value] of defaults)
    note('setting', `${key} = ${JSON.stringify(value)}`, { [key]: value });
}

/** The settings in a map of defaults, by their dotted keys. A key such as `[python]` only limits those below it. */
function settingsIn(defaults: unknown, prefix = ''): (readonly [key: string, value: unknown])[] {
  return [defaults].flat().flatMap((map) =>
    Object.entries(objectIn(map)).flatMap(([name, value]) => {
      if (!isObject(value)) return [[prefix + name, value] as const];
      return settingsIn(value, /^\[.*\]$/.test(name) ? prefix : `${prefix}${name}.`);
    }),
  );
}
