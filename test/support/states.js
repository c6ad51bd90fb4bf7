import { DOCUMENTED, vsix } from './archives.js';
import { curated } from './curated.js';
import { ALARMING } from './reviewed.js';

export const REQUEST_URL = 'https://git.example.com/new?title=Add+{query}&label=ide';
export const HOSTILE_REASON = '<img src=x onerror=alert(1)> "quoted"';

const dropped = (id, options) => ({ [`plugins/${id}.vsix`]: vsix(id, options) });

/** A registry with a plug-in in every state. acme.tool has 1.0.0 published, 1.1.0 blocked and 1.2.0 waiting. */
export async function inEveryState(files) {
  const registry = curated({
    ...dropped('acme.tool@1.0.0'),
    ...dropped('acme.tool@1.1.0'),
    ...dropped('acme.tool@1.2.0', ALARMING),
    ...dropped('acme.fresh@1.0.0', ALARMING),
    ...dropped('acme.bad@1.0.0', {
      ...DOCUMENTED,
      displayName: 'Rainbow Brackets',
      files: { ...DOCUMENTED.files, 'README.md': 'Words of a blocked README' },
    }),
    ...dropped('acme.python@1.0.0', {
      displayName: 'Python',
      categories: ['Testing', 'Linters'],
    }),
    ...dropped('acme.python@2.0.0', { displayName: 'Python' }),
    ...dropped('acme.snake@1.0.0', { description: 'An extension for Python and Kubernetes' }),
    ...dropped('acme.docker@1.0.0', {
      contributes: { languages: [{ id: 'dockerfile', filenames: ['Dockerfile'] }] },
    }),
    ...dropped('acme.sick@1.0.0'),
    ...dropped('evil.miner@1.0.0'),
    ...files,
    'plugins/acme/python/latest.txt': '1.0.0',
    'osv.json': JSON.stringify([
      {
        id: 'MAL-2026-1',
        summary: 'Steals tokens',
        affected: [{ package: { ecosystem: 'VSCode', name: 'acme.sick' }, versions: ['1.0.0'] }],
      },
    ]),
  });
  const settings = {
    review: 'changes',
    requestUrl: REQUEST_URL,
    advisories: { from: ['osv.json'] },
    allow: ['ms.pylance', 'vendor.*', 'ms.partly', 'evil.fine'],
    assemblies: { team: ['acme.tool'] },
    block: [
      { id: 'acme.bad', reason: 'Taken over. Use acme.snake.' },
      { id: 'acme.tool@>=1.1 <1.2', reason: 'Deletes files' },
      { id: 'evil.*', reason: HOSTILE_REASON },
      'never.had',
      'vendor.spy',
      'ms.partly@2.0.0',
    ],
  };
  registry.configure(settings);
  await registry.refresh();
  return { ...registry, settings };
}
