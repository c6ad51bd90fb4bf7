import { posix } from 'node:path';
import { parseTimestamp } from '../util/dates.ts';
import { LIMITS } from '../model/limits.ts';
import { PARTS, type Extension, type Part } from '../model/schemas/lock.ts';
import { toFacts } from './facts.ts';
import { invalidArchive } from './faults.ts';
import { readPackageJson, readText, type JsonObject } from './package-json.ts';
import { parseVsixManifest, type VsixManifest } from './vsix-manifest.ts';
import { Zip, type Member } from './zip.ts';

/** A VSIX or `.theia` archive, as far as its manifests tell. */
export interface Package {
  readonly extension: Extension;
  readonly manifest: JsonObject;
  /** Whether it has a package.nls.json that cannot be read. */
  readonly hasLostTexts: boolean;
  /** When its manifest was last changed, if the archive says. */
  readonly modified?: string;
  /** The folder of the manifest: `extension/`, or nothing. */
  readonly root: string;
  readonly parts: Partial<Record<Part, Member>>;
}

/** Opens an extension. The archive stays open while `use` runs. Its content decides, not its name. */
export function withPackage<Result>(
  path: string,
  use: (found: Package, zip: Zip) => Result | Promise<Result>,
): Promise<Result> {
  return Zip.with(path, async (zip) => use(await readPackage(zip), zip));
}

async function readPackage(zip: Zip): Promise<Package> {
  const inVsix = zip.find('extension/package.json');
  const member = inVsix ?? zip.find('package.json');
  if (!member) throw invalidArchive('It is a zip file with no "extension/package.json".');

  const { manifest, hasLostTexts } = await readPackageJson(zip, member);
  const xml = zip.find('extension.vsixmanifest');
  const vsix = inVsix && parseVsixManifest(xml ? await readText(zip, xml) : '');
  const root = member.name.slice(0, -'package.json'.length);
  const parts = findParts(zip, root, manifest, vsix);
  const extension = toFacts(
    manifest,
    vsix,
    PARTS.filter((part) => parts[part]),
  );
  const modified = parseTimestamp(member.entry.getLastModDate({ timezone: 'UTC' }).toISOString());
  return { extension, manifest, hasLostTexts, modified, root, parts };
}

function findParts(zip: Zip, root: string, manifest: JsonObject, vsix?: VsixManifest) {
  const find = (asset: string, ...names: unknown[]) =>
    [
      vsix?.assets.get(`Services.${asset}`),
      ...names.map((name) => (typeof name === 'string' ? posix.join(root, name) : undefined)),
    ]
      .map((path) => (path ? zip.find(path) : undefined))
      .find((member) => member && member.size > 0);
  const texts = (...names: string[]) => names.flatMap((it) => [`${it}.md`, `${it}.txt`, it]);
  const { license } = manifest;
  const namedLicense = typeof license === 'string' && /^SEE LICEN[CS]E IN (.+)/i.exec(license)?.[1];
  const icon = find('Icons.Default', manifest.icon);
  return {
    readme: find('Content.Details', ...texts('readme')),
    changelog: find('Content.Changelog', ...texts('changelog')),
    license: find('Content.License', namedLicense, ...texts('license', 'licence')),
    icon: icon && icon.size <= LIMITS.imageBytes ? icon : undefined,
  };
}
