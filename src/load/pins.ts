import { posix } from 'node:path';
import { groupBy } from '../util/collections.ts';
import { anyCovers } from '../model/blocks.ts';
import { pluginKey } from '../model/ids.ts';
import type { Finding, Location } from '../model/problem.ts';
import type { Block, Entry, Pin } from '../model/registry.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote, sameIgnoringCase } from '../util/text.ts';
import { compareVersions } from '../model/versions.ts';
import type { SourceFile } from './discover.ts';
import type { RegistryFolder } from './folder.ts';
import { pluginOfFolder } from './formats/source.ts';

export interface VersionFolder {
  readonly parent: string;
  readonly name: string;
  /** Absent when the folder's entry could not be read. */
  readonly entry?: Entry;
}

/** What a pin may name. */
interface Choices {
  readonly folders: readonly VersionFolder[];
  readonly generated: readonly Entry[];
  /** The keys of the plug-ins that have a source, from which a refresh may fetch a pinned version. */
  readonly sourced: ReadonlySet<string>;
  readonly blocks: readonly Block[];
}

const VERSIONS_SHOWN = 8;

/** Reads each `latest.txt`. `pinned` has what they say by plug-in, even where that leads nowhere. */
export function loadPins(folder: RegistryFolder, files: readonly SourceFile[], choices: Choices) {
  const beside = groupBy(choices.folders, ({ parent }) => parent);
  const generated = groupBy(choices.generated, ({ release }) => pluginKey(release));
  const pins: Pin[] = [];
  const pinned = new Map<string, string>();

  for (const { path, listing, segments } of files) {
    const { version, at } = readPin(folder, path) ?? {};
    if (version === undefined || !at) continue;
    const plugin = pluginOfFolder(segments);
    const key = plugin ? pluginKey(plugin) : '';
    const versions = [
      ...(beside.get(listing.path) ?? []),
      ...(generated.get(key) ?? []).map((entry) => ({ name: entry.release.version, entry })),
    ];
    const target = versions.find(({ name }) => sameIgnoringCase(name, version));
    pinned.set(key, version);

    if (target?.entry) {
      const { publisher, name, version: spelt } = target.entry.release;
      pins.push({ publisher, name, version: spelt, at });
    }
    if (target) continue;
    if (!plugin || !version || !choices.sourced.has(key)) {
      folder.problems.error(at, danglingPin(version, versions));
    } else if (anyCovers(choices.blocks, plugin, version)) {
      pins.push({ ...plugin, version, at });
    } else {
      folder.problems.error(at, {
        code: 'not-locked',
        message: `Version ${quote(version)} is not locked.`,
        fix: `Run "pegboard refresh --only ${key}", which takes the pinned version if the source has it.`,
      });
    }
  }
  return { pins, pinned };
}

function readPin(
  folder: RegistryFolder,
  path: string,
): { version: string; at: Location } | undefined {
  const source = folder.readText(path);
  if (!source) return undefined;

  const [line, extra] = source.text.matchAll(/^([^\S\n]*)([^#\s].*)$/gm);
  const locate = (match: RegExpExecArray) => source.locate(match.index + (match[1]?.length ?? 0));
  if (extra) {
    folder.problems.error(locate(extra), {
      code: 'invalid-value',
      message: `${posix.basename(path)} names one version, but this is a second line.`,
      fix: 'Keep only the line with the version that "latest" should be.',
    });
    return undefined;
  }
  // `echo "1.0" > latest.txt` keeps the quotes on Windows.
  const version = (line?.[2] ?? '').trim().replace(/^(["'])(.*)\1$/, '$2');
  return { version, at: line ? locate(line) : source.locate(0) };
}

function danglingPin(version: string, versions: readonly { name: string }[]): Finding {
  const names = versions.map(({ name }) => name).sort((a, b) => compareVersions(b, a));
  const choices = `${didYouMean(version, names)}Name one of ${names.slice(0, VERSIONS_SHOWN).join(', ')}, or delete this file to use the highest.`;
  return {
    code: 'dangling-pin',
    message: version
      ? `There is no version ${quote(version)} beside this file.`
      : 'This file is empty.',
    fix: names.length > 0 ? choices : 'Delete this file: no version lies beside it.',
  };
}
