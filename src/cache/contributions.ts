import { readFileSync } from 'node:fs';
import { readContributions } from '../archive/contributions.ts';
import type { JsonObject } from '../archive/package-json.ts';
import { cheArchivesOf, mainArchiveOf } from '../model/archives.ts';
import type { Release } from '../model/release.ts';
import type { Contributions } from '../model/schemas/contributions.ts';

/** A plug-in's files ask for the same few in a row. More would only hold memory. */
const REMEMBERED = 16;
const recent = new Map<string, Contributions>();

/** The file is named by its hash, so what was read from it never goes stale. */
function readManifest(source: string): Contributions {
  const known =
    recent.get(source) ?? readContributions(JSON.parse(readFileSync(source, 'utf8')) as JsonObject);
  if (recent.size >= REMEMBERED && !recent.has(source)) recent.clear();
  recent.set(source, known);
  return known;
}

/** What a release's extensions add, as their manifests say. Nothing if there is none. */
export function contributionsOf(release: Release): Contributions | undefined {
  const [first, ...others] = [...new Set([mainArchiveOf(release), ...cheArchivesOf(release)])]
    .flatMap((archive) => archive?.contents?.manifest ?? [])
    .map(({ source }) => readManifest(source));
  if (!first || others.length === 0) return first;
  const kinds = Object.keys(first) as (keyof Contributions)[];
  return Object.fromEntries(
    kinds.map((kind) => [kind, [first, ...others].flatMap((it): unknown[] => it[kind])]),
  ) as Contributions;
}
