// Runs TypeScript that Node can't, through the optional peer jiti.
import type { Jiti } from 'jiti';
import { messageOf } from '../../errors/wording.js';
import type { Fields } from '../../params/fields.js';

const WITHOUT_JITI = `run under tsx (NODE_OPTIONS='--import tsx'), or compile first and name the JavaScript.`;

/** It has the same cure for every module, so a load reports it once. */
export class JitiMissing extends Error {}

let opened: Promise<Jiti> | undefined;

/** @param refusal what Node threw when it tried the module itself */
export async function importWithJiti(path: string, refusal: unknown): Promise<Fields> {
  const jiti = await (opened ??= open()).catch(() => {
    opened = undefined;
    const text = `this Node can't run TypeScript like this by itself. Install jiti: npm install jiti\nOr ${WITHOUT_JITI}`;
    throw new JitiMissing(text, { cause: refusal });
  });
  return jiti.import<Fields>(path).catch((error: unknown) => {
    throw explained(error);
  });
}

async function open(): Promise<Jiti> {
  const { createJiti } = await import('jiti');
  return createJiti(import.meta.url, {
    interopDefault: false,
    // The cache is shared with other tools and ignores these options, so it may hold code made without them.
    fsCache: false,
    transformOptions: { babel: { highlightCode: false, plugins: [decoratedFields] } },
  });
}

/** jiti's message is a code, Babel's reason, perhaps an excerpt, and last the place. */
function explained(error: unknown): unknown {
  const failed = /^(?:TRANSFORM_ERROR|ParseError): (.*)[^]*\n (.*?)(?::0:0)?$/.exec(messageOf(error));
  if (!failed) return error;
  const [, reason, place] = failed;
  const lines = [
    `jiti can't compile ${place}`,
    reason!.trim(),
    'It knows only legacy decorators, so none on "accessor", "declare" or #private fields.',
    `If the code is valid, ${WITHOUT_JITI}`,
  ];
  return new Error(lines.join('\n'), { cause: error });
}

/** As much of Babel's API as is used here. */
interface Babel {
  readonly template: { expression(code: string): (placeholders: Fields) => Expression };
}

interface Expression {
  readonly callee?: { readonly name?: string };
  readonly arguments?: readonly unknown[];
}

interface Field {
  readonly decorators?: readonly unknown[] | null;
  definite?: boolean;
  value?: Expression | null;
}

interface Program {
  traverse(visitor: { ClassProperty(path: { node: Field }): void }): void;
}

/**
 * Babel's legacy decorators give each decorated field a value that throws, for a plugin that jiti lacks to
 * replace. This one puts the field's own initializer there, and drops the `!` that forbids a value.
 */
function decoratedFields({ template }: Babel): object {
  const initialize = template.expression('DESCRIPTOR?.initializer?.call(this)');
  const eachField = (change: (field: Field) => void) => (program: Program) =>
    program.traverse({ ClassProperty: ({ node }) => change(node) });
  const enter = eachField((field) => {
    if (field.decorators?.length) field.definite = false;
  });
  const exit = eachField((field) => {
    if (!field.value?.callee?.name?.includes('initializerWarningHelper')) return;
    field.value = initialize({ DESCRIPTOR: field.value.arguments![0] });
  });
  return { visitor: { Program: { enter, exit } } };
}
