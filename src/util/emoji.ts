import { nameToEmoji } from 'gemoji';

const CODE = /(?<![a-z\d]):([-+\w]+):(?![a-z\d])/gi;

/** Replaces GitHub's emoji codes, such as `:rocket:`. Unknown codes stay, and so does `12:100:30`. */
export function withEmoji(text: string): string {
  return text.replace(CODE, (code, name: string) =>
    Object.hasOwn(nameToEmoji, name) ? (nameToEmoji[name] ?? code) : code,
  );
}
