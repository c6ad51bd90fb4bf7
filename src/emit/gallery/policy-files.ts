// The allow lists, in the forms that Group Policy, MDM, Linux and Che take. All but Che's hold the list as a string of JSON.
import type { GalleryExtension } from '../../formats/gallery.ts';
import { escapeXml, toJson, toLines } from '../../formats/serialize.ts';
import type { Catalog } from '../../model/catalog.ts';
import { EDITORS } from '../../model/editors.ts';
import { ALLOW_LISTS, paths, type AllowList } from '../../model/paths.ts';
import { batch, outputFile, type Batch, type OutputFile } from '../output.ts';
import { allowListsOf, type Allowed } from './allow-lists.ts';
import { toConfigMap } from './che-config-map.ts';
import { uuidOf } from './extensions.ts';

const POLICY = 'AllowedExtensions';

export function policyFiles(extensions: readonly GalleryExtension[], catalog: Catalog): Batch[] {
  const lists = allowListsOf(extensions, catalog);
  const { title, baseUrl, clients } = catalog.settings;
  return ALLOW_LISTS.flatMap((name) => {
    const allowed = lists[name];
    const forChe = outputFile(paths.cheConfigMap(name), 'index', { allowed, baseUrl }, (it) =>
      toConfigMap({ [POLICY]: it.allowed }, it.baseUrl),
    );
    return [
      batch(paths.allowList(name), { name, allowed, title }, filesOf),
      ...(clients.includes('che') ? [forChe] : []),
    ];
  });
}

function filesOf({
  name,
  allowed,
  title,
}: {
  name: AllowList;
  allowed: Allowed;
  title: string;
}): OutputFile[] {
  const value = JSON.stringify(allowed);
  const file = (path: string, content: string | Buffer): OutputFile => ({
    path,
    stage: 'index',
    content,
  });
  return [
    file(paths.allowList(name), toJson(allowed)),
    ...EDITORS.flatMap(({ id, name: editor, policy }) => {
      if (!policy) return [];
      const profile =
        policy.macos && toProfile(policy.macos, `${title}: extensions for ${editor}`, value);
      return [
        file(paths.policy(id, name, 'windows'), toRegistryFile(policy.windows, value)),
        ...(profile ? [file(paths.policy(id, name, 'macos'), profile)] : []),
        file(paths.policy(id, name, 'linux'), toJson({ [POLICY]: value })),
      ];
    }),
  ];
}

/** In UTF-16 with CRLF, as regedit writes it. JSON has no line end that could start another value. */
function toRegistryFile(keys: readonly string[], value: string): Buffer {
  const lines = [
    '\ufeffWindows Registry Editor Version 5.00',
    '',
    ...keys.flatMap((key) => [
      `[HKEY_LOCAL_MACHINE\\SOFTWARE\\Policies\\${key}]`,
      `"${POLICY}"="${value.replace(/[\\"]/g, '\\$&')}"`,
      '',
    ]),
    '',
  ];
  return Buffer.from(lines.join('\r\n'), 'utf16le');
}

/** Its identifiers never change, so that each newer profile, of either list, replaces the one before. */
function toProfile(bundle: string, displayName: string, value: string): string {
  const text = (key: string, content: string) =>
    `<key>${key}</key><string>${escapeXml(content)}</string>`;
  const payload = (type: string, identifier: string) => [
    text('PayloadType', type),
    text('PayloadIdentifier', identifier),
    text('PayloadUUID', uuidOf(identifier).toUpperCase()),
    text('PayloadDisplayName', displayName),
    '<key>PayloadVersion</key><integer>1</integer>',
  ];
  const identifier = `pegboard.${bundle}`;
  return toLines([
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">',
    '<plist version="1.0">',
    '<dict>',
    ...[...payload('Configuration', identifier), text('PayloadScope', 'System')].map(
      (it) => `  ${it}`,
    ),
    '  <key>PayloadContent</key>',
    '  <array><dict>',
    ...[...payload(bundle, `${identifier}.extensions`), text(POLICY, value)].map(
      (it) => `    ${it}`,
    ),
    '  </dict></array>',
    '</dict>',
    '</plist>',
  ]);
}
