// Members that only standard decorators can reach.
import { createContainer, value } from 'classwright';
import { inject } from 'classwright/decorators';

class Vault {
  @inject('first') #secret!: string;
  @inject('first') accessor label!: string;
  seen = '';
  @inject('second') set note(text: string) {
    this.seen = text;
  }
  outer() {
    return this.#secret;
  }
}

class InnerVault extends Vault {
  @inject('second') #secret!: string;
  inner() {
    return this.#secret;
  }
}

export function members() {
  const vault = createContainer({ first: value('a'), second: value('b'), vault: InnerVault }).resolve(
    'vault',
  );
  return { privateFields: [vault.outer(), vault.inner()], accessor: vault.label, setter: vault.seen };
}
