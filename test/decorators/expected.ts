// What the programs in legacy/ and standard/ must give.
import { expect } from 'vitest';

export interface Toolchain {
  metadata: boolean;
  minified?: boolean;
}

/** A refusal for each position, with the class and the cure. */
function refusal({ minified }: Toolchain, key: string, name: string, positions: number[]) {
  const shown = minified ? '[\\w$]+' : name;
  const one = (position: number) =>
    `INVALID_DEFINITION: argument ${position} of "${key}" \\(class ${shown}\\) can't be used\\. ` +
    `${shown} has no type metadata\\.\\nList the deps, as in @injectable[^]*`;
  return expect.stringMatching(new RegExp(`^${positions.map(one).join('')}$`));
}

export function expectedPortable(toolchain: Toolchain) {
  const { metadata } = toolchain;
  return {
    deps: [true, 42, 42],
    inherited: [true, 42, 42, true],
    parentUntouched: true,
    params: { size: 10 },
    named: 255,
    shared: true,
    subclass: true,
    cycle: true,
    typed: metadata ? 42 : refusal(toolchain, 'typed', 'Typed', [1, 2]),
    ownConstructor: metadata ? 42 : refusal(toolchain, 'own', 'OwnConstructor', [1]),
  };
}

export function expectedParameters(toolchain: Toolchain) {
  return {
    injected: 80,
    injectedInParent: true,
    injectedInMethod: 8080,
    halfMarked: toolchain.metadata ? [] : refusal(toolchain, 'half', 'HalfMarked', [1]),
  };
}

export const expectedMembers = { privateFields: ['a', 'b'], accessor: 'a', setter: 'b' };
