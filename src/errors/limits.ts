// The limits that keep deep or huge input from exhausting the stack or the memory.

/** The longest chain of dependencies, in entries. */
export const MAX_CHAIN = 1000;

/** Selectors written inside each other, and wraps on one entry. Both are read by recursion. */
export const MAX_LAYERS = 100;

/** The most objects that one resolve may build. */
export const MAX_OBJECTS = 1_000_000;

/** The deepest params: levels of a `nested` tree, or of a cache key. */
export const MAX_PARAMS_DEPTH = 100;
