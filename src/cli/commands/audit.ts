import type { Command } from 'commander';
import type { AuditFinding, AuditOptions } from '../../install/audit.ts';
import { toDottedId } from '../../model/ids.ts';
import { hasErrors } from '../../model/problem.ts';
import { count } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { table, type Cell } from '../report/columns.ts';
import { printProblems } from '../report/text.ts';
import { formatOption, type RowOptions } from '../rows.ts';

const STATUSES = ['blocked', 'unknown', 'outdated'] as const;
const STYLES = { blocked: 'red', unknown: 'yellow', outdated: 'dim' } as const;

export function addAudit(program: Command): void {
  program
    .command('audit')
    .description('find the blocked, unknown and outdated extensions of a machine or a fleet')
    .argument('[file...]', 'lists of extensions, as for "import". Without one, the editor is asked')
    .requiredOption('--from <url|dir>', "the registry's address, or the folder that build wrote")
    .option('--editor <command>', "the editor's command, such as codium or cursor (default: code)")
    .addOption(formatOption())
    .action(run);
}

async function run(
  files: string[],
  { format, ...options }: AuditOptions & RowOptions,
): Promise<void> {
  const { audit } = await import('../../install/audit.ts');
  const { findings, checked, unread, problems } = await audit(files, options);
  printProblems(problems);
  const hasFailed = hasErrors(problems) || findings?.some(({ status }) => status !== 'outdated');
  process.exitCode = hasFailed ? EXIT.failed : EXIT.done;
  if (!findings) return;
  if (format === 'json') {
    console.log(JSON.stringify({ findings, checked, unread }, undefined, 2));
    return;
  }
  const byStatus = STATUSES.map((status) => findings.filter((it) => it.status === status));
  const lines = table(
    ['Status', 'Extension', 'Version', 'Offered', 'Where', 'Reason'],
    byStatus.flat().map(toCells),
  );
  // With rows unread, "0 blocked" would claim more than is known.
  const totals = STATUSES.flatMap((status, index) => {
    const found = byStatus[index]?.length ?? 0;
    return found > 0 || unread === 0 ? `${found} ${status}` : [];
  });
  const gaps =
    unread > 0
      ? ` ${count(unread, 'row')} or file${unread > 1 ? 's' : ''} could not be checked, and may hold a blocked one.`
      : '';
  console.log(
    [
      ...lines,
      ...(lines.length > 0 ? [''] : []),
      `${count(checked, 'extension')} checked${totals.length > 0 ? `: ${totals.join(', ')}` : ''}.${gaps}`,
    ].join('\n'),
  );
}

function toCells({ status, id, version, latest, file, line, reason }: AuditFinding): Cell[] {
  return [
    { text: status, style: STYLES[status] },
    toDottedId(id),
    version ?? '',
    latest ?? '',
    line ? `${file}:${line}` : file,
    reason ?? '',
  ];
}
