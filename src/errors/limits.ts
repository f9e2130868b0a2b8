/** The longest chain of dependencies, in entries. */
export const MAX_CHAIN = 1000;

/** The most objects that one resolve may build. */
export const MAX_OBJECTS = 1_000_000;

/** The deepest params: levels of a `nested` tree, or of a cache key. */
export const MAX_PARAMS_DEPTH = 100;
