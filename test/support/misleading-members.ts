// Class members that could mislead a reader of source. None is a constructor, and each is balanced.
export const MISLEADING_MEMBERS = [
  'with(tx) { return new this.constructor(tx); }',
  'copy = () => new this.constructor(1); other = () => this?.constructor(1);',
  '/* constructor() {} */ // constructor() {\n',
  `a = 'constructor() {'; b = "constructor() { \\" ' }"; c = '\\\\';`,
  'a(b) { return `x${b.map((c) => `}${c}{{`)}constructor() {`; }',
  'a(b) { return `${{ c: `)${`]`}` }.c} \\` \\${ $ {`; }',
  "a(b) { return `${b ? `it's` : ''}`; }",
  "a(b) { if (b) /[{'/]/.test(b); while (b) /\\(\\//.test(b); }",
  'a(b) { {} /{/.test(b); for (const c of /"/.exec(b)) return typeof /`/; }',
  "a(b) { return b + /'/.source + `${/{/.source}`; }",
  'a(b, of) { return [b++ / (2 / 1), b.in / (2 / 1), of / (2 / 1), 1. / (2 / 1)]; }',
  'async a(b) { return [await (b) / (2 / 1), b[0] / (2 / 1), `${b}` / (2 / 1), {} / (2 / 1)]; }',
  'a(b) { return [b.if(b) / (2 / 1), /b/ / (2 / 1), bé / (2 / 1)]; }',
  "['constructor']() {}",
  'static constructor() {}',
  "static 'constructor'() {}",
  'static async constructor() {}',
  'static *constructor() {}',
  'static get constructor() {}',
  'a = function constructor() {};',
  'static Inner = class { constructor() {} };',
  'a() { return { constructor() {} }; } static { class Inner { constructor() {} } }',
  "static toString() { return 'a name'; }",
  'a(t){return t?/[(]/.test(t):t/2}b(t){if(t){t=1}/[{]/.test(t);return`${t}${`{`}`}',
];

/** Ways to write a constructor's name, and what may stand just before it. */
export const CONSTRUCTOR_NAMES = [
  'constructor',
  "'constructor'",
  '"constructor"',
  'constructor /* ( */ ',
  'a = Object.static\nconstructor',
  'async\nconstructor',
  'delete\nconstructor',
];
