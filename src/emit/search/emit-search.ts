import type { CustomRecord } from 'pagefind';
import type { Catalog } from '../../model/catalog.ts';
import { paths } from '../../model/paths.ts';
import { batch, outputFile, type Batch, type OutputFile } from '../output.ts';
import { chunkWordsOf } from './chunk-words.ts';
import { knownWordsOf, LANGUAGE, toSearchRecords } from './records.ts';

/** The site draws its own results, so Pagefind's widgets stay out of the output. */
const WIDGET = /^pagefind-(.*ui|highlight)\./;

export function emitSearch(catalog: Catalog): Batch[] {
  const records = toSearchRecords(catalog);
  if (records.length === 0) return [];
  return [
    { ...batch(paths.search, records, toIndex), isDelegated: true },
    outputFile(paths.searchWords, 'index', knownWordsOf(catalog), (it) => JSON.stringify(it)),
  ];
}

async function toIndex(records: readonly CustomRecord[]): Promise<OutputFile[]> {
  const files = (await runPagefind(records))
    .filter(({ path }) => !WIDGET.test(path))
    .map(({ path, content }) => ({
      path: paths.search + path.replaceAll('\\', '/'),
      stage: path === 'pagefind-entry.json' ? ('index' as const) : ('leaf' as const),
      content,
    }));
  const words = JSON.stringify(await chunkWordsOf(files));
  return [...files, { path: paths.searchChunks, stage: 'index', content: words }];
}

/** Pagefind's indexer is one process for the whole program, so builds use it one after the other. */
let lastRun: Promise<unknown> = Promise.resolve();

function runPagefind(records: readonly CustomRecord[]) {
  const run = lastRun.then(async () => {
    const pagefind = await import('pagefind');
    try {
      const { index } = succeeded(await pagefind.createIndex({ forceLanguage: LANGUAGE }));
      if (!index) throw new Error('Pagefind made no index.');
      const added = await Promise.all(records.map((record) => index.addCustomRecord(record)));
      added.forEach(succeeded);
      return succeeded(await index.getFiles()).files;
    } finally {
      await pagefind.close();
    }
  });
  lastRun = run.catch(() => undefined);
  return run;
}

function succeeded<Reply extends { errors: string[] }>(reply: Reply): Reply {
  if (reply.errors.length > 0) throw new Error(`Pagefind failed: ${reply.errors.join('; ')}`);
  return reply;
}
