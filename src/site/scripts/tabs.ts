const SYSTEM = navigator.userAgent.includes('Windows')
  ? 'windows'
  : navigator.userAgent.includes('Mac')
    ? 'macos'
    : 'linux';

export function enableTabs(box: HTMLElement): void {
  const tabs = [...box.querySelectorAll<HTMLElement>('[role="tab"]')];
  const panels = box.querySelectorAll('[role="tabpanel"]');

  function select(chosen: number): void {
    for (const [index, tab] of tabs.entries()) {
      tab.setAttribute('aria-selected', String(index === chosen));
      tab.tabIndex = index === chosen ? 0 : -1;
      panels[index]?.toggleAttribute('data-inactive', index !== chosen);
    }
  }

  const ownSystem = tabs.findIndex(({ dataset }) => dataset.tab === SYSTEM);
  if (ownSystem > 0) select(ownSystem);

  for (const [index, tab] of tabs.entries()) {
    const moves = new Map([
      ['ArrowRight', (index + 1) % tabs.length],
      ['ArrowLeft', (index + tabs.length - 1) % tabs.length],
      ['Home', 0],
      ['End', tabs.length - 1],
    ]);
    tab.addEventListener('click', () => {
      select(index);
      tab.focus();
    });
    tab.addEventListener('keydown', (event) => {
      const target = moves.get(event.key);
      if (target === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      select(target);
      tabs[target]?.focus();
    });
  }
}
