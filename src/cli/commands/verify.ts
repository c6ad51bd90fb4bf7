import type { Command } from 'commander';
import { hasErrors } from '../../model/problem.ts';
import { isWebUrl } from '../../model/urls.ts';
import { count } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { printable, printProblems, tally } from '../report/text.ts';
import { formatOption, printJson, type RowOptions } from '../rows.ts';

export function addVerify(program: Command): void {
  program
    .command('verify')
    .description('check every file, hash and link of a built registry')
    .argument('[out|url]', 'the folder that build wrote, or the address it is published at', 'out')
    .addOption(formatOption())
    .action(run);
}

async function run(target: string, { format }: RowOptions): Promise<void> {
  const { verify } = await import('../../verify/verify.ts');
  const { problems, checked } = await verify(target);
  printProblems(problems, isWebUrl(target) ? '' : target);
  process.exitCode = hasErrors(problems) ? EXIT.failed : EXIT.done;
  if (format === 'json') printJson({ checked, problems });
  if (!checked || format === 'json') return;

  const { files, links, outside, manifestSha256, revision, hasGallery } = checked;
  console.log(`Checked ${count(files, 'file')} and ${count(links, 'link')}: ${tally(problems)}.`);
  console.log(`The manifest's SHA-256 is ${manifestSha256}.`);
  if (revision) console.log(`The revision is ${printable(revision)}`);
  if (outside > 0)
    console.log(
      `Not checked, because this is no mirror: ${count(outside, 'download')} on other hosts.`,
    );
  if (hasGallery === false)
    console.log(
      'No gallery answers here. "pegboard install" works, but to search, editors need "pegboard serve".',
    );
}
