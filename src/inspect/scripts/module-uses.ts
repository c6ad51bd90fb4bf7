// Finds the places that call a module, from the names that a script gives to it.
import type { Capability } from '../../model/capabilities.ts';
import { MODULES } from './names.ts';

/** For each capability, the functions of its modules that use it. */
const FUNCTIONS: Partial<Record<Capability, RegExp>> = {
  process: /^(spawn|exec|fork|sync|execa)/,
  network:
    /^(request|get|post|put|patch|delete|head|create|connect|lookup|resolve[46A-Z]|fetch|Socket|WebSocket)/,
  files: /^(read|write|append|create|open|copy|cp|rm|unlink|rename|mk|chmod|symlink|output|remove)/,
  eval: /^(run|compile|Script)/,
};

/** Functions whose name alone tells their module, wherever the script got them from. */
const UNMISTAKABLE = new Map<string, Capability>([
  ...['spawn', 'spawnSync', 'execSync', 'execFile', 'execFileSync'].map(
    (it) => [it, 'process'] as const,
  ),
  ...['readFileSync', 'writeFileSync'].map((it) => [it, 'files'] as const),
]);

const NAME = '[\\w$]+';
/** What stands before the string in `const a = wrap(require("fs"))` and `{ b, c: d } = require("fs")`. */
const ASSIGNED = new RegExp(
  `(${NAME}|\\{[^{}]*\\})\\s*=\\s*(?:await\\s+)?(?:/\\*[^*]*\\*/\\s*)?(?:[\\w$.]+\\(\\s*){1,3}(?:/\\*[^*]*\\*/\\s*)?$`,
);
const IMPORTED = /import\s*([^;"'()]*?)\s*from\s*$/;
/** How webpack makes a numbered module of one of Node's: `5317:e=>{e.exports=require("child_process")}`. */
const NUMBERED =
  /[{,/]\s*(\d+)\s*[:(][^{}]{0,40}\{\s*(?:"use strict";\s*)?\w+\.exports ?= ?require\("(?:node:)?([\w/]+)"\)/g;
const LOOKED_BACK = 300;

export class ModuleUses {
  readonly #text: string;
  /** By local name. A short name is forgotten when its block ends, because a minifier gives it to others. */
  readonly #bound = new Map<string, { capability: Capability; depth: number }>();
  readonly #numbered = new Map<number, Capability>();
  #deepest = 0;

  constructor(text: string) {
    this.#text = text;
    for (const [, id, name = ''] of /\.exports ?= ?require\("/.test(text)
      ? text.matchAll(NUMBERED)
      : []) {
      const capability = MODULES.get(name);
      if (capability) this.#numbered.set(Number(id), capability);
    }
  }

  /** The capability of the module that webpack has given this number. */
  capabilityOfNumber(id: number): Capability | undefined {
    return this.#numbered.get(id);
  }

  /** Notes the names that get the module whose name or number stands at `offset`. */
  bind(capability: Capability, offset: number, depth: number): void {
    const before = this.#text.slice(Math.max(0, offset - LOOKED_BACK), offset);
    const targets = (/from\s*$/.test(before) ? IMPORTED : ASSIGNED).exec(before)?.[1] ?? '';
    const isPattern = targets.includes('{');
    for (const item of targets.split(/[{},]/)) {
      const names = item.match(/[\w$]+/g) ?? [];
      const [exported = '', local] = [names[0], names.at(-1)];
      const isUseful =
        !isPattern ||
        !targets.slice(targets.indexOf('{')).includes(item) ||
        /^(default|promises)$/.test(exported) ||
        FUNCTIONS[capability]?.test(exported);
      if (local !== undefined && local !== 'exports' && isUseful)
        this.#bound.set(local, { capability, depth });
    }
    this.#deepest = Math.max(this.#deepest, depth);
  }

  leaveBlock(depth: number): void {
    if (depth > this.#deepest) return;
    for (const [name, it] of this.#bound)
      if (it.depth >= depth && name.length <= 2) this.#bound.delete(name);
    this.#deepest = depth - 1;
  }

  /** The capability that a call of `name`, or of `owner.name`, uses. */
  capabilityOfCall(name: string, owner: string | undefined): Capability | undefined {
    if (owner === undefined) return this.#bound.get(name)?.capability;
    const capability = this.#bound.get(owner)?.capability;
    return capability && (name === 'default' || FUNCTIONS[capability]?.test(name))
      ? capability
      : UNMISTAKABLE.get(name);
  }
}
