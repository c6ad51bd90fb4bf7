import type { Plugin } from '../../model/catalog.ts';
import { distinctBy } from '../../util/collections.ts';
import type { Reporter } from '../reporter.ts';

/** Warns of invalid contributions, but only in latest releases: older ones are not worth a warning on every run. */
export function reportFlaws(plugins: readonly Plugin[], report: Reporter): void {
  for (const { latest } of plugins) {
    const found = latest.archives.flatMap(({ url, facts }) => {
      const { id = '', version = '', flaws = [] } = facts?.extension ?? {};
      return flaws.map((flaw) => ({ url, message: `${id} ${version}: ${flaw}` }));
    });
    for (const { url, message } of distinctBy(found, (it) => it.message)) {
      report('warning', latest, url, {
        code: 'invalid-contribution',
        message,
        fix: 'It still installs. Tell its publisher.',
      });
    }
  }
}
