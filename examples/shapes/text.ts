/** Spells out the characters that could steer a terminal, or that XML forbids. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function showArea(area: number): string {
  return area > 0 && area < 0.01 ? area.toPrecision(2) : area.toFixed(2);
}
