// Writes to standard output and standard error, in colour where that is wanted.

const STYLES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
};

export type Style = keyof typeof STYLES;
export type Paint = (style: Style, text: string) => string;

export const plain: Paint = (_style, text) => text;
const coloured: Paint = (style, text) => `\x1b[${STYLES[style][0]}m${text}\x1b[${STYLES[style][1]}m`;

function paintFor(stream: NodeJS.WriteStream): Paint {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return plain;
  const wanted = FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : stream.isTTY && TERM !== 'dumb';
  return wanted ? coloured : plain;
}

/** Keeps stdout for results: whatever the app's own code prints goes to stderr. */
export class Terminal {
  readonly paintResult = paintFor(process.stdout);
  readonly paintMessage = paintFor(process.stderr);
  readonly #write = process.stdout.write.bind(process.stdout);
  #failure: Error | undefined;
  #printed: Promise<void> | undefined;

  constructor() {
    process.stdout.write = process.stderr.write.bind(process.stderr);
    // `print` hears of errors through its callback. Without a listener they would be thrown as well.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  }

  print(text: string): void {
    this.#printed = new Promise((done) =>
      this.#write(text, (error?: NodeJS.ErrnoException | null) => {
        this.#failure ??= error ?? undefined;
        done();
      }),
    );
  }

  say(text: string): void {
    process.stderr.write(text);
  }

  /** Waits for pipes to take everything, which `process.exit` alone would cut short. */
  async exit(code: number): Promise<never> {
    await this.#printed;
    // A reader such as `head` closes the pipe once it has enough.
    const failure = (this.#failure as NodeJS.ErrnoException)?.code === 'EPIPE' ? undefined : this.#failure;
    const last = failure ? `error: the output could not be written: ${failure.message}\n` : '';
    await new Promise((done) => process.stderr.write(last, done));
    process.exit(failure ? 1 : code);
  }
}
