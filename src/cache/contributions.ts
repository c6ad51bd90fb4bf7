import { readFileSync } from 'node:fs';
import { readContributions } from '../archive/contributions.ts';
import type { JsonObject } from '../archive/package-json.ts';
import { cheArchivesOf, mainArchiveOf } from '../model/archives.ts';
import type { Release } from '../model/release.ts';
import type { Contributions } from '../model/schemas/contributions.ts';

/** What a release's extensions add, as their manifests say. Nothing if there is none. */
export function contributionsOf(release: Release): Contributions | undefined {
  const [first, ...others] = [...new Set([mainArchiveOf(release), ...cheArchivesOf(release)])]
    .flatMap((archive) => archive?.contents?.manifest ?? [])
    .map(({ source }) => readContributions(JSON.parse(readFileSync(source, 'utf8')) as JsonObject));
  if (!first || others.length === 0) return first;
  const kinds = Object.keys(first) as (keyof Contributions)[];
  return Object.fromEntries(
    kinds.map((kind) => [kind, [first, ...others].flatMap((it): unknown[] => it[kind])]),
  ) as Contributions;
}
