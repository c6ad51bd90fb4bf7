// The floor for reading scripts: acorn's tokenizer over each file, and nothing else.
import { readFileSync } from 'node:fs';
import { tokenizer, tokTypes } from 'acorn';

for (const path of process.argv.slice(2)) {
  const tokens = tokenizer(readFileSync(path, 'utf8'), { ecmaVersion: 'latest' });
  while (tokens.getToken().type !== tokTypes.eof);
}
