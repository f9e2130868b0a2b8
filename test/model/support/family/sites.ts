// What a run records of its containers, its scopes and the calls on them.
import type { Call } from '../trace.js';
import type { Home, Member } from './homes.js';
import type { User } from './marks.js';

/** A container or a scope. */
export interface Site {
  name: string;
  born: number;
  real: any;
  home: Home;
  isScope: boolean;
  /** The site itself, and then each one whose closing closes it. */
  line: Site[];
  /** A scope's input, in a family that serves requests. */
  user?: User;
}

export interface ScriptCall extends Call {
  /** The scope that `runInScope` had made current. */
  current?: Site;
}

export interface SiteCall extends ScriptCall {
  /** `use` reads the getter `user` of an instance that the site has handed out. */
  does: 'resolve' | 'resolveAsync' | 'createScope' | 'extend' | 'start' | 'dispose' | 'evict' | 'use';
  site: Site;
  key?: string;
  evicted?: Member;
  controller?: AbortController;
  /** When its signal fired, even if the call had settled by then. */
  firedAt: number;
}
