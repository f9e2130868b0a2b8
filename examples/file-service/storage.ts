// What a kind of storage must offer. Every tenant and name that reaches it has passed these schemas.
import type { Readable } from 'node:stream';
import { z } from 'zod';

/** Lower case only, or two tenants could share a folder where the file system ignores case. */
export const Tenant = z.string().regex(/^[a-z0-9][a-z0-9-]{0,62}$/, 'Use lower-case letters, digits and "-"');

/** With no separator and no leading dot, a name can't leave its folder. */
export const FileName = z
  .string()
  .max(100)
  .regex(/^\w[\w.-]*$/, 'Use letters, digits and "_", and after the first also "-" and "."');

/** One tenant's files. */
export interface Bucket {
  list(): Promise<string[]>;
  read(name: string): Promise<Readable | undefined>;
  write(name: string, content: Buffer): Promise<void>;
  /** Tells whether there was such a file. */
  remove(name: string): Promise<boolean>;
}

export interface Storage {
  open(tenant: string): Promise<Bucket>;
}

export const openBucket = (storage: Storage, tenant: string): Promise<Bucket> => storage.open(tenant);
