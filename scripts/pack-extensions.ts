// Packs the sources in registry/extensions/ into archives that the sample registry publishes.
import { createWriteStream, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import yazl from 'yazl';
import { jsonSchemaOf, SCHEMA_NAMES } from '../src/formats/json-schema.ts';
import { escapeXml, toJson } from '../src/formats/serialize.ts';
import { bareTypeOf, extensionOf } from '../src/model/media-types.ts';

const SOURCES = 'registry/extensions';
/** Git ignores these folders. Each has the archives of one publisher. */
const TARGETS = ['registry/plugins/example', 'registry/plugins/pegboard'];

interface Manifest {
  readonly publisher: string;
  readonly name: string;
  readonly version: string;
  readonly displayName: string;
  readonly description: string;
  readonly engines: { readonly vscode: string };
}

const ASSETS = {
  'Code.Manifest': 'package.json',
  'Services.Content.Details': 'README.md',
  'Services.Content.Changelog': 'CHANGELOG.md',
  'Services.Icons.Default': 'icon.png',
};

for (const target of TARGETS) {
  rmSync(target, { recursive: true, force: true });
  mkdirSync(target, { recursive: true });
}
for (const name of readdirSync(SOURCES).filter(isVisible)) await pack(join(SOURCES, name));

function isVisible(name: string): boolean {
  return !name.startsWith('.');
}

async function pack(folder: string): Promise<void> {
  const read = (name: string) => readFileSync(join(folder, name));
  const manifestText = read('package.json').toString();
  const manifest = JSON.parse(manifestText) as Manifest;
  const files = new Map<string, Buffer | string>([
    ['extension.vsixmanifest', vsixManifestOf(manifest)],
    ...readdirSync(folder)
      .filter(isVisible)
      .sort()
      .map((name) => [`extension/${name}`, read(name)] as const),
    // Generated, so that they cannot fall behind what `check` accepts.
    ...SCHEMA_NAMES.filter((name) => manifestText.includes(`./schemas/${name}.json`)).map(
      (name) => [`extension/schemas/${name}.json`, toJson(jsonSchemaOf(name))] as const,
    ),
  ]);
  files.set('[Content_Types].xml', contentTypesOf([...files.keys()]));

  // A zip's time has no zone. With that and no compression, every machine packs the same bytes,
  // which the sample's approval names by their hash. Noon exists in every zone, and midnight does not.
  const mtime = new Date(`${releaseDateOf(manifest, read('CHANGELOG.md').toString())}T12:00:00`);
  const zip = new yazl.ZipFile();
  for (const [path, content] of files) {
    zip.addBuffer(Buffer.from(content), path, { mtime, compress: false, forceDosTimestamp: true });
  }
  zip.end();
  const archive = join('registry/plugins', manifest.publisher, `${basename(folder)}.vsix`);
  await pipeline(zip.outputStream, createWriteStream(archive));
}

function releaseDateOf({ name, version }: Manifest, changelog: string): string {
  const date = changelog.split(`## ${version} (`)[1]?.slice(0, 10);
  if (date) return date;
  throw new Error(`The changelog of ${name} needs a heading "## ${version} (YYYY-MM-DD)".`);
}

function vsixManifestOf({
  publisher,
  name,
  version,
  displayName,
  description,
  engines,
}: Manifest): string {
  const assets = Object.entries(ASSETS).map(
    ([type, path]) =>
      `<Asset Type="Microsoft.VisualStudio.${type}" Path="extension/${path}" Addressable="true"/>`,
  );
  return `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
    <DisplayName>${escapeXml(displayName)}</DisplayName>
    <Description>${escapeXml(description)}</Description>
    <Icon>extension/icon.png</Icon>
    <Properties><Property Id="Microsoft.VisualStudio.Code.Engine" Value="${escapeXml(engines.vscode)}"/></Properties>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Assets>${assets.join('')}</Assets>
</PackageManifest>
`;
}

function contentTypesOf(paths: readonly string[]): string {
  const defaults = [...new Set(paths.map(extensionOf))].map(
    (it) => `<Default Extension=".${it}" ContentType="${bareTypeOf(`.${it}`)}"/>`,
  );
  return `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${defaults.join('')}</Types>
`;
}
