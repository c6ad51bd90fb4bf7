import type { Finding, Location, Problems, Severity } from '../../model/problem.ts';
import { getOrInsert } from '../../util/collections.ts';
import type { SourceText } from '../source-text.ts';
import type { YamlNode } from './node.ts';

interface ParsedFile {
  readonly source: SourceText;
  readonly problems: Problems;
}

/** A spot in a YAML file, whether or not anything is written there, to report problems at. */
export class Place {
  readonly node: YamlNode | undefined;
  /** The key that this place lies under. A list item has its list's key. */
  readonly key: string;
  readonly #file: ParsedFile;
  readonly #keyOffset: number;
  readonly #parent: Place | undefined;
  readonly #children = new Map<string | number, Place>();
  #rejected = false;

  constructor(file: ParsedFile, node: YamlNode | undefined, key = '', offset = 0, parent?: Place) {
    this.#file = file;
    this.node = node;
    this.key = key;
    this.#keyOffset = offset;
    this.#parent = parent;
  }

  /** The place at a path of keys and list indexes: `at('env', 0)`. An absent value has its parent's location. */
  at(...steps: readonly (string | number)[]): Place {
    return steps.reduce<Place>((place, step) => place.#child(step), this);
  }

  /** The deepest place along these steps at which something is written. */
  nearest(steps: readonly (string | number)[]): Place {
    let [place, found]: [Place, Place] = [this, this];
    for (const step of steps) {
      place = place.at(step);
      if (place.node) found = place;
    }
    return found;
  }

  /** Makes `at(step)` lead elsewhere, for a value that an older format keeps under another key. */
  redirect(step: string | number, target: Place): this {
    this.#children.set(step, target);
    return this;
  }

  get location(): Location {
    const offset = this.node?.kind === 'scalar' ? this.node.offset : this.#keyOffset;
    return this.#file.source.locate(offset);
  }

  /** Whether the value here could not be read, and so has a placeholder. */
  get isRejected(): boolean {
    return this.#rejected || (this.#parent?.isRejected ?? false);
  }

  /** Reports a value as unusable. Later findings here would only echo that, so they are dropped. */
  reject(finding: Finding): void {
    this.error(finding);
    this.silence();
  }

  silence(): void {
    this.#rejected = true;
  }

  error(finding: Finding): void {
    if (!this.isRejected) this.#file.problems.error(this.location, finding);
  }

  warning(finding: Finding): void {
    if (!this.isRejected) this.#file.problems.warning(this.location, finding);
  }

  reportKey(severity: Severity, finding: Finding): void {
    this.#file.problems.add(severity, this.#file.source.locate(this.#keyOffset), finding);
  }

  #child(step: string | number): Place {
    return getOrInsert(this.#children, step, () => this.#descend(step));
  }

  #descend(step: string | number): Place {
    if (typeof step === 'string') {
      const field = this.node?.kind === 'map' ? this.node.fields.get(step) : undefined;
      return new Place(this.#file, field?.value, step, field?.keyOffset ?? this.#keyOffset, this);
    }
    // A lone value where a list is meant counts as its first item.
    const item = this.node?.kind === 'list' ? this.node.items[step] : this.node;
    return new Place(this.#file, item, this.key, item?.offset ?? this.#keyOffset, this);
  }
}
