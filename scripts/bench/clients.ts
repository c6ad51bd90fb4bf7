import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { generate, VERSIONS, writeFile } from './generate.ts';
import { COMMAND, filesWritten, measure, median, settleDisk } from './measure.ts';

interface Cost {
  readonly seconds: number;
  readonly files: number;
}

/** Cold builds of extensions with three dropped archives each, by default and for VS Code alone, in turn. */
export async function measureClients(
  folder: string,
  count: number,
  runs: number,
): Promise<{ both: Cost; vscode: Cost }> {
  const [registry, made] = [join(folder, 'registry'), join(folder, 'made')];
  await generate(registry, count, { kind: 'dropped', versions: VERSIONS });

  async function build(clients: string): Promise<Cost> {
    writeFile(join(registry, 'pegboard.yaml'), `clients: [${clients}]\n`);
    settleDisk();
    const { seconds, stdout } = await measure(
      [COMMAND, 'build', registry, '--out', join(made, 'out')],
      { PEGBOARD_CACHE: join(made, 'cache') },
    );
    rmSync(made, { recursive: true });
    return { seconds, files: filesWritten(stdout) };
  }

  const [both, vscode]: [Cost[], Cost[]] = [[], []];
  for (let run = 0; run < runs; run++) {
    both.push(await build('vscode, che'));
    vscode.push(await build('vscode'));
  }
  rmSync(folder, { recursive: true });
  const middle = (costs: Cost[]) => median(costs, (it) => it.seconds);
  return { both: middle(both), vscode: middle(vscode) };
}
