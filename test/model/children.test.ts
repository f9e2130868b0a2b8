// A container with children and their scopes, used and closed in any order. support/family/rules.ts lists what is checked.
import fc from 'fast-check';
import { test } from 'vitest';
import { familyDraft, familyScript } from './support/family/arbitraries.js';
import { checkFamily } from './support/family/check.js';
import { visibleIn } from './support/family/homes.js';
import { memberOf, type FamilyModel } from './support/family/model.js';
import type { Site } from './support/family/sites.js';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';
import { thingsIn } from './support/trace.js';

const isChild = ({ isScope, line }: Site) => !isScope && line.length > 1;

const SITUATIONS: Record<string, (model: FamilyModel) => boolean> = {
  'a grandchild owned something': ({ places }) =>
    [...places].some(([{ disposals }, { site }]) => disposals && site.home.parent?.parent),
  "a child got a parent's entry whose dep it shadows": ({ calls }) =>
    calls.some(({ site, value }) =>
      [...thingsIn(value)].some((thing) => !visibleIn(site.home).includes(memberOf(thing))),
    ),
  "a child's scope owned a parent's scoped entry": ({ places }) =>
    [...places].some(
      ([thing, { site }]) => thing.spec.life === 'scoped' && memberOf(thing).home !== site.home,
    ),
  "a child closed after passing on an ancestor's instance": (model) =>
    model.calls.some(({ site, key, value }) => {
      const passes = site.home.members.some(
        (one) => one.key === key && one.kind === 'pass' && one.life !== 'transient',
      );
      const owner = model.places.get(value)?.site;
      return passes && owner && value.disposals && model.closedAt(site) < model.closedAt(owner);
    }),
  "a child held a parent's bounded flyweight": ({ places }) =>
    [...places].some(([{ args }, { site, owner }]) =>
      args.some((arg) => owner === 'site' && arg.spec?.cache?.max && arg.spec.home !== site.home),
    ),
  'a parent closed an open child': (model) =>
    [...model.places].some(
      ([{ disposedIn }, { site }]) =>
        isChild(site) && model.callsOn(site.line.slice(1), 'dispose').includes(disposedIn as any),
    ),
  'an idle child was refused once its parent had closed': (model) =>
    model.sites.some((site) => {
      const [first] = model.calls.filter((call) => call.site === site);
      return isChild(site) && first!.error?.code === 'DISPOSED';
    }),
  'a parent closed while a child was building': (model) =>
    model.trace.things.some((thing) => {
      const { line } = model.containerOf(memberOf(thing).home);
      return model
        .callsOn(line.slice(1), 'dispose')
        .some(({ began }) => thing.born < began && began < thing.settled);
    }),
  'a site closed while a source was being read': (model) =>
    [...model.places].some(([{ params, born }, { site }]) => params?.source && model.closedAt(site) < born),
  "a child's failed start left a parent's singleton open": (model) =>
    model
      .failedStarts(model.sites)
      .some((start) =>
        model.trace.things.some(
          ({ builtIn, spec, disposals, closing }) =>
            builtIn === start &&
            spec.life === 'singleton' &&
            disposals &&
            closing > start.ended &&
            model.closedAt(start.site) > start.ended,
        ),
      ),
  "a parent's failed start closed a child": (model) =>
    model.calls.some(
      ({ site, error, ended }) => isChild(site) && error?.code === 'DISPOSED' && ended < model.closedAt(site),
    ),
  "a child outlived its parent's failed start": (model) =>
    model.calls.some(
      ({ site, key, value, began }) =>
        key &&
        value &&
        isChild(site) &&
        model
          .failedStarts(site.line.slice(1))
          .some((start) => site.born < start.began && start.ended < began),
    ),
  "a parent reported a child's disposer": (model) =>
    model
      .callsOn(model.sites, 'dispose')
      .some(({ site, error }) =>
        model.trace.things.some(
          (thing) =>
            site.home.name < memberOf(thing).home.name &&
            error?.errors.some(({ at }: any) => at === thing.closing + 1),
        ),
      ),
  "a child's lazy gave a parent's instance": ({ trace }) =>
    trace.requests.some(({ from, value }) => value && memberOf(value).home !== memberOf(from as any).home),
};

test('children share, own and close as the model says, in any interleaving', { timeout }, () =>
  search(fc.tuple(familyDraft, familyScript), 200, Object.keys(SITUATIONS), async ([draft, script]) => {
    const model = await checkFamily(draft, script);
    return new Set(Object.keys(SITUATIONS).filter((name) => SITUATIONS[name]!(model)));
  }),
);
