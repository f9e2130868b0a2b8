import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { definePlugin, provide } from 'classwright';
import { z } from 'zod';

class GzipStorage {
  static schema = z.object({ folder: z.string().min(1), level: z.int().min(1).max(9).default(6) });

  constructor({ folder, level }) {
    this.folder = folder;
    this.level = level;
    this.description = `${folder}, compressed at level ${level}`;
  }

  async put(name, text) {
    await mkdir(this.folder, { recursive: true });
    await writeFile(join(this.folder, `${name}.gz`), gzipSync(text, { level: this.level }));
  }

  async get(name) {
    return gunzipSync(await readFile(join(this.folder, `${name}.gz`))).toString();
  }
}

export default definePlugin({ name: 'gzip-storage', cases: { backend: { gzip: provide(GzipStorage) } } });
