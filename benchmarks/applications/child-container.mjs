/**
 * A new child of five entries for each operation, as a host makes one for a window or a connection. The
 * entry that is resolved needs the other four, and two singletons of the parent. Nothing has a disposer.
 */
import assert from 'node:assert/strict';

class Filler {}
class Logger {}
class Database {}
class Clipboard {}

class Documents {
  constructor(database, id) {
    this.database = database;
    this.id = id;
  }
}

class Toolbar {
  constructor(logger) {
    this.logger = logger;
  }
}

class Editor {
  constructor(documents, toolbar, clipboard) {
    this.documents = documents;
    this.toolbar = toolbar;
    this.clipboard = clipboard;
  }
}

const DEPS = new Map([
  [Filler, []],
  [Logger, []],
  [Database, []],
  [Clipboard, []],
  [Documents, ['database', 'id']],
  [Toolbar, ['logger']],
  [Editor, ['documents', 'toolbar', 'clipboard']],
]);

/** The `[key, Class]` of each singleton in a parent of that size. */
function parentEntries(size) {
  const fillers = Array.from({ length: size - 2 }, (_, index) => [`filler${index}`, Filler]);
  return [['logger', Logger], ['database', Database], ...fillers];
}

const decorators = new Set();

/** The scenarios of both sizes share the classes, and a class may be decorated only once. */
function decorateOnce(injectable, decorate) {
  if (decorators.has(injectable)) return;
  decorators.add(injectable);
  DEPS.forEach((deps, Class) => decorate(Class, deps));
}

function ours(size, { createContainer, provide, value }, options) {
  const singleton = (Class) => provide(Class, { deps: DEPS.get(Class), lifetime: 'singleton' });
  const entries = parentEntries(size).map(([key, Class]) => [key, singleton(Class)]);
  const parent = createContainer(Object.fromEntries(entries), options);
  return (id) =>
    parent
      .extend({
        id: value(id),
        documents: singleton(Documents),
        clipboard: singleton(Clipboard),
        toolbar: provide(Toolbar, { deps: DEPS.get(Toolbar) }),
        editor: provide(Editor, { deps: DEPS.get(Editor) }),
      })
      .resolve('editor');
}

async function inversify(size, options) {
  const { Container, decorate, inject, injectable } = await import('inversify');
  decorateOnce(injectable, (Class, deps) => {
    deps.forEach((dep, position) => decorate(inject(dep), Class, position));
    decorate(injectable(), Class);
  });
  const parent = new Container(options);
  for (const [key, Class] of parentEntries(size)) parent.bind(key).to(Class).inSingletonScope();
  return (id) => {
    const child = new Container({ ...options, parent });
    child.bind('id').toConstantValue(id);
    child.bind('documents').to(Documents).inSingletonScope();
    child.bind('clipboard').to(Clipboard).inSingletonScope();
    child.bind('toolbar').to(Toolbar);
    child.bind('editor').to(Editor);
    return child.get('editor');
  };
}

async function tsyringe(size) {
  await import('reflect-metadata');
  const { container: root, inject, injectable, Lifecycle } = await import('tsyringe');
  decorateOnce(injectable, (Class, deps) => {
    deps.forEach((dep, position) => inject(dep)(Class, undefined, position));
    injectable()(Class);
  });
  const singleton = { lifecycle: Lifecycle.Singleton };
  const parent = root.createChildContainer();
  for (const [key, useClass] of parentEntries(size)) parent.register(key, { useClass }, singleton);
  return (id) =>
    parent
      .createChildContainer()
      .register('id', { useValue: id })
      .register('documents', { useClass: Documents }, singleton)
      .register('clipboard', { useClass: Clipboard }, singleton)
      .register('toolbar', { useClass: Toolbar })
      .register('editor', { useClass: Editor })
      .resolve('editor');
}

async function check(run, id) {
  const [editor, next] = [await run(id), await run(id)];
  const documents = new Documents(new Database(), id);
  assert.deepEqual(editor, new Editor(documents, new Toolbar(new Logger()), new Clipboard()));
  assert.equal(next.documents.database, editor.documents.database);
  assert.equal(next.toolbar.logger, editor.toolbar.logger);
  for (const own of ['documents', 'toolbar', 'clipboard']) assert.notEqual(next[own], editor[own]);
}

/** @param size how many entries the parent has */
export const childContainer = (size) => ({
  ours: (library, options) => ours(size, library, options),
  inversify: (options) => inversify(size, options),
  tsyringe: () => tsyringe(size),
  check,
});
