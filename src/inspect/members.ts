import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { Member, Zip } from '../archive/zip.ts';
import { attempt, Fault } from '../model/fault.ts';
import { LIMITS } from '../model/limits.ts';
import { formatLimit } from '../model/quantities.ts';
import { decodeText } from '../util/decode.ts';
import { compareText } from '../util/text.ts';
import type { ArchiveDetails } from './details.ts';
import { toFileName } from './evidence.ts';
import * as kinds from './file-kinds.ts';
import type { Findings } from './findings.ts';
import { readInvisible, readSecrets } from './literals.ts';
import { readEnvFile, readShellScript } from './plain-files.ts';
import { readScript } from './script.ts';

/** The characters of one chunk that are searched again with the next, so that a secret across both is found. */
const OVERLAP = 400;

type Form = 'script' | 'shell' | 'env' | 'text' | 'data';

/** Goes through the files of one archive, with no more than one in memory. */
export class MemberReader {
  readonly #zip: Zip;
  readonly #root: string;
  readonly #findings: Findings;
  readonly #hashes = new Map<Member, string>();
  /** The files that the manifest or a script loads, whatever their names. It grows while it is read. */
  readonly #loaded = new Set<Member>();
  readonly #scripts = new Set<Member>();
  #entryPoints: readonly Member[] = [];
  #scriptBytes = 0;

  constructor(zip: Zip, root: string, findings: Findings) {
    this.#zip = zip;
    this.#root = root;
    this.#findings = findings;
  }

  /** The entry points first and libraries last, so that evidence comes from the extension's own code. */
  async readAll(entryPoints: readonly string[]): Promise<ArchiveDetails['files']> {
    this.#entryPoints = entryPoints.flatMap((it) => this.#resolve(this.#root, it) ?? []);
    for (const member of this.#entryPoints) this.#loaded.add(member);
    const rank = (it: Member) =>
      this.#loaded.has(it) ? 0 : it.name.includes('node_modules/') ? 2 : 1;
    const members = this.#zip.files.sort(
      (a, b) => rank(a) - rank(b) || compareText(a.name, b.name),
    );
    for (const member of members) await this.#read(member);
    for (const member of this.#loaded) if (!this.#scripts.has(member)) await this.#read(member);
    return members
      .filter(({ name }) => name.startsWith(this.#root))
      .map((it) => ({ name: this.#nameOf(it), size: it.size, sha256: this.#hashes.get(it) ?? '' }));
  }

  #nameOf({ name }: Member): string {
    return toFileName(name.startsWith(this.#root) ? name.slice(this.#root.length) : `../${name}`);
  }

  /** The script that Node would load for a path. Node runs a file of any name, unless it is JSON or native. */
  #resolve(folder: string, path: string): Member | undefined {
    const member = ['', '.js', '/index.js']
      .map((ending) => this.#zip.find(posix.join(folder, path + ending)))
      .find(Boolean);
    return member && !/\.(json|node|wasm)$/.test(member.name) ? member : undefined;
  }

  async #read(member: Member): Promise<void> {
    this.#findings.file = this.#nameOf(member);
    const found = await attempt(() => this.#stream(member));
    if (found instanceof Fault) this.#reportUnread(member, found.message);
    else if (found.bytes) this.#readWhole(member, found.form, found.bytes);
  }

  /** Hashes a file, and keeps its bytes if they have to be read as a whole. */
  async #stream(member: Member): Promise<{ form: Form; bytes?: Buffer }> {
    const hash = createHash('sha256');
    let [form, bytes]: [Form | undefined, Buffer | undefined] = [undefined, undefined];
    let [length, tail] = [0, ''];
    for await (const chunk of this.#zip.stream(member)) {
      if (!form) {
        form = this.#formOf(member, chunk);
        const isWhole = form !== 'text' && form !== 'data' && this.#hasRoomFor(member);
        bytes = isWhole ? Buffer.allocUnsafe(member.size) : undefined;
      }
      hash.update(chunk);
      if (bytes) length += chunk.copy(bytes, length);
      else if (form !== 'data') {
        tail = tail.slice(-OVERLAP) + chunk.toString('latin1');
        readSecrets(tail, this.#findings);
      }
    }
    this.#hashes.set(member, hash.digest('hex'));
    return { form: form ?? 'data', bytes: bytes?.subarray(0, length) };
  }

  #formOf(member: Member, head: Buffer): Form {
    const { name } = member;
    const isScript = this.#loaded.has(member) || kinds.isScriptName(name);
    const binary = kinds.binaryOf(name, head);
    const isPacked = !binary && kinds.isPacked(name, head);
    const findings = this.#findings;
    if (!this.#hashes.has(member)) {
      if (binary) findings.binary(binary.kind);
      if (binary?.capability) findings.capability(binary.capability, binary.kind);
      if (isPacked) findings.unread('It is an archive inside the archive.');
      if ((binary ?? isPacked) && kinds.isPlainName(name))
        findings.alarm('disguised-file', `It is ${binary?.kind ?? 'an archive'}.`);
    }
    // Text can start as a binary does, so what is run as a script is read as one.
    if (isScript && (!binary || !head.includes(0) || kinds.isPlainName(name))) return 'script';
    if (binary ?? isPacked) return 'data';
    if (kinds.isNodeScript(head)) return 'script';
    if (kinds.isShellScript(name, head)) return 'shell';
    if (kinds.isEnvFile(name)) return 'env';
    return head.includes(0) ? 'data' : 'text';
  }

  #hasRoomFor(member: Member): boolean {
    const limit =
      member.size > LIMITS.scriptBytes
        ? `${formatLimit(LIMITS.scriptBytes)} for a script`
        : (this.#scriptBytes += member.size) > LIMITS.scriptsBytes &&
          `${formatLimit(LIMITS.scriptsBytes)} for all scripts`;
    this.#scripts.add(member);
    if (limit) this.#reportUnread(member, `It is past the limit of ${limit}.`, true);
    return !limit;
  }

  #readWhole(member: Member, form: Form, bytes: Buffer): void {
    const findings = this.#findings;
    // Node reads a script as UTF-8 whatever it holds, and Windows writes its own scripts in UTF-16.
    const text = form === 'script' ? bytes.toString() : decodeText(bytes).text;
    readSecrets(text, findings);
    readInvisible(text, findings);
    if (form === 'env') readEnvFile(text, findings);
    if (form === 'shell') readShellScript(member.name, text, findings);
    if (form !== 'script') return;

    const { imports, errorAt } = readScript(text, findings);
    for (const path of imports) {
      const target = this.#resolve(posix.dirname(member.name), path);
      if (target) this.#loaded.add(target);
    }
    if (errorAt !== undefined) {
      const line = text.slice(0, errorAt).split('\n').length;
      this.#reportUnread(member, `It is not all JavaScript, from line ${line}.`);
    } else if (/\.(png|jpe?g|gif|webp|ico|bmp)$/i.test(member.name))
      findings.alarm('disguised-file', 'It is loaded as a script.');
  }

  /** Notes an unread file. That is an alarm only for an entry point, as libraries often name templates `.js`. */
  #reportUnread(
    member: Member,
    reason: string,
    isAlarm = this.#entryPoints.includes(member),
  ): void {
    this.#findings.unread(reason);
    if (isAlarm) this.#findings.alarm('unreadable', reason);
  }
}
