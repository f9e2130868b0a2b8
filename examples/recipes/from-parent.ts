// A subclass instance built from an instance of its parent.
import { createContainer, param, provide } from 'classwright';
import { z } from 'zod';

class Person {
  constructor(readonly name: string) {}
}

class Badges {
  #issued = 0;
  next(): number {
    return ++this.#issued;
  }
}

const Hire = z.object({ person: z.instanceof(Person), role: z.string() });

class Employee extends Person {
  static hire(badges: Badges, { person, role }: z.infer<typeof Hire>): Employee {
    return new this(person.name, role, badges.next());
  }
  constructor(
    name: string,
    readonly role: string,
    readonly badge: number,
  ) {
    super(name);
  }
}

// The parent instance is a param like any other, and the container adds what the caller doesn't have.
const container = createContainer(
  {
    badges: provide(Badges, { lifetime: 'singleton' }),
    person: provide(Person, { schema: z.object({ name: z.string() }), deps: [param('name')] }),
    employee: provide(Employee, { via: 'hire', constructors: { hire: { deps: ['badges'], schema: Hire } } }),
  },
  { strict: true },
);

for (const name of ['Ada', 'Grace']) {
  const person = container.resolve('person', { name });
  console.log(person, '->', container.resolve('employee.hire', { person, role: 'engineer' }));
}
