// How large and how deep a registration file may be.

export const MAX_BYTES = 10 * 1024 * 1024;

/** Levels of lists and mappings, the file's own mapping included. */
export const MAX_DEPTH = 100;

/** Defaults inside each other, as in `${A:-${B:-c}}`. */
export const MAX_DEFAULTS = 10;

/** The longest chain of imports. */
export const MAX_IMPORTS = 32;

/** Scalars, lists and mappings, with each alias counted as what it stands for. Keys don't count. */
export const MAX_NODES = 1_000_000;

export const TOO_DEEP = `the file is nested more than ${MAX_DEPTH} deep.`;
export const TOO_MANY = `the file has more than ${MAX_NODES} nodes, counting what its aliases stand for.`;
