// Values that tell which request or which container they came from.
import { Thing } from '../trace.js';
import type { Home } from './homes.js';

/** A request's input. It is not plain data. */
export class User {
  readonly secret: string;

  /** @param type the case that it chooses of a selector */
  constructor(
    readonly name: string,
    readonly tenant: string,
    readonly type: string,
  ) {
    this.secret = `secret of ${name}`;
  }

  get user() {
    return this;
  }
  get mail() {
    return { type: this.type, tenant: this.tenant, secret: this.secret };
  }
  get choice() {
    return { type: this.type };
  }
}

export const dataOf = ({ name }: Home) => `data of ${name}`;

/** The user that an instance's constructor asked for, and kept. */
export const keptBy = new WeakMap<Thing, User>();

export interface Mark {
  value: User | string;
  /** The instance that has it directly. */
  holder?: Thing;
}

/** The users, their secrets and the containers' data in a value, and in all that the value holds. */
export function marksIn(value: unknown): Mark[] {
  const marks: Mark[] = [];
  const seen = new Set<unknown>();
  const visit = (one: unknown, holder?: Thing) => {
    if (one instanceof User || (typeof one === 'string' && /^(secret|data) of /.test(one))) {
      marks.push({ value: one, holder });
    } else if (one instanceof Thing) {
      if (seen.has(one)) return;
      seen.add(one);
      visit([one.args, one.params, keptBy.get(one)], one);
    } else if (one && typeof one === 'object') {
      for (const field of Object.values(one)) visit(field, holder);
    }
  };
  visit(value);
  return marks;
}
