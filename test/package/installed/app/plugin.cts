import { definePlugin, flyweight, lazy, provide } from 'classwright';

export class Pentagon {
  constructor(readonly name: () => string) {}
}

export const shared = flyweight();
export const pentagon = provide(Pentagon, { deps: [lazy('name')] });
export const plugin = definePlugin({ name: 'pentagons', cases: { shape: { 5: pentagon } } });
