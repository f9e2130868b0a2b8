// Even a Node that strips types can't run an enum, so this file needs jiti.
enum Word {
  Hello = 'Hello',
}

export class Greeter {
  readonly greeting: string;

  constructor({ name }: { name: string }) {
    this.greeting = `${Word.Hello}, ${name}`;
  }
}
