import { z } from 'zod';

const Channel = z.int().min(0).max(255);
export const Rgb = z.object({ red: Channel, green: Channel, blue: Channel });
export type Rgb = z.infer<typeof Rgb>;

export const Hex = z.string().regex(/^#([\da-f]{3}){1,2}$/i, 'Expected a colour such as "#e76f51" or "#f00"');

export function hexToRgb(hex: string): Rgb {
  const digits = hex.length === 4 ? hex.slice(1).replace(/./g, '$&$&') : hex.slice(1);
  const channel = (at: number) => parseInt(digits.slice(at, at + 2), 16);
  return { red: channel(0), green: channel(2), blue: channel(4) };
}

export class Color {
  readonly hex: string;

  constructor({ red, green, blue }: Rgb) {
    this.hex = `#${[red, green, blue].map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
  }
}
