import {
  ALARMS,
  CAPABILITIES,
  NOTED_CAPABILITIES,
  type AlarmCode,
  type Capability,
} from '../model/capabilities.ts';
import {
  INSPECTION_RULES,
  type Alarm,
  type CodePlace,
  type Inspection,
  type Sighting,
} from '../model/schemas/inspection.ts';
import { getOrInsert } from '../util/collections.ts';
import { hashBytes } from '../util/hash.ts';
import { compareText, count } from '../util/text.ts';
import type { ArchiveDetails } from './details.ts';
import { detach, digestOf, MASKED_LENGTH, toEvidence } from './evidence.ts';
import { isInLibrary } from './file-names.ts';
import type { SourceFile } from './scripts/source-file.ts';
import { Sightings, type Position } from './sightings.ts';

/** A lock is read in pull requests, so no archive may fill it. */
const MOST_ALARMS_OF_A_KIND = 5;
const MOST_LISTED = 300;
const MOST_USES_SHOWN = 3;
const MOST_COMMANDS = 1000;
const MOST_HOSTS = 5000;
const MOST_STRING_CHARACTERS = 8_000_000;
const SHORTEST_STRING = 3;

/** Alarms about what code does. They are not raised for a library's code that no entry point reaches. */
const OF_BEHAVIOUR: ReadonlySet<AlarmCode> = new Set([
  'eval-decoded',
  'download-to-shell',
  'encoded-command',
  'package-from-git',
  'public-ip',
  'drop-host',
]);

/** What has been found in one archive so far. Readers say where they are, and then note what they see there. */
export class Findings implements Position {
  /** The file that is being read, as it may be shown. */
  file = '';
  isReached = true;
  source?: SourceFile;
  offset?: number;
  readonly capabilities = new Sightings();
  readonly #commands = new Sightings();
  readonly #powers = new Sightings();
  readonly #hosts = new Map<string, Sighting>();
  readonly #binaries: (Sighting & { readonly capability?: Capability })[] = [];
  readonly #alarms = new Map<AlarmCode, Map<string, Alarm | undefined>>();
  readonly #mentions = new Map<string, CodePlace[]>();
  readonly #unread = new Map<string, string>();
  readonly #strings = new Set<string>();
  readonly #stringsByFile = new Map<string, string[]>();
  #stringCharacters = 0;

  beginFile(file: string, isReached: boolean): void {
    [this.file, this.isReached] = [file, isReached];
    this.source = this.offset = undefined;
  }

  get isInLibrary(): boolean {
    return isInLibrary(this.file);
  }

  /** `isImport` marks a place that only loads a module. The places that call the module are shown before it. */
  capability(name: Capability, text: string | (() => string), isImport = false): void {
    this.capabilities.add(name, this, text);
    this.capabilities.addUse(name, this, isImport);
  }

  /** A place that uses a capability, but does not prove it. It is shown if something else does. */
  use(name: Capability): void {
    this.capabilities.addUse(name, this);
  }

  command(name: string, text: string): void {
    if (this.#commands.size >= MOST_COMMANDS) {
      this.unread(`It has over ${count(MOST_COMMANDS, 'command')}, and the rest are not listed.`);
      return;
    }
    const shown = toEvidence(name);
    this.#commands.add(shown, this, text);
    this.#commands.addUse(shown, this);
  }

  power(name: string, text: string): void {
    this.#powers.add(name, this, text);
  }

  host(name: string, text: string): void {
    if (this.#hosts.has(name)) return;
    if (this.#hosts.size < MOST_HOSTS) this.#hosts.set(detach(name), this.#sighting(name, text));
    else this.unread(`It names over ${count(MOST_HOSTS, 'host')}, and the rest are not listed.`);
  }

  binary(kind: string, capability: Capability | undefined): void {
    this.#binaries.push({ ...this.#sighting(this.file, kind), capability });
  }

  /** Notes that the code at the present place names a file, which may turn out to be a binary. */
  mention(file: string): void {
    const { source, offset } = this;
    if (source && offset !== undefined)
      getOrInsert(this.#mentions, file, () => [source.placeAt(offset)]);
  }

  /** `whole` is all that the alarm is about. An approval covers a later alarm only if that is the same. */
  alarm(code: AlarmCode, text: string, whole = text): void {
    if (OF_BEHAVIOUR.has(code) && this.isInLibrary && !this.isReached) return;
    const same = getOrInsert(this.#alarms, code, () => new Map<string, Alarm | undefined>());
    const [digest, { file, source, offset }] = [digestOf(whole), this];
    getOrInsert(same, `${file} ${digest}`, () => {
      if (same.size >= MOST_ALARMS_OF_A_KIND) return undefined;
      const evidence = toEvidence(text);
      const place = offset === undefined || code === 'secret' ? undefined : source?.placeAt(offset);
      return {
        code,
        file,
        evidence,
        ...(place && { uses: [place] }),
        ...(evidence !== whole && { digest }),
      };
    });
  }

  unread(reason: string): void {
    if (!this.#unread.has(this.file)) this.#unread.set(this.file, toEvidence(reason));
  }

  /** Keeps a string literal for comparing, and tells whether it can be skipped as already seen or too short. */
  isKnownString(value: string): boolean {
    if (value.length < SHORTEST_STRING || this.#strings.has(value)) return true;
    const cut =
      value.length > MASKED_LENGTH ? `${value.slice(0, MASKED_LENGTH)} ${value.length}` : value;
    this.#stringCharacters += cut.length;
    if (this.#stringCharacters > MOST_STRING_CHARACTERS || this.#strings.has(cut)) return false;
    const kept = detach(cut);
    this.#strings.add(kept);
    getOrInsert(this.#stringsByFile, this.file, () => []).push(kept);
    return false;
  }

  /** `mayRun` has the binaries and unread files that count as reached. */
  toInspection(libraries: string[], mayRun: ReadonlySet<string>): Inspection {
    for (const { file, evidence, capability } of this.#binaries)
      if (capability)
        this.capabilities.add(capability, { file, isReached: mayRun.has(file) }, evidence);
    const binaries = bounded(this.#binaries.map(({ file }) => file));
    const unread = bounded([...this.#unread.keys()]);
    const listed = (sightings: Sightings) =>
      bounded(sightings.names).map(
        (name) =>
          sightings.get(name, 1) ?? { name, file: '', evidence: 'They are too many to list.' },
      );
    return {
      rules: INSPECTION_RULES,
      alarms: Object.keys(ALARMS).flatMap((code) => this.#alarmsOf(code as AlarmCode)),
      capabilities: Object.keys(CAPABILITIES).flatMap(
        (name) =>
          this.capabilities.get(name, name in NOTED_CAPABILITIES ? 1 : MOST_USES_SHOWN) ?? [],
      ),
      powers: listed(this.#powers),
      commands: listed(this.#commands),
      hosts: bounded([...this.#hosts.keys()]),
      binaries,
      unread: unread.map((file) => ({
        file,
        reason: this.#unread.get(file) ?? 'They are too many to list.',
      })),
      unreached: [...new Set([...binaries, ...unread])].filter(
        (it) => !mayRun.has(it) && !it.startsWith('…'),
      ),
      libraries,
    };
  }

  toDetails(): Omit<ArchiveDetails, 'files' | 'manifest' | 'libraries' | 'changelog'> {
    return {
      hosts: [...this.#hosts.values()],
      binaries: this.#binaries.map(({ name, file, evidence }) => ({
        name,
        file,
        evidence,
        uses: this.#mentions.get(file),
      })),
      capabilities: this.capabilities.names.filter((it) => this.capabilities.isReached(it)),
      uses: this.capabilities.allUses(),
      strings: [...this.#stringsByFile].map(([file, strings]) => ({ file, strings })),
      hasAllStrings: this.#stringCharacters <= MOST_STRING_CHARACTERS,
    };
  }

  /** Alarms beyond the first few are one more alarm, so that an approval of those never covers a new one. */
  #alarmsOf(code: AlarmCode): Alarm[] {
    const all = [...(this.#alarms.get(code) ?? [])];
    const shown = all.flatMap(([, alarm]) => alarm ?? []);
    const rest = all.slice(shown.length).map(([key]) => key);
    if (!rest[0]) return shown;
    const file = rest[0].slice(0, rest[0].lastIndexOf(' '));
    const evidence = `${count(rest.length, 'more such place')}, from this file on`;
    return [...shown, { code, file, evidence, digest: digestOf(rest.join('\n')) }];
  }

  #sighting(name: string, text: string): Sighting {
    const line = this.offset === undefined ? undefined : this.source?.lineAt(this.offset);
    return { name: detach(name), file: this.file, line, evidence: toEvidence(text) };
  }
}

/** Sorts and cuts a long list. The last item is a hash of the rest, so that a change among those still counts. */
function bounded(names: readonly string[]): string[] {
  const sorted = names.toSorted(compareText);
  const rest = sorted.slice(MOST_LISTED);
  if (rest.length === 0) return sorted;
  const hash = hashBytes(rest.join('\n')).sha256.slice(0, 16);
  return [...sorted.slice(0, MOST_LISTED), `… and ${rest.length} more (${hash})`];
}
