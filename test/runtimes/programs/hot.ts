// One key turns hot as the module loads, and another in a request. workerd generates code for the first only.
import { createContainer, provide } from 'classwright';

let built = 0;

class Part {
  readonly serial = ++built;
}

const container = createContainer({ early: provide(Part), late: provide(Part) });

function use(key: 'early' | 'late') {
  for (let count = 1; count < 500; count++) container.resolve(key);
  return container.resolve(key).serial;
}

function mayGenerateCode() {
  try {
    return new Function('return true')();
  } catch {
    return false;
  }
}

const atStart = { serial: use('early'), mayGenerateCode: mayGenerateCode() };

export default {
  fetch() {
    const serials = [use('late'), use('early')];
    return Response.json({ atStart, inRequest: { serials, mayGenerateCode: mayGenerateCode() } });
  },
};
