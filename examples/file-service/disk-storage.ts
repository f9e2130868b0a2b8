import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, unlink, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import type { Bucket, Storage } from './storage.js';

/** A folder for each tenant. A relative root is taken from this example's folder. */
export class DiskStorage implements Storage {
  static schema = z.object({ root: z.string().min(1) });

  readonly #root: string;

  constructor({ root }: z.output<typeof DiskStorage.schema>) {
    this.#root = resolve(fileURLToPath(new URL('.', import.meta.url)), root);
  }

  async open(tenant: string): Promise<Bucket> {
    const folder = join(this.#root, tenant);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    return new DiskBucket(folder);
  }
}

class DiskBucket implements Bucket {
  constructor(private readonly folder: string) {}

  async list(): Promise<string[]> {
    return (await readdir(this.folder)).filter((name) => !name.startsWith('.'));
  }

  async read(name: string): Promise<Readable | undefined> {
    const file = await open(join(this.folder, name)).catch(ifMissing(undefined));
    return file?.createReadStream();
  }

  /** Writes under a name that no client can ask for, then renames, so nobody reads half a file. */
  async write(name: string, content: Buffer): Promise<void> {
    const draft = join(this.folder, `.${randomUUID()}`);
    try {
      await writeFile(draft, content);
      await rename(draft, join(this.folder, name));
    } catch (error) {
      await rm(draft, { force: true });
      throw error;
    }
  }

  remove(name: string): Promise<boolean> {
    return unlink(join(this.folder, name)).then(() => true, ifMissing(false));
  }
}

function ifMissing<T>(result: T): (error: NodeJS.ErrnoException) => T {
  return (error) => {
    if (error.code !== 'ENOENT') throw error;
    return result;
  };
}
