import { formatBytes } from '../model/quantities.ts';
import { count } from '../util/text.ts';
import type { Plan, PlannedContainer, PlannedPlugin } from './plan.ts';

/** In powers of 1024, as Kubernetes shows it. */
export function formatMemory(bytes: number | undefined): string {
  if (bytes === undefined) return 'unknown';
  return bytes < 2 ** 30
    ? `${Math.round(bytes / 2 ** 20)} MiB`
    : `${Number((bytes / 2 ** 30).toFixed(2))} GiB`;
}

export function formatCpu(millicores: number | undefined): string {
  return millicores === undefined ? 'unknown' : count(millicores / 1000, 'core');
}

/** Each total, with what it leaves out. What is unknown is never shown as zero. */
export function describeTotals({
  totals,
}: Plan): { label: string; amount: string; rest?: string }[] {
  function total(
    label: string,
    known: number,
    format: (amount: number) => string,
    unknown: readonly string[],
    noun: string,
    lack: string,
  ) {
    if (unknown.length === 0) return { label, amount: format(known) };
    const rest = `${count(unknown.length, noun)} ${lack}`;
    return known === 0
      ? { label, amount: 'unknown', rest }
      : { label, amount: format(known), rest: `plus ${rest}` };
  }
  return [
    total(
      'Memory',
      totals.memoryLimitBytes,
      formatMemory,
      totals.unknown,
      'container',
      'without a limit',
    ),
    total(
      'CPU',
      totals.cpuLimitMillicores,
      formatCpu,
      totals.unknownCpu,
      'container',
      'without a limit',
    ),
    total(
      'Download',
      totals.downloadBytes,
      formatBytes,
      totals.unknownDownloads,
      'file',
      'of unknown size',
    ),
  ];
}

export function describePlace({ type, runsIn }: PlannedPlugin): string {
  if (type === 'Che Editor') return 'The editor';
  return { browser: 'In the browser', editor: 'Embedded in the editor', sidecar: 'In a sidecar' }[
    runsIn
  ];
}

export function describeMounts({ volumes, mountSources }: PlannedContainer): string[] {
  return [
    ...(mountSources ? ['project files at /projects'] : []),
    ...volumes.map((it) => `${it.name} at ${it.mountPath}`),
  ];
}

/** Never a plain "0 conflicts" while an archive that has not been read could hide one. */
export function describeConflicts({ conflicts, plugins }: Plan): string {
  const isKnown = plugins.every(({ archives }) => archives.every((it) => it.size !== undefined));
  return count(conflicts.length, isKnown ? 'conflict' : 'known conflict');
}
