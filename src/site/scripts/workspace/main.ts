import { RegistryClient, type Plan } from '../../../client.ts';
import { count } from '../../../util/text.ts';
import { describeConflicts, describeTotals } from '../../../plan/words.ts';
import { h } from '../../markup.ts';
import { planTree } from '../../trees/plan.ts';
import { find, onClick, part, siteRoot, toDom } from '../dom.ts';
import { enablePicker } from './picker.ts';
import { currentWorkspace, keyOf, savedRequests, saveWorkspace, withRequest } from './requests.ts';

const client = new RegistryClient(siteRoot);
let requests: readonly string[] = [];
let isFromLink = false;
let plan: Plan | undefined;

async function draw(): Promise<void> {
  const drawn = requests;
  const chips = drawn.map((request) =>
    h(
      'li',
      {},
      h(
        'button',
        {
          type: 'button',
          class: 'chip selected',
          'data-remove': request,
          'aria-label': `Remove ${request}`,
        },
        request,
        h('span', { 'aria-hidden': 'true' }, '×'),
      ),
    ),
  );
  part(document, 'chosen').replaceChildren(...chips.map(toDom));
  part(document, 'link').textContent = location.href;
  part(document, 'from-link').hidden = !isFromLink || savedRequests().length === 0;

  const found = await client.plan(drawn).catch(() => undefined);
  if (drawn !== requests) return;
  plan = found;
  part(document, 'plan').replaceChildren(
    ...(plan ? [toDom(planTree(plan, siteRoot.pathname))] : []),
  );
  part(document, 'failure').hidden = plan !== undefined;
  part(document, 'empty').hidden = drawn.length > 0;
  const hasEditor = plan?.plugins.some(({ type }) => type === 'Che Editor') ?? false;
  document.querySelector('[data-editor-choice]')?.toggleAttribute('hidden', hasEditor);
  part(document, 'share').hidden = !plan?.plugins.length;
  part(document, 'plan-status').textContent = plan && drawn.length > 0 ? summaryOf(plan) : '';
}

function summaryOf(of: Plan): string {
  const [memory] = describeTotals(of);
  const sizes = `${count(of.plugins.length, 'plug-in')} in ${count(of.containers.length, 'container')}`;
  return `${sizes}. Memory: ${[memory?.amount, memory?.rest].filter(Boolean).join(', ')}. ${describeConflicts(of)}.`;
}

/** A list from a link becomes the visitor's own only if they have none to lose. */
function change(next: readonly string[]): void {
  requests = next;
  isFromLink &&= savedRequests().length > 0;
  saveWorkspace({ requests, isFromLink }, 'pushState');
  void draw();
}

function restore(): void {
  ({ requests, isFromLink } = currentWorkspace());
  if (!new URLSearchParams(location.search).has('plugins'))
    saveWorkspace({ requests, isFromLink }, 'replaceState');
  void draw();
}

async function download(name: string, of: Plan): Promise<void> {
  const { planToDevfile, planToExtensionsJson } = await import('../../../plan/files.ts');
  const text =
    name === 'devfile.yaml' ? planToDevfile(of, siteRoot.href) : planToExtensionsJson(of);
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
}

enablePicker(
  client,
  (id) => requests.some((request) => keyOf(request) === keyOf(id)),
  (request) => {
    change(withRequest(requests, request));
  },
);
onClick('remove', ({ dataset }) => {
  change(requests.filter((request) => request !== dataset.remove));
  find(document, '#add', HTMLInputElement).focus();
});
onClick('download', ({ dataset }) => {
  if (plan)
    download(dataset.download ?? '', plan).catch(() => (part(document, 'failure').hidden = false));
});
onClick('add-editor', ({ dataset }) => {
  change(withRequest(requests, dataset.addEditor ?? ''));
  find(document, '#add', HTMLInputElement).focus();
});
onClick('keep', () => {
  isFromLink = false;
  change(requests);
  find(document, '#add', HTMLInputElement).focus();
});
onClick('retry', () => void draw());
addEventListener('popstate', restore);
restore();
