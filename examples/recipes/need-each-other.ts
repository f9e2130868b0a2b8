// Two objects that need each other.
import { createContainer, lazy, provide } from 'classwright';

class Editor {
  text = '';
  constructor(readonly history: UndoHistory) {}
  type(more: string): void {
    this.history.remember(this.text);
    this.text += more;
  }
}

class UndoHistory {
  readonly #earlier: string[] = [];
  constructor(readonly editor: () => Editor) {}
  remember(text: string): void {
    this.#earlier.push(text);
  }
  undo(): void {
    this.editor().text = this.#earlier.pop() ?? '';
  }
}

// One side takes a function, and calls it only once both exist. Without `lazy`, creation reports a CYCLE.
const container = createContainer(
  {
    editor: provide(Editor, { deps: ['history'], lifetime: 'singleton' }),
    history: provide(UndoHistory, { deps: [lazy('editor')], lifetime: 'singleton' }),
  },
  { strict: true },
);

const editor = container.resolve('editor');
editor.type('Hello');
editor.type(', wrold');
console.log(`Typed: ${editor.text}`);
editor.history.undo();
console.log(`Undone: ${editor.text}`);
console.log(`The history has the same editor: ${editor.history.editor() === editor}`);
