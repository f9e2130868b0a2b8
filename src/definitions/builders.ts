import { form, type Form } from './model.js';

export const provide = (target: unknown, options?: object): Form => form('class', target, options);
export const factory = (target: unknown, options?: object): Form => form('factory', target, options);
export const value = (target: unknown, options?: object): Form => form('value', target, options);
export const ref = (key: unknown, options?: object): Form => form('ref', key, options);
export const select = (options: object): Form => form('select', undefined, options);
export const input = (schema?: unknown): Form =>
  form('input', undefined, schema === undefined ? undefined : { schema });
export const flyweight = (options?: object): Form => form('flyweight', undefined, options);
