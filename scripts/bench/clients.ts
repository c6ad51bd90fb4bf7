import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { generate, VERSIONS, writeFile } from './generate.ts';
import { COMMAND, filesWritten, measure, median, settleDisk } from './measure.ts';

interface Cost {
  readonly seconds: number;
  readonly files: number;
}

/** Cold builds of extensions with three dropped archives each, by default and for VS Code alone, in turn. The last default one stays in `folder`'s made/out. */
export async function measureClients(
  folder: string,
  count: number,
  runs: number,
): Promise<{ both: Cost; vscode: Cost }> {
  const [registry, made] = [join(folder, 'registry'), join(folder, 'made')];
  await generate(registry, count, { kind: 'dropped', versions: VERSIONS });

  async function build(clients: string): Promise<Cost> {
    writeFile(join(registry, 'pegboard.yaml'), `clients: [${clients}]\n`);
    rmSync(made, { recursive: true, force: true });
    settleDisk();
    const { seconds, stdout } = await measure(
      [COMMAND, 'build', registry, '--out', join(made, 'out')],
      { PEGBOARD_CACHE: join(made, 'cache') },
    );
    return { seconds, files: filesWritten(stdout) };
  }

  const [both, vscode]: [Cost[], Cost[]] = [[], []];
  for (let run = 0; run < runs; run++) {
    vscode.push(await build('vscode'));
    both.push(await build('vscode, che'));
  }
  const middle = (costs: Cost[]) => median(costs, (it) => it.seconds);
  return { both: middle(both), vscode: middle(vscode) };
}
