import { createHash } from 'node:crypto';
import type { Member, Zip } from '../archive/zip.ts';
import { attempt, Fault } from '../model/fault.ts';
import { LIMITS } from '../model/limits.ts';
import { formatLimit } from '../model/quantities.ts';
import { decodeText } from '../util/decode.ts';
import { hashBytes } from '../util/hash.ts';
import { compareText } from '../util/text.ts';
import { toFileName } from './evidence.ts';
import * as kinds from './file-kinds.ts';
import { isInLibrary, libraryFolderOf } from './file-names.ts';
import type { Findings } from './findings.ts';
import type { ReadFile } from './libraries.ts';
import type { Reach } from './reach.ts';
import { readInvisible, readSecrets } from './scripts/literals.ts';
import { readEnvFile, readShellScript } from './scripts/plain-files.ts';
import { readScript } from './scripts/script.ts';
import { SourceFile } from './scripts/source-file.ts';

/** The characters of one chunk that are searched again with the next, so that a secret across both is found. */
const OVERLAP = 400;
/** The first bytes of a file, by which its kind is told. */
const HEAD_BYTES = 16 * 1024;

/** A `page` is HTML, which is read only for the scripts that it names. `compiled` is a binary or an archive. */
type Form = 'script' | 'shell' | 'env' | 'page' | 'text' | 'data' | 'compiled';
const READ_WHOLE: readonly Form[] = ['script', 'shell', 'env', 'page'];

export interface ReadMember extends ReadFile {
  /** The member's path in the extension, as it may be shown. */
  readonly name: string;
  readonly sha256: string;
  /** Whether the extension may run it, if it is a binary or was not read. */
  readonly mayRun: boolean;
}

/** Goes through the files of one archive, with no more than one in memory. */
export class MemberReader {
  readonly #zip: Zip;
  readonly #root: string;
  readonly #findings: Findings;
  readonly #reach: Reach;
  readonly #read = new Map<Member, { form: Form; sha256: string; digest: string }>();
  readonly #entryPoints: ReadonlySet<Member>;
  #scriptBytes = 0;

  /** `reach` has the entry points loaded, and grows as the files are read. */
  constructor(zip: Zip, root: string, findings: Findings, reach: Reach) {
    this.#zip = zip;
    this.#root = root;
    this.#findings = findings;
    this.#reach = reach;
    this.#entryPoints = new Set(reach.loaded);
    reach.onNamed = (member) => {
      if (!kinds.isPlainName(member.name)) findings.mention(nameOf(member, root));
    };
  }

  /** Reached files come before the rest and own files before libraries, so that evidence comes from those. */
  async readAll(): Promise<ReadMember[]> {
    const { reached, loaded } = this.#reach;
    const members = this.#zip.files.sort(
      (a, b) =>
        Number(isInLibrary(a.name)) - Number(isInLibrary(b.name)) || compareText(a.name, b.name),
    );
    const tried = new Map<Member, boolean>();
    for (let member; (member = this.#reach.next());) {
      // A file that was read as data is read again if a later script loads it.
      const isRead = tried.get(member) === true || this.#read.get(member)?.form === 'script';
      if (tried.has(member) && (isRead || !loaded.has(member))) continue;
      tried.set(member, loaded.has(member));
      await this.#readMember(member, true);
    }
    for (const member of members) if (!tried.has(member)) await this.#readMember(member, false);

    const usedLibraries = new Set([...reached].map((it) => libraryFolderOf(it.name)));
    return members.map((member) => {
      const { form = 'compiled', sha256 = '', digest = '' } = this.#read.get(member) ?? {};
      const isReached = reached.has(member);
      // The name of a binary is mostly computed, so one counts wherever its package is used.
      const folder = libraryFolderOf(member.name);
      const mayRun =
        isReached || (form === 'compiled' && (folder === '' || usedLibraries.has(folder)));
      const isCode = form === 'script' || form === 'shell' || form === 'compiled';
      return {
        member,
        name: nameOf(member, this.#root),
        sha256,
        digest,
        isCode,
        isReached,
        mayRun,
      };
    });
  }

  async #readMember(member: Member, isReached: boolean): Promise<void> {
    this.#findings.beginFile(nameOf(member, this.#root), isReached);
    const found = await attempt(() => this.#stream(member));
    if (found instanceof Fault) {
      this.#reportUnread(member, found.message);
      return;
    }
    const { form, bytes, sha256 } = found;
    const hasReturns = isInLibrary(member.name) && bytes?.includes('\r\n');
    const digest = hasReturns
      ? hashBytes(Buffer.from(bytes?.toString('latin1').replaceAll('\r\n', '\n') ?? '', 'latin1'))
          .sha256
      : sha256;
    this.#read.set(member, { form, sha256, digest });
    if (found.disguise) this.#findings.alarm('disguised-file', `It is ${found.disguise}.`, sha256);
    if (found.overLimit)
      this.#reportUnread(member, `It is past the limit of ${found.overLimit}.`, true);
    if (bytes) this.#readWhole(member, form, bytes);
  }

  /** Hashes a file, and keeps its bytes if they have to be read as a whole. */
  async #stream(member: Member) {
    const hash = createHash('sha256');
    let kind: { form: Form; disguise?: string } | undefined;
    let [bytes, overLimit]: [Buffer | undefined, string | undefined] = [undefined, undefined];
    let [length, tail] = [0, ''];
    for await (const chunk of this.#zip.stream(member)) {
      if (!kind) {
        kind = this.#kindOf(member, chunk.subarray(0, HEAD_BYTES));
        const isWhole = READ_WHOLE.includes(kind.form);
        overLimit = isWhole ? this.#limitPassedBy(member) : undefined;
        bytes = isWhole && !overLimit ? Buffer.allocUnsafe(member.size) : undefined;
      }
      hash.update(chunk);
      if (bytes) length += chunk.copy(bytes, length);
      else if (kind.form !== 'data' && kind.form !== 'compiled') {
        tail = tail.slice(-OVERLAP) + chunk.toString('latin1');
        readSecrets(tail, this.#findings);
      }
    }
    const { form = 'data', disguise } = kind ?? {};
    return {
      form,
      disguise,
      overLimit,
      bytes: bytes?.subarray(0, length),
      sha256: hash.digest('hex'),
    };
  }

  #kindOf(member: Member, head: Buffer): { form: Form; disguise?: string } {
    const { name } = member;
    const isScript = this.#reach.loaded.has(member) || kinds.isScriptName(name);
    const binary = kinds.binaryOf(name, head);
    const isPacked = !binary && kinds.isPacked(name, head);
    const isCompiled = binary !== undefined || isPacked;
    if (!this.#read.has(member)) {
      if (binary) this.#findings.binary(binary.kind, binary.capability);
      if (isPacked) this.#findings.unread('It is an archive inside the archive.');
      if (/\.pyw?$/i.test(name)) this.#findings.capability('python', 'It is a Python script.');
    }
    const disguise =
      isCompiled && kinds.isPlainName(name) ? (binary?.kind ?? 'an archive') : undefined;
    // Text can start as a binary does, so what is run as a script is read as one.
    if (isScript && (!binary || !head.includes(0) || kinds.isPlainName(name)))
      return { form: 'script', disguise };
    if (isCompiled) return { form: 'compiled', disguise };
    if (kinds.isNodeScript(head)) return { form: 'script' };
    if (kinds.isShellScript(name, head)) return { form: 'shell' };
    if (kinds.isEnvFile(name)) return { form: 'env' };
    if (head.includes(0)) return { form: 'data' };
    const isPage =
      this.#findings.isReached && /\.html?$/i.test(name) && member.size <= LIMITS.textBytes;
    return { form: isPage ? 'page' : 'text' };
  }

  #limitPassedBy({ size }: Member): string | undefined {
    if (size > LIMITS.scriptBytes) return `${formatLimit(LIMITS.scriptBytes)} for a script`;
    this.#scriptBytes += size;
    return this.#scriptBytes > LIMITS.scriptsBytes
      ? `${formatLimit(LIMITS.scriptsBytes)} for all scripts`
      : undefined;
  }

  #readWhole(member: Member, form: Form, bytes: Buffer): void {
    const findings = this.#findings;
    // Node reads a script as UTF-8 whatever it holds, and Windows writes its own scripts in UTF-16.
    const text = form === 'script' ? bytes.toString() : decodeText(bytes).text;
    const reach = findings.isReached ? this.#reach : undefined;
    const source = (findings.source = new SourceFile(findings.file, text));
    readSecrets(text, findings);
    if (form === 'page' || form === 'shell')
      for (const line of text.split('\n')) reach?.followNames(member.name, line);
    if (form === 'page') return;
    readInvisible(source, findings);
    if (form === 'env') readEnvFile(text, findings);
    if (form === 'shell') readShellScript(text, findings);
    if (form !== 'script') return;

    const errorAt = readScript(source, findings, {
      onImport: (specifier) => reach?.followImport(member.name, specifier),
      onComputedImport: (prefix) => reach?.followComputed(member.name, prefix),
      onString: (value) => reach?.followNames(member.name, value),
    });
    findings.offset = errorAt;
    if (errorAt !== undefined)
      this.#reportUnread(member, `It is not all JavaScript, from line ${source.lineAt(errorAt)}.`);
    else if (/\.(png|jpe?g|gif|webp|ico|bmp)$/i.test(member.name))
      findings.alarm('disguised-file', 'It is loaded as a script.', text);
  }

  /** Notes an unread file. That is an alarm only for an entry point, as libraries often name templates `.js`. */
  #reportUnread(member: Member, reason: string, isAlarm = this.#entryPoints.has(member)): void {
    this.#findings.unread(reason);
    const whole = this.#read.get(member)?.sha256 ?? `${member.entry.crc32} ${member.size}`;
    if (isAlarm) this.#findings.alarm('unreadable', reason, whole);
  }
}

export function nameOf({ name }: Member, root: string): string {
  return toFileName(name.startsWith(root) ? name.slice(root.length) : `../${name}`);
}
