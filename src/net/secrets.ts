/** Shorter ones would match ordinary words, and protect nothing. */
const SHORTEST_SECRET = 8;

/** The tokens and passwords of a run, in case a server repeats one in what it says. */
export class Secrets {
  readonly #known = new Set<string>();

  add(secret: string): void {
    if (secret.length >= SHORTEST_SECRET) this.#known.add(secret).add(encodeURIComponent(secret));
  }

  redact(text: string): string {
    return [...this.#known].reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  }
}
