// Whether an entry's `paramsFrom` can give it params. Problems are sentences, and `never` means none.
import type { Get, IsOpen, KeysOf, Primitive, RequiredKeys } from './basics.js';
import type { Call, FieldName, IsRawData, Longhand, OwnCalls } from './calls.js';
import type { DepProblem } from './dep-problems.js';
import type { AnySelector, Definition } from './forms.js';
import type { OneSource, SourceParams } from './injected.js';
import type { Detail } from './lookup.js';
import type { Quoted } from './sentences.js';

type EachSource<From> = From extends OneSource ? From : From[keyof From];

/** The entry with no lifetime, since a singleton or scoped entry does take params from its source. */
type Uncached<Entry extends Definition> = Entry extends AnySelector
  ? Entry
  : Definition<Entry['~result'], Detail<Entry, 'takes', unknown>, Entry['~details']>;

/** Includes `true` if a value of one type may be of the other. The insides of two objects aren't compared. */
type Overlaps<Given, Expected> = Given extends Expected
  ? true
  : Expected extends Given
    ? true
    : [Given, Expected] extends [object, object]
      ? true
      : never;

/** A field that is `undefined` is left out, and so suits anything. */
type CanBe<Given, Expected> = [Given] extends [undefined]
  ? true
  : Overlaps<Exclude<Given, undefined>, Expected>;

type WrongFields<Given, Params> = {
  [Name in keyof Given & keyof Params]: [CanBe<Given[Name], Params[Name]>] extends [never] ? Name : never;
}[keyof Given & keyof Params];

type Misfit = 'gets params of the wrong type from its paramsFrom';

/** `Kept` means singleton or scoped. No caller can give such an entry the fields that its source leaves out. */
type MissingField<Given, Params, Kept> = Kept extends true
  ? `gets no ${Quoted<Exclude<RequiredKeys<Params>, keyof Given>>} from its paramsFrom`
  : never;

type ObjectProblem<Given, Params, Kept> = [keyof Given] extends [never]
  ? never
  : [WrongFields<Given, Params>] extends [never]
    ? MissingField<Given, Params, Kept>
    : `gets the wrong type for ${Quoted<WrongFields<Given, Params>>} from its paramsFrom`;

/** What is wrong with one form of the params, or `'fits'`. */
type Fit<Given, Params, Kept> = Params extends unknown
  ? [Given, Params] extends [object, object]
    ? OrFits<ObjectProblem<Given, Params, Kept>>
    : [Overlaps<Given, Params>] extends [never]
      ? Misfit
      : 'fits'
  : never;

type OrFits<Problem> = [Problem] extends [never] ? 'fits' : Problem;

/** One form that fits is enough. Otherwise a sentence about a field says more than one about the whole. */
type Clearest<Fits> = 'fits' extends Fits ? never : [Fits] extends [Misfit] ? Misfit : Exclude<Fits, Misfit>;

type FieldNames<Params> = KeysOf<Exclude<Params, Primitive>>;

/** An object with none of the fields is usually the parent of the intended object, such as the whole config. */
type UnrelatedProblem<Given, Names> = Given extends Primitive
  ? never
  : true extends IsOpen<keyof Given> | IsOpen<Names>
    ? never
    : [keyof Given & Names] extends [never]
      ? 'gets none of its params from its paramsFrom'
      : never;

type Otherwise<Problem, Next> = [Problem] extends [never] ? Next : Problem;

/** An entry that reads no params may still have them, to key its flyweight. */
type ParamsProblem<Given, Params, Kept> = unknown extends Params
  ? never
  : [Params] extends [undefined]
    ? never
    : Otherwise<
        Clearest<Fit<Given, NonNullable<Params>, Kept>>,
        UnrelatedProblem<Given, FieldNames<NonNullable<Params>>>
      >;

type ParamsOf<Each> = Each extends Call ? Each['params'] : never;

/** Each member of a union chooses its own case, and must fit that. */
type MembersProblem<Services, Entry extends Definition, Given> = Given extends unknown
  ? ParamsProblem<
      Given,
      ParamsOf<OwnCalls<Services, Uncached<Entry>, Given, never>>,
      Detail<Entry, 'kept', false>
    >
  : never;

type GivenProblem<Services, Entry extends Definition, Given> =
  IsRawData<Given> extends true
    ? never
    : MembersProblem<Services, Entry, Longhand<NonNullable<Given>, FieldName<Services, Entry>>>;

/** In a record of sources, a name that the params lack is a mistake. Not for a selector, whose cases differ. */
type StrayField<From, Takes> = From extends OneSource
  ? never
  : true extends IsOpen<keyof From> | IsOpen<FieldNames<NonNullable<Takes>>>
    ? never
    : `has no param ${Quoted<Exclude<keyof From, FieldNames<NonNullable<Takes>>>>} for its paramsFrom to give`;

/** What is wrong with the `paramsFrom` of an entry, if it has one. */
export type SourceProblem<Services, Entry extends Definition> = Entry['~details'] extends {
  readonly from: infer From;
}
  ? Otherwise<
      | `${DepProblem<Services, EachSource<Exclude<From, undefined>>, unknown, never> & string} (paramsFrom)`
      | StrayField<Exclude<From, undefined>, Get<Entry['~details'], 'takes', unknown>>,
      GivenProblem<Services, Entry, SourceParams<Services, From>>
    >
  : never;
