import * as z from 'zod';
import type { Client } from '../model/editors.ts';
import { PUBLISHED_SCHEMAS } from '../model/schemas/published.ts';

export type SchemaName = keyof typeof PUBLISHED_SCHEMAS;
export const SCHEMA_NAMES = Object.keys(PUBLISHED_SCHEMAS) as SchemaName[];

/**
 * Draft 7 is what editors read best. The "input" form allows further keys, so that a client which
 * keeps today's schema accepts the fields of a later release.
 */
export function jsonSchemaOf(name: SchemaName, target: 'draft-7' | 'draft-2020-12' = 'draft-7') {
  return z.toJSONSchema(PUBLISHED_SCHEMAS[name], { target, io: 'input' });
}

const OF_CHE_ENTRIES: readonly SchemaName[] = ['meta', 'meta-v1', 'che-plugin', 'devfile'];

/** Those that an output has. */
export function schemaNamesFor(clients: readonly Client[]): SchemaName[] {
  return SCHEMA_NAMES.filter((it) => clients.includes('che') || !OF_CHE_ENTRIES.includes(it));
}
