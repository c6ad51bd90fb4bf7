import { parseCpu, parseMemory, tidyMemory } from '../../model/quantities.ts';
import type { Container } from '../../model/schemas/spec.ts';
import { quote } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';

const RESOURCES = [
  { name: 'memory', parse: parseMemory, fix: memoryFix },
  { name: 'cpu', parse: parseCpu, fix: cpuFix },
] as const;

/** Less than a container runtime will start with: the unit was surely forgotten. */
const LEAST_MEMORY_LIMIT = 4_000_000;

export function checkResources(container: Container, place: Place): void {
  for (const { name, parse, fix } of RESOURCES) {
    const [limit, request] = ([`${name}Limit`, `${name}Request`] as const).map((key) => {
      const text = container[key];
      if (text === undefined) return undefined;
      const amount = parse(text);
      const tooSmall = key === 'memoryLimit' && !!amount && amount < LEAST_MEMORY_LIMIT;
      if (amount !== undefined && !tooSmall) {
        if (name === 'memory') noteGuessedUnit(text, place.at(key));
        return { key, text, amount };
      }
      place.at(key).error({
        code: 'invalid-quantity',
        message: tooSmall
          ? `${quote(text)} is only ${amount} bytes, too little for a container to start.`
          : `${quote(text)} is not an amount of ${name === 'cpu' ? 'CPU' : name} that Kubernetes can use.`,
        fix: fix(text),
      });
      return undefined;
    });

    // A limit of zero means that there is none.
    if (limit?.amount && request && request.amount > limit.amount) {
      place.at(request.key).error({
        code: 'request-above-limit',
        message: `${request.key} (${request.text}) is above ${limit.key} (${limit.text}), so Kubernetes refuses the pod.`,
        fix: `Lower the request to ${limit.text} or less, or raise the limit.`,
      });
    }
  }
}

/** Warns of a unit such as `MB` or `m`, by which people mean either 1000 or 1024. */
function noteGuessedUnit(read: string, place: Place): void {
  const written = place.node?.kind === 'scalar' ? place.node.text.replace(/\s/g, '') : read;
  if (written === read || !/[kMGT]$/.test(read)) return;
  place.warning({
    code: 'invalid-quantity',
    message: `${quote(written)} is not how Kubernetes writes memory, so it is read as ${read}.`,
    fix: memoryFix(read),
  });
}

function memoryFix(text: string): string {
  const [, amount, letter = 'M'] = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/i.exec(text) ?? [];
  if (amount === undefined) return 'Write a number and a unit, such as 512Mi or 2Gi.';
  const unit = letter.toUpperCase();
  return `Write ${amount}${unit}i (powers of 1024) or ${tidyMemory(amount + unit)} (powers of 1000).`;
}

function cpuFix(): string {
  return 'Write cores, such as 2 or 0.5, or millicores with a small m, such as 500m.';
}
