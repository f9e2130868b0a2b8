import { form, type Form } from './model.js';

export const optional = (key: unknown): Form => form('optional', key);
export const all = (tag: string): Form => form('all', tag);
export const lazy = (key: unknown, options?: object): Form => form('lazy', key, options);
export const scopes = (): Form => form('scopes');
export const param = (name: string): Form => form('param', name);
export const nested = (field: string, key: unknown): Form => form('nested', key, { field });
