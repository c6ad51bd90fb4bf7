// Real extensions and language servers from npm. PEGBOARD_TEST_PACKAGES=all takes the whole list.
import { copyFileSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import {
  ARCHIVES_FOLDER,
  fetchArchives,
  readPackageList,
} from '../../scripts/bench/harmless-packages.ts';
import { pegboard } from '../support/command.js';
import { folderWith, PROJECT } from '../support/files.js';
import { data } from '../support/shared-data.js';

const FEW =
  /^(@ansible\/ansible-language-server|bash-language-server|typescript-language-server|vscode-webhint)@/;
const isWhole = process.env.PEGBOARD_TEST_PACKAGES === 'all';

test(
  'no harmless archive raises an alarm, and only updates that gain something wait',
  { timeout: 1_200_000 },
  async () => {
    const specs = readPackageList(data('harmless-packages.txt')).filter(
      (it) => isWhole || FEW.test(it),
    );
    const registry = folderWith({ 'pegboard.yaml': 'review: changes' });
    mkdirSync(join(registry, 'plugins'));
    for (const archive of await fetchArchives(specs, join(PROJECT, ARCHIVES_FOLDER)))
      copyFileSync(archive, join(registry, 'plugins', basename(archive)));
    const review = async (...args) =>
      (await pegboard(['review', ...args, '--registry', registry])).stdout;

    const { waiting } = JSON.parse(await review('--format', 'json'));
    expect(
      waiting.map(({ id, version, reasons }) => `${id} ${version}: ${reasons.join(' ')}`),
    ).toEqual([
      'npm/ansible-ansible-language-server 26.6.0: Against 1.2.1, it gains the capabilities "network", "eval".',
      'npm/ansible-ansible-language-server 1.2.3: Against 1.2.1, it gains the capability "network".',
      ...(isWhole
        ? [
            ...['1.56.0', '1.26.1', '1.26.0'].map(
              (it) =>
                `npm/coc-java ${it}: Against 1.15.2, it gains the binary "server/lombok.jar".`,
            ),
            'npm/nomicfoundation-solidity-language-server 0.8.4: Against 0.6.16, it gains the capability "blockchain".',
          ]
        : []),
    ]);
    expect(await review('npm/ansible-ansible-language-server@1.2.3')).toMatch(
      /ansibleLanguageService.js:284\n.*Bearer[^]*\/ai\/explanations[^]*\+ dependencies.axios/,
    );
  },
);
