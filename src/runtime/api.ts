/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-unused-vars */
import type { Issue } from '../errors/container-error.js';
import type { Description } from '../graph/describe.js';

export interface FlyweightCache {
  readonly size: number;
  readonly hits: number;
  readonly misses: number;
  delete(params?: unknown): boolean;
  clear(): void;
}

export interface ContainerOptions {
  readonly plugins?: readonly object[];
  readonly compile?: boolean;
  readonly onBuild?: (event: { key: string | symbol; durationMs: number }) => void;
}

export interface Scope<Services = any> {
  resolve(key: unknown, params?: unknown): any;
  resolveAsync(key: unknown, params?: unknown): Promise<any>;
  resolveAll(tag: string): any[];
  resolveAllAsync(tag: string): Promise<any[]>;
  resolver(key: unknown): (params?: unknown) => any;
  createScope(inputs?: object): Scope<Services>;
  dispose(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

export interface Container<Services = any> extends Scope<Services> {
  has(key: unknown): boolean;
  keys(): (string | symbol)[];
  validate(key: unknown, params?: unknown): Issue[];
  cache(key: unknown): FlyweightCache;
  start(): Promise<void>;
  override(registry: object): Container<Services>;
  describe(): Description;
}

export type ScopeOf<C> = C extends Container<infer Services> ? Scope<Services> : never;
export type InputsOf<C> = Record<string | symbol, unknown>;
