import type { Container, Definition } from 'classwright';
import { loadContainer } from 'classwright/config';
import type { Accounts, User } from './accounts.js';
import type { StoredFile } from './files.js';
import type { Server } from './server.js';
import type { Bucket, Storage } from './storage.js';

/** What services.yaml registers. */
export interface Services {
  accounts: Accounts;
  user: Definition<User, undefined, { input: User }>;
  storage: Storage;
  bucket: Definition<Bucket, string | undefined>;
  file: Definition<StoredFile, unknown>;
  listing: Definition<string[], unknown>;
  server: Server;
}

export function loadServices(env = process.env): Promise<Container<Services>> {
  return loadContainer<Services>(new URL('services.yaml', import.meta.url), { env });
}
