import type { ArchiveDiff, ReleaseReview } from '../../model/review.ts';
import { groupBy } from '../../util/collections.ts';
import { code, fenced, inline } from '../../util/markdown.ts';
import { firstFew } from '../../util/text.ts';
import { paintFor } from './paint.ts';

const NAMES_SHOWN = 20;
const SEE_MORE = 'To see more of some files, name them with --file.';

/** For each build: its diff, and then what that leaves out.  */
export function diffLines(
  review: ReleaseReview,
  diffs: readonly ArchiveDiff[],
  format: 'text' | 'markdown',
  hasFileOption: boolean,
): string[] {
  const paint = paintFor(process.stdout);
  const painted = (line: string) => {
    const style = /^(---|\+\+\+) [ab/]|^@@/.test(line)
      ? 'bold'
      : line.startsWith('+')
        ? 'green'
        : 'red';
    return line.startsWith(' ') ? line : paint(style, line);
  };
  return diffs.flatMap(({ since, platform, text, leftOut }) => {
    const title = `${review.id} ${review.version} against ${since}${review.archives.length > 1 ? `, for ${platform}` : ''}`;
    const lines = text.split('\n').slice(0, -1);
    const show = format === 'markdown' ? code : String;
    const notes = [...groupBy(leftOut, (it) => it.reason)].map(
      ([reason, same]) =>
        `${firstFew(
          same.map((it) => show(it.file)),
          NAMES_SHOWN,
        )}: ${reason}`,
    );
    if (
      leftOut.some(
        ({ reason }) =>
          reason.includes('was full') || (!hasFileOption && reason.includes('did not fit')),
      )
    )
      notes.push(SEE_MORE);
    if (lines.length === 0 && notes.length === 0)
      notes.push(hasFileOption ? 'No file that differs matches --file.' : 'No file differs.');
    return format === 'markdown'
      ? [
          `### ${inline(title)}`,
          '',
          ...(lines.length > 0 ? [fenced(lines, 'diff'), ''] : []),
          ...notes.map((it) => `- ${it}`),
          '',
        ]
      : [
          `# ${title}`,
          ...lines.map(painted),
          ...(leftOut.length > 0 ? ['# Left out or changed for showing:'] : []),
          ...notes.map((it) => `# ${it}`),
        ];
  });
}
