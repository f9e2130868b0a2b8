import { form, type Form } from './model.js';

export const definePlugin = (options: object): Form => form('plugin', undefined, options);
