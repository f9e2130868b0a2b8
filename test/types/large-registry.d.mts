export function classesSource(entries: number): string;
export function registrySource(entries: number, options?: { wrong?: number }): string;
