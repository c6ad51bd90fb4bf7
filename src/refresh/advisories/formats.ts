// Other people's lists of malicious extensions.
import * as z from 'zod';
import { toDottedId } from '../../model/ids.ts';
import type { Hit } from '../../model/schemas/advisories.ts';
import { compareVersions } from '../../model/versions.ts';
import { shorten, visible } from '../../util/text.ts';

/** What a list says of one extension. An id without a dot is a whole publisher. */
export type Claim = Omit<Hit, 'from'>;

export interface Claims {
  readonly claims: Claim[];
  /** The number of items that could not be read. */
  readonly damaged: number;
}

const text = z.string().optional();
const event = z.object({ introduced: text, fixed: text, last_affected: text, limit: text });
const recordSchema = z.object({
  id: z.string(),
  summary: z.string().nullish(),
  withdrawn: z.string().nullish(),
  affected: z
    .array(
      z.object({
        package: z.object({ ecosystem: z.string(), name: z.string() }).nullish(),
        versions: z.array(z.string()).nullish(),
        ranges: z.array(z.object({ type: text, events: z.array(event) })).nullish(),
      }),
    )
    .nullish(),
});
const documentSchema = z.union([
  z.object({ malicious: z.array(z.unknown()) }),
  z.object({ vulns: z.array(z.unknown()) }),
  z.array(z.unknown()),
  z
    .looseObject({
      id: z.string(),
      modified: z.unknown().optional(),
      affected: z.unknown().optional(),
    })
    .refine((it) => it.modified !== undefined || it.affected !== undefined),
]);

/** Reads Open VSX's list of malicious ids, or OSV records. Undefined for any other JSON. */
export function readClaims(json: unknown): Claims | undefined {
  const { data } = documentSchema.safeParse(json);
  if (!data) return undefined;
  const lists = data as { malicious?: unknown[]; vulns?: unknown[] };
  const items = lists.malicious?.map(fromId) ?? (lists.vulns ?? [data].flat()).map(fromRecord);
  return {
    claims: items.flatMap((it) => it ?? []),
    damaged: items.filter((it) => it === undefined).length,
  };
}

function plain(written: string): string {
  return written.normalize('NFKC').trim().toLowerCase();
}

function toId(written: string): string {
  return toDottedId(plain(written));
}

/** Reads an id from a hand-kept list. An id with a version, such as `acme.tool-1.2.3`, means the whole extension. */
function fromId(item: unknown): Claim[] | undefined {
  if (typeof item !== 'string') return undefined;
  const id = toId(item);
  return [...new Set([id, id.replace(/[-@ ]v?\d+\.\d+\.\d+[-+.@\w]*$|@.*/, '')])].map((it) => ({
    id: it,
  }));
}

function fromRecord(item: unknown): Claim[] | undefined {
  const { data: record } = recordSchema.safeParse(item);
  if (!record) return undefined;
  if (record.withdrawn) return [];
  return (record.affected ?? []).flatMap(({ package: named, versions, ranges }) => {
    const id = toId(named?.name ?? '');
    if (!/^vscode\b/.test(plain(named?.ecosystem ?? '')) || !id.includes('.')) return [];
    const numbered = (ranges ?? []).filter(({ type }) => type !== 'GIT');
    const spans = numbered.flatMap(({ events }) => toSpans(events));
    return {
      id,
      advisory: visible(shorten(record.id, 100)),
      summary: record.summary ? visible(shorten(record.summary, 200)) : undefined,
      versions: versions?.length ? versions.map(plain) : undefined,
      ranges: spans.length > 0 ? spans : undefined,
    };
  });
}

/** Turns OSV events, in any order, into ranges. Each `introduced` pairs with the nearest end above it. */
function toSpans(events: readonly z.output<typeof event>[]): NonNullable<Hit['ranges']> {
  const ends = events
    .flatMap(({ fixed, limit, last_affected: lastAffected }) => {
      const end = fixed ?? (limit === '*' ? undefined : limit);
      const version = end ?? lastAffected;
      return version === undefined ? [] : { version, fixed: end, lastAffected };
    })
    .sort((a, b) => compareVersions(a.version, b.version));
  return events.flatMap(({ introduced }) => {
    if (introduced === undefined) return [];
    const end = ends.find(
      ({ version, fixed }) =>
        introduced === '0' || compareVersions(version, introduced) >= (fixed === undefined ? 0 : 1),
    );
    return { introduced, fixed: end?.fixed, lastAffected: end?.lastAffected };
  });
}
