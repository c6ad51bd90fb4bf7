import { ALARMS, CAPABILITIES, type AlarmCode, type Capability } from '../model/capabilities.ts';
import {
  INSPECTION_RULES,
  type Alarm,
  type Inspection,
  type Sighting,
} from '../model/schemas/inspection.ts';
import { hashBytes } from '../util/hash.ts';
import { compareText, count } from '../util/text.ts';
import { detach, MASKED_LENGTH, toEvidence } from './evidence.ts';

/** A lock is read in pull requests, so no archive may fill it. */
const MOST_ALARMS_OF_A_KIND = 5;
const MOST_LISTED = 300;
const MOST_HOSTS = 5000;
const MOST_STRING_CHARACTERS = 8_000_000;
const SHORTEST_STRING = 3;

/** What has been found in one archive so far. Each thing is noted where it was first seen. */
export class Findings {
  /** The file that is being read, as it may be shown. */
  file = '';
  readonly capabilities = new Map<Capability, Sighting>();
  readonly hosts = new Map<string, Sighting>();
  readonly binaries: Sighting[] = [];
  readonly strings = new Set<string>();
  hasAllStrings = true;
  readonly #alarms = new Map<AlarmCode, Alarm[]>();
  readonly #unread = new Map<string, string>();
  #stringCharacters = 0;

  get isInLibrary(): boolean {
    return /(^|\/)node_modules\//.test(this.file);
  }

  capability(name: Capability, text: string | (() => string)): void {
    if (this.capabilities.has(name)) return;
    this.capabilities.set(name, this.#sighting(name, typeof text === 'string' ? text : text()));
  }

  host(name: string, text: string): void {
    if (this.hosts.has(name)) return;
    if (this.hosts.size < MOST_HOSTS) this.hosts.set(detach(name), this.#sighting(name, text));
    else this.unread(`It names over ${count(MOST_HOSTS, 'host')}, and the rest are not listed.`);
  }

  binary(kind: string): void {
    this.binaries.push(this.#sighting(this.file, kind));
  }

  alarm(code: AlarmCode, text: string): void {
    const same = this.#alarms.get(code) ?? [];
    if (same.length >= MOST_ALARMS_OF_A_KIND) return;
    const alarm = { code, file: this.file, evidence: toEvidence(text) };
    if (!same.some((it) => it.file === alarm.file && it.evidence === alarm.evidence))
      this.#alarms.set(code, [...same, alarm]);
  }

  unread(reason: string): void {
    if (!this.#unread.has(this.file)) this.#unread.set(this.file, toEvidence(reason));
  }

  /** Keeps a string literal for comparing, and tells whether it can be skipped as already seen or too short. */
  isKnownString(value: string): boolean {
    if (value.length < SHORTEST_STRING || this.strings.has(value)) return true;
    const kept =
      value.length > MASKED_LENGTH ? `${value.slice(0, MASKED_LENGTH)} ${value.length}` : value;
    this.#stringCharacters += kept.length;
    if (this.#stringCharacters <= MOST_STRING_CHARACTERS) this.strings.add(detach(kept));
    else this.hasAllStrings = false;
    return false;
  }

  toInspection(): Inspection {
    const unread = [...this.#unread].sort(([a], [b]) => compareText(a, b));
    return {
      rules: INSPECTION_RULES,
      alarms: Object.keys(ALARMS).flatMap((code) => this.#alarms.get(code as AlarmCode) ?? []),
      capabilities: Object.keys(CAPABILITIES).flatMap(
        (name) => this.capabilities.get(name as Capability) ?? [],
      ),
      hosts: bounded([...this.hosts.keys()].sort(compareText)),
      binaries: bounded(this.binaries.map(({ file }) => file).sort(compareText)),
      unread: bounded(unread.map(([file]) => file)).map((file) => ({
        file,
        reason: this.#unread.get(file) ?? 'They are too many to list.',
      })),
    };
  }

  #sighting(name: string, text: string): Sighting {
    return { name: detach(name), file: this.file, evidence: toEvidence(text) };
  }
}

/** Cuts a long list. The last item is a hash of the rest, so that a change among those still counts. */
function bounded(names: readonly string[]): string[] {
  const rest = names.slice(MOST_LISTED);
  if (rest.length === 0) return [...names];
  const hash = hashBytes(rest.join('\n')).sha256.slice(0, 16);
  return [...names.slice(0, MOST_LISTED), `… and ${rest.length} more (${hash})`];
}
