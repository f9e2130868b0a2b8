/** The bytes in use after a full collection. Needs `--expose-gc`. */
export function heapUsed() {
  gc();
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
