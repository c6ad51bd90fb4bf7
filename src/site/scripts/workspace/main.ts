import { RegistryClient, type Plan } from '../../../client.ts';
import { count } from '../../../util/text.ts';
import { describeTotals } from '../../../plan/words.ts';
import { h } from '../../markup.ts';
import { planTree } from '../../trees/plan.ts';
import { find, onClick, part, siteRoot, toDom } from '../dom.ts';
import { enablePicker } from './picker.ts';
import { currentRequests, keyOf, saveRequests, withRequest } from './requests.ts';

const client = new RegistryClient(siteRoot);
let requests: readonly string[] = [];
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

  const found = await client.plan(drawn).catch(() => undefined);
  if (drawn !== requests) return;
  plan = found;
  part(document, 'plan').replaceChildren(
    ...(plan ? [toDom(planTree(plan, siteRoot.pathname))] : []),
  );
  part(document, 'failure').hidden = plan !== undefined;
  part(document, 'empty').hidden = drawn.length > 0;
  part(document, 'share').hidden = !plan?.plugins.length;
  part(document, 'plan-status').textContent = plan && drawn.length > 0 ? summaryOf(plan) : '';
}

function summaryOf(of: Plan): string {
  const [memory] = describeTotals(of);
  const sizes = `${count(of.plugins.length, 'plug-in')} in ${count(of.containers.length, 'container')}`;
  return `${sizes}. Memory: ${[memory?.amount, memory?.rest].filter(Boolean).join(', ')}. ${count(of.conflicts.length, 'conflict')}.`;
}

function change(next: readonly string[]): void {
  requests = next;
  saveRequests(requests, 'pushState');
  void draw();
}

/** Opening someone else's link leaves this visitor's own list alone until they change it. */
function restore(): void {
  const current = currentRequests();
  requests = current.requests;
  if (!current.isShared) saveRequests(requests, 'replaceState');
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
onClick('retry', () => void draw());
addEventListener('popstate', restore);
restore();
