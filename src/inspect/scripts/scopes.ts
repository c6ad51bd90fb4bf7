interface Reference {
  readonly name: string;
  readonly offset: number;
}

/** Tells the references to a global from those to a function of the same name that the script declares. */
export class Scopes {
  /** The references that no declaration has accounted for so far. */
  #references: Reference[] = [];
  /** For each open block, how many references there were at its start. */
  readonly #starts: number[] = [];
  readonly #declared = new Map<number, Set<string>>();

  get depth(): number {
    return this.#starts.length;
  }

  enter(): void {
    this.#starts.push(this.#references.length);
  }

  /** Ends a block, and gives the depth that it had. */
  leave(): number {
    const { depth } = this;
    const start = this.#starts.pop();
    if (start !== undefined) this.#settle(depth, start);
    return depth;
  }

  declare(name: string): void {
    this.#declared.set(this.depth, new Set(this.#declared.get(this.depth)).add(name));
  }

  refer(name: string, offset: number): void {
    this.#references.push({ name, offset });
  }

  /** Call it at the end of the script, because a function may be declared below its use. */
  undeclared(): readonly Reference[] {
    this.#settle(0, 0);
    return this.#references;
  }

  #settle(depth: number, start: number): void {
    const names = this.#declared.get(depth);
    if (!names) return;
    this.#declared.delete(depth);
    for (const reference of this.#references.splice(start))
      if (!names.has(reference.name)) this.#references.push(reference);
  }
}
