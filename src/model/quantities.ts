/** A Kubernetes quantity without a sign: `512Mi`, `1.5G`, `500m`, `0.5`, `129e6`. */
export const QUANTITY = /^(\d+(?:\.\d*)?|\.\d+)([KMGTPE]i|[mkMGTPE]|[eE][-+]?\d+)?$/;

const FACTORS: Readonly<Record<string, number>> = {
  k: 1e3,
  M: 1e6,
  G: 1e9,
  T: 1e12,
  P: 1e15,
  E: 1e18,
  Ki: 2 ** 10,
  Mi: 2 ** 20,
  Gi: 2 ** 30,
  Ti: 2 ** 40,
  Pi: 2 ** 50,
  Ei: 2 ** 60,
};

function parseQuantity(text: string): number | undefined {
  const [, digits, unit = ''] = QUANTITY.exec(text) ?? [];
  if (digits === undefined) return undefined;
  if (unit === 'm') return Number(digits) / 1000;
  const factor = FACTORS[unit];
  const value = factor === undefined ? Number(text) : Number(digits) * factor;
  return Number.isFinite(value) ? value : undefined;
}

/** Kubernetes' spelling of `512MB`, `512 MiB`, `1g` or `512m`. Other text stays as it is. */
export function tidyMemory(text: string): string {
  const [, amount, letter = '', binary] = /^([\d.]+)\s*(?:([kmgt])(i)?)?b?$/i.exec(text) ?? [];
  if (amount === undefined) return text;
  const unit = letter.toUpperCase();
  return amount + (binary ? `${unit}i` : unit.replace('K', 'k'));
}

/** A memory quantity in bytes. `512m` is refused: Kubernetes would read it as half a byte. */
export function parseMemory(text: string): number | undefined {
  const bytes = text.endsWith('m') ? undefined : parseQuantity(text);
  return bytes === undefined ? undefined : Math.round(bytes);
}

/** A CPU quantity in millicores. `500M` is refused: Kubernetes would read it as 500 million cores. */
export function parseCpu(text: string): number | undefined {
  const cores = /^[\d.]+m?$/.test(text) ? parseQuantity(text) : undefined;
  return cores === undefined ? undefined : Math.round(cores * 1000);
}

/** A download size for people, in powers of 1000: `812 B`, `4.8 kB`, `120 MB`. */
export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1) + 0.5) / 3));
  const amount = bytes / 1000 ** power;
  return `${Number(amount.toFixed(amount < 100 ? 1 : 0))} ${['B', 'kB', 'MB', 'GB'][power] ?? ''}`;
}

/** A size limit as the manual states it: `64 MiB`, `2 GiB`. */
export function formatLimit(bytes: number): string {
  return bytes >= 2 ** 30 ? `${bytes / 2 ** 30} GiB` : `${bytes / 2 ** 20} MiB`;
}
