exports.Greeter = class Greeter {
  constructor({ name }) {
    this.greeting = `Hello, ${name}`;
  }
};
