import { Readable } from 'node:stream';
import { definePlugin, provide } from 'classwright';

class MemoryBucket {
  #files = new Map();

  async list() {
    return [...this.#files.keys()];
  }

  async read(name) {
    const content = this.#files.get(name);
    return content && Readable.from(content);
  }

  async write(name, content) {
    this.#files.set(name, content);
  }

  async remove(name) {
    return this.#files.delete(name);
  }
}

/** Keeps every bucket itself, so a tenant's files outlive its place in the service's cache. */
class MemoryStorage {
  #buckets = new Map();

  async open(tenant) {
    if (!this.#buckets.has(tenant)) this.#buckets.set(tenant, new MemoryBucket());
    return this.#buckets.get(tenant);
  }
}

export default definePlugin({
  name: 'memory-storage',
  cases: { storage: { memory: provide(MemoryStorage, { lifetime: 'singleton' }) } },
});
