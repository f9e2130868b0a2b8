// A quick type check for the commonest kind of entry.
// Most entries take a list of keys that need no params. One comparison of signatures accepts those. It costs
// a fraction of the check in `problems.ts`, which looks at each dep in order to word a message.
import type { Definition } from './forms.js';
import type { DefinitionOf } from './lookup.js';
import type { Wiring } from './provided.js';

/** A ref or a selector has no result of its own, so it is never ready. */
type IfReady<Entry, Key> = Entry extends Definition
  ? unknown extends Entry['~result']
    ? never
    : undefined extends Entry['~params']
      ? Key
      : never
  : never;

/** The keys that resolve with no params. The conditional makes the compiler work this out only once. */
type ReadyKeys<Services> = Services extends unknown
  ? { [Key in keyof Services]: IfReady<DefinitionOf<Services[Key]>, Key> }[keyof Services]
  : never;

type InstanceFrom<Entry> =
  DefinitionOf<Entry> extends infer Known extends Definition ? Known['~result'] : never;

type Instances<Services, Deps extends readonly (keyof Services)[]> = {
  [Index in keyof Deps]: InstanceFrom<Services[Deps[Index]]>;
};

type IsCallable<Target, Args extends readonly unknown[]> = Target extends abstract new (
  ...args: Args
) => unknown
  ? true
  : Target extends (...args: Args) => unknown
    ? true
    : false;

/** `true` means that the target takes its deps and params. `false` means only that the full check must run. */
export type IsPlainlyWired<
  Services,
  Wired extends Wiring,
  Deps = Wired['deps'],
  Params = Wired['params'],
> = Deps extends readonly ReadyKeys<Services>[]
  ? Params extends readonly unknown[]
    ? IsCallable<Wired['target'], [...Instances<Services, Deps>, ...Params]>
    : IsCallable<Wired['target'], Instances<Services, Deps>>
  : false;
