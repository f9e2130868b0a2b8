// What a graph is made from.
import type { Locate } from '../definitions/model.js';
import type { Location } from '../errors/container-error.js';
import type { Redact } from './fault.js';
import type { Graph } from './graph.js';
import type { Node } from './node.js';

export interface GraphSpec {
  readonly registries: readonly unknown[];
  readonly plugins: readonly unknown[];
  /** The registries given to `override`, oldest first. */
  readonly overrides: readonly unknown[];
  /** The graph whose entries this one's may use. */
  readonly parent?: Graph | undefined;
  readonly strict?: boolean | undefined;
  /** Whether the graph holds only a definition that was given to `build`. Such a graph shadows nothing. */
  readonly unregistered?: boolean | undefined;
  /** For files: hides the values of their variables. */
  readonly redact?: Redact | undefined;
  /** For files: finds where the field at `path` is bound, given the nodes on the params' route. */
  readonly locateIssue?: (nodes: readonly Node[], path: readonly PropertyKey[]) => Location | undefined;
}

/** A definition, and where it came from. */
export interface Contribution {
  readonly definition: unknown;
  /** How messages name the registry, plugin or override that gave it. */
  readonly origin: string;
  readonly plugin?: string | undefined;
  /** Where a file names its plugin. */
  readonly locate?: Locate | undefined;
  /** The contribution that this one replaced. */
  readonly replaced?: Contribution;
}
