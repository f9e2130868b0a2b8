/** An export of a module. */
export interface Origin {
  /** As the registration file has it: a package's name, or a path from that file's folder. */
  readonly specifier: string;
  /** Whether `specifier` names a package, and so means the same from any folder of the project. */
  readonly isPackage: boolean;
  /** The module's absolute path. */
  readonly file: string;
  /** `default` for the default export. */
  readonly exportName: string;
}
