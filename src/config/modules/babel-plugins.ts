// Plugins for the Babel inside jiti. They make its classes behave as tsc's do.
import type { Fields } from '../../params/fields.js';

/** As much of Babel's API as is used here. */
interface Babel {
  readonly template: {
    expression(code: string): (placeholders: Fields) => Syntax;
    statement(code: string, options?: Fields): (placeholders?: Fields) => Syntax;
  };
  readonly types: {
    cloneNode(node: Syntax): Syntax;
    traverseFast(node: Syntax, visit: (inner: Syntax) => void): void;
    thisExpression(): Syntax;
    memberExpression(object: Syntax, property: Syntax, computed: boolean): Syntax;
  };
}

/** A node of the syntax tree, with the fields of all the kinds that are read here. */
interface Syntax {
  readonly type: string;
  readonly name?: string;
  readonly kind?: string;
  readonly static?: boolean;
  readonly computed?: boolean;
  readonly key?: Syntax;
  readonly callee?: Syntax;
  readonly expression?: Syntax;
  readonly arguments?: readonly Syntax[];
  readonly params?: readonly Syntax[];
  readonly decorators?: readonly Syntax[] | null;
  readonly body?: { readonly body: Syntax[] };
  definite?: boolean;
  value?: Syntax | null;
}

interface Program {
  traverse(visitor: { Class(path: { node: Syntax }): void }): void;
}

/** Puts a statement before all else in each module, the imports included. */
export function startingWith(code: string): (babel: Babel) => object {
  return ({ template }) => ({
    post({ ast }: { ast: { program: { body: Syntax[] } } }) {
      ast.program.body.unshift(template.statement(code, { placeholderPattern: false })());
    },
  });
}

/** It looks at each class before jiti's own plugins do, and mends it after them. */
export function classFields(babel: Babel): object {
  /** For each constructor, how many parameter properties it has. */
  const counts = new WeakMap<Syntax, number>();
  const eachClass = (visit: (members: Syntax[]) => void) => (program: Program) =>
    program.traverse({ Class: ({ node }) => visit(node.body!.body) });

  const enter = eachClass((members) => {
    for (const member of members) {
      // A decorated field is about to get a value, which its `!` would forbid.
      if (member.decorators?.length) member.definite = false;
      const properties = member.params?.filter(({ type }) => type === 'TSParameterProperty');
      if (properties?.length) counts.set(member, properties.length);
    }
  });
  const exit = eachClass((members) => {
    for (const member of members) restoreInitializer(babel, member);
    const constructor = members.find((member) => counts.has(member));
    if (constructor) initializeLater(babel, members, constructor.body!.body, counts.get(constructor)!);
  });
  return { visitor: { Program: { enter, exit } } };
}

/**
 * Babel's legacy decorators give each decorated field a value that throws, for a plugin that jiti lacks to
 * replace. This puts the field's own initializer there.
 */
function restoreInitializer({ template }: Babel, field: Syntax): void {
  if (!field.value?.callee?.name?.includes('initializerWarningHelper')) return;
  const DESCRIPTOR = field.value.arguments![0];
  field.value = template.expression('DESCRIPTOR?.initializer?.call(this)')({ DESCRIPTOR });
}

/**
 * Lets a field's initializer read a parameter property, as in `log = this.logger.child()`. From the first
 * that uses `this`, the initializers move to a method, where no parameter can shadow a name in them. The
 * constructor calls that once it has assigned its `count` parameter properties.
 */
function initializeLater(babel: Babel, members: Syntax[], statements: Syntax[], count: number): void {
  const { template, types } = babel;
  const fields = members.filter(
    ({ type, value, ...field }) =>
      type.endsWith('Property') && !field.static && value && !value.type.endsWith('FunctionExpression'),
  );
  const first = fields.findIndex(({ value }) => contains(babel, value!, 'ThisExpression'));
  const superCall = statements.findIndex(({ expression }) => expression?.callee?.type === 'Super');
  const assigned = statements.slice(superCall + 1, superCall + 1 + count);
  if (first < 0 || assigned.some(({ expression }) => expression?.type !== 'AssignmentExpression')) return;

  const ASSIGNMENTS = fields.slice(first).map((field) => {
    const { key, computed, value: VALUE } = field;
    field.value = null;
    const inBrackets = computed || key!.type.endsWith('Literal');
    const FIELD = types.memberExpression(types.thisExpression(), types.cloneNode(key!), inBrackets);
    return template.statement('FIELD = VALUE;')({ FIELD, VALUE });
  });
  const holder = template.expression(
    'class { #initializeFields() { ASSIGNMENTS } run() { this.#initializeFields(); } }',
  );
  const [method, caller] = holder({ ASSIGNMENTS }).body!.body;
  members.push(method!);
  statements.splice(superCall + 1 + count, 0, ...caller!.body!.body);
}

function contains({ types }: Babel, node: Syntax, type: string): boolean {
  let found = false;
  types.traverseFast(node, (inner) => (found ||= inner.type === type));
  return found;
}
