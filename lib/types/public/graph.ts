// The records that `graph` gives.

import type { ErrorCode } from '../../errors/error.ts';
import type { KindName } from '../../options/table.ts';
import type { Lifetime } from './vocabulary.ts';

/** A container's wiring as plain data. It survives `JSON.stringify`, and holds no service's value. */
export interface Graph {
  /** In definition order, followed by whatever is needed but not defined. */
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
}

/** A service, a definition written inside another (`plugins[0]`), or a name that nothing defines. */
export interface GraphNode {
  /** Unique in the graph. It is `key`, with ` #2`, ` #3`, … added where keys read alike, as two symbols can. */
  readonly id: string;
  /** The key as text: `billing.invoices`, or `Symbol(db)`. */
  readonly key: string;
  /** The `factory` tag of its definition, or `missing` if it has none. */
  readonly kind: Exclude<KindName, 'set'> | 'missing';
  /** As declared, or as it follows from its parts. `null` if it is missing, or an external that nothing fills. */
  readonly lifetime: Lifetime | null;
  /** The name of the scope that it lives in, such as `tenant`, if that has one. */
  readonly scope: string | null;
  /** The module that it was composed in, such as `shop.billing`. */
  readonly namespace: string | null;
  readonly private: boolean;
  readonly tags: readonly string[];
  /** How many times `wrap` intercepts the service. The node's edges include the dependencies of the wrappers. */
  readonly wraps: number;
  /** Whether the service gets the live object, and so may use more than its edges show. */
  readonly dynamic: boolean;
  /** The problems that `check` reports for this node. */
  readonly problems: readonly GraphProblem[];
  /** The warnings, which only a strict check reports. Absent if there are none, or if the container is strict. */
  readonly warnings?: readonly GraphProblem[];
}

/** The node `from` needs the node `to`. Both are ids. */
export interface GraphEdge {
  readonly from: string;
  readonly to: string;
  /** `direct` is built first, `lazy` when it is called for or read, and `choice` only if it is the item chosen. */
  readonly kind: 'direct' | 'lazy' | 'choice';
}

/** A problem of `check`, with text for keys: a node's id wherever the path names a node. */
export interface GraphProblem {
  readonly code: ErrorCode;
  readonly path: readonly string[];
  readonly message: string;
}

/** An indented tree for a terminal, a Mermaid flowchart, or Graphviz's DOT. */
export type GraphFormat = 'tree' | 'mermaid' | 'dot';
