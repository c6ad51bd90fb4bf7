import type { ElementContent } from 'hast';
import { common, createLowlight } from 'lowlight';

const lowlight = createLowlight(common);
lowlight.registerAlias({ json: ['json5', 'jsonl'], bash: ['shellscript'] });

/** Grammars are regular expressions, which a long block could keep busy. */
const MAX_LENGTH = 10_000;

/** The code with its tokens in spans, or nothing for a language that is not known. */
export function highlight(language: string, code: string): ElementContent[] | undefined {
  if (code.length > MAX_LENGTH || !lowlight.registered(language)) return undefined;
  return lowlight.highlight(language, code).children.filter((node) => node.type !== 'doctype');
}
