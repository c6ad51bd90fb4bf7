import { onClick, part } from './dom.ts';

const CONFIRMATION_MS = 2000;

export function enableCopyButtons(): void {
  const timers = new WeakMap<HTMLElement, number>();
  onClick('copy', (button) => {
    const source = part(button.closest('[data-copy-scope]') ?? document, 'copy-text');
    void copy(source).then((copied) => {
      const label = part(button, 'copy-label');
      const announcer = part(document, 'announcer');
      label.textContent = announcer.textContent = copied ? 'Copied' : 'Press Ctrl+C';
      const restore = () => {
        label.textContent = 'Copy';
        announcer.textContent = '';
      };
      clearTimeout(timers.get(button));
      timers.set(button, window.setTimeout(restore, CONFIRMATION_MS));
    });
  });
}

async function copy(source: HTMLElement): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(source.textContent);
    return true;
  } catch {
    // Plain http, common behind a firewall, has no clipboard API.
    getSelection()?.selectAllChildren(source);
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- nothing replaces it on http
    return document.execCommand('copy');
  }
}
