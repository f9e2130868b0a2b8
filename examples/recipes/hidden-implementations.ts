// Implementations hidden behind a public interface: a module would export only `Codec` and `codecs`.
import { createContainer, provide, select, type Definition } from 'classwright';

export interface Codec {
  encode(text: string): string;
}

class HexCodec implements Codec {
  encode(text: string): string {
    return Buffer.from(text).toString('hex');
  }
}

class Base64Codec implements Codec {
  encode(text: string): string {
    return Buffer.from(text).toString('base64');
  }
}

// The annotation keeps the classes out of the type, so no caller can come to rely on one.
const hidden = (Class: new () => Codec): Definition<Codec, undefined> =>
  provide(Class, { lifetime: 'singleton' });

export const codecs = {
  codec: select({ cases: { hex: hidden(HexCodec), base64: hidden(Base64Codec) } }),
};

const container = createContainer(codecs, { strict: true });
console.log(`hex: ${container.resolve('codec', 'hex').encode('hello')}`);
console.log(`base64: ${container.resolve('codec', 'base64').encode('hello')}`);
console.log(container.validate('codec', 'rot13')[0]?.message);
