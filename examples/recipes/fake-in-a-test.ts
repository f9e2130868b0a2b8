// A fake in a test, with the rest of the app wired as in production.
import { deepEqual } from 'node:assert/strict';
import { createContainer, provide } from 'classwright';

class Mailer {
  readonly #from = 'shop@example.com';
  send(to: string, subject: string): void {
    console.log(`Real mail from ${this.#from} to ${to}: ${subject}`);
  }
}

class Signup {
  constructor(readonly mailer: Mailer) {}
  register(email: string): void {
    this.mailer.send(email, 'Welcome');
  }
}

const app = createContainer({
  mailer: provide(Mailer, { lifetime: 'singleton' }),
  signup: provide(Signup, { deps: ['mailer'] }),
});

// A fake needs the public members only, and the compiler checks that it has them.
const sent: string[] = [];
class FakeMailer {
  send(to: string, subject: string): void {
    sent.push(`${subject} to ${to}`);
  }
}

app.override({ mailer: FakeMailer }).resolve('signup').register('ada@example.com');
deepEqual(sent, ['Welcome to ada@example.com']);
console.log(`The fake caught: ${sent.join(', ')}`);

// `override` made a separate container, so the app's own is as it was.
app.resolve('signup').register('grace@example.com');
