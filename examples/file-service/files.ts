import type { Readable } from 'node:stream';
import { z } from 'zod';
import type { User } from './accounts.js';
import { Refusal } from './refusal.js';
import { FileName, type Bucket } from './storage.js';

/** One file as one user may use it. The container builds none for a name that the schema rejects. */
export class StoredFile {
  static schema = z.object({ name: FileName });

  readonly #name: string;

  constructor(
    private readonly user: User,
    private readonly bucket: Bucket,
    { name }: z.output<typeof StoredFile.schema>,
  ) {
    this.#name = name;
  }

  async read(): Promise<Readable> {
    return (await this.bucket.read(this.#name)) ?? this.#missing();
  }

  async write(content: Buffer): Promise<void> {
    this.#assertWriter();
    await this.bucket.write(this.#name, content);
  }

  async remove(): Promise<void> {
    this.#assertWriter();
    if (!(await this.bucket.remove(this.#name))) this.#missing();
  }

  #assertWriter(): void {
    if (this.user.role !== 'writer') throw new Refusal(403, `${this.user.name} may only read.`);
  }

  #missing(): never {
    throw new Refusal(404, `There is no file named ${this.#name}.`);
  }
}

export const ListParams = z.strictObject({
  after: FileName.optional(),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
});

export async function listFiles(
  bucket: Bucket,
  { after = '', limit }: z.output<typeof ListParams>,
): Promise<string[]> {
  const names = await bucket.list();
  return names
    .filter((name) => name > after)
    .sort()
    .slice(0, limit);
}
