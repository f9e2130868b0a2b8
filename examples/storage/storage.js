import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';

export class MemoryStorage {
  description = 'memory';
  #texts = new Map();

  async put(name, text) {
    this.#texts.set(name, text);
  }

  async get(name) {
    return this.#texts.get(name);
  }
}

export class DiskStorage {
  static schema = z.object({ folder: z.string().min(1) });

  constructor({ folder }) {
    this.folder = this.description = folder;
  }

  async put(name, text) {
    await mkdir(this.folder, { recursive: true });
    await writeFile(join(this.folder, name), text);
  }

  get(name) {
    return readFile(join(this.folder, name), 'utf8');
  }
}

/** Knows nothing of which storage it has. */
export class Notes {
  constructor(storage) {
    this.storage = storage;
  }

  async keep(name, text) {
    await this.storage.put(name, text);
    return `Kept "${await this.storage.get(name)}" in ${this.storage.description}`;
  }
}
