import { styleText } from 'node:util';

export type Style = 'red' | 'yellow' | 'green' | 'bold' | 'dim';
export type Paint = (style: Style, text: string) => string;

/** Colours only on a terminal, and not under NO_COLOR. */
export function paintFor({ isTTY }: { isTTY?: boolean }, env = process.env): Paint {
  const hasColour = isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';
  return (style, text) => (hasColour ? styleText(style, text, { validateStream: false }) : text);
}
