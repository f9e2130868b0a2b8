import { createHash, randomBytes } from 'node:crypto';
import { z } from 'zod';
import { Tenant } from './storage.js';

export const User = z.object({ name: z.string(), tenant: Tenant, role: z.enum(['reader', 'writer']) });
export type User = z.output<typeof User>;

const Token = z.string().regex(/^([\w.~+/=-]{16,})?$/, 'Use at least 16 letters or digits');

/** Tokens are looked up by digest, so the time that a lookup takes gives nothing away. */
const digest = (token: string): string => createHash('sha256').update(token).digest('hex');

export class Accounts {
  static schema = z.object({ users: z.array(User.extend({ token: Token })) });

  /** The tokens made for accounts that had none. */
  readonly issued: { user: User; token: string }[] = [];
  readonly #users = new Map<string, User>();

  constructor({ users }: z.output<typeof Accounts.schema>) {
    for (const { token: given, ...user } of users) {
      const token = given || randomBytes(16).toString('hex');
      const other = this.find(token);
      if (other) throw new Error(`${other.name} and ${user.name} have the same token.`);
      this.#users.set(digest(token), user);
      if (!given) this.issued.push({ user, token });
    }
  }

  find(token: string): User | undefined {
    return this.#users.get(digest(token));
  }
}
