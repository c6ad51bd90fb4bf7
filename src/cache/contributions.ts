import { readFileSync } from 'node:fs';
import { readContributions } from '../archive/contributions.ts';
import type { JsonObject } from '../archive/package-json.ts';
import { cheArchivesOf, mainArchiveOf, type Archive } from '../model/archives.ts';
import type { Release } from '../model/release.ts';
import type { Contributions } from '../model/schemas/contributions.ts';

/** What a release's extensions add, as their manifests say. Nothing if there is none. */
export function contributionsOf(release: Release): Contributions | undefined {
  const [first, ...others] = [...new Set([mainArchiveOf(release), ...cheArchivesOf(release)])]
    .map(manifestOf)
    .filter((it) => it !== undefined)
    .map((manifest) => readContributions(manifest));
  if (!first || others.length === 0) return first;
  const kinds = Object.keys(first) as (keyof Contributions)[];
  return Object.fromEntries(
    kinds.map((kind) => [kind, [first, ...others].flatMap((it): unknown[] => it[kind])]),
  ) as Contributions;
}

/** An archive's package.json, once a build has taken it out. */
export function manifestOf(archive: Archive | undefined): JsonObject | undefined {
  const file = archive?.contents?.manifest;
  return file && (JSON.parse(readFileSync(file.source, 'utf8')) as JsonObject);
}
