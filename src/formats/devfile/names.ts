import { kubernetesName, MAX_NAME_LENGTH } from '../../model/ids.ts';

/** Hands out names that are valid in a devfile and differ from each other. */
export class UniqueNames {
  readonly #taken = new Set<string>();

  claim(wanted: string): string {
    let name = kubernetesName(wanted);
    for (let number = 2; this.#taken.has(name); number++) {
      const suffix = `-${number}`;
      name = kubernetesName(wanted).slice(0, MAX_NAME_LENGTH - suffix.length) + suffix;
    }
    this.#taken.add(name);
    return name;
  }
}
