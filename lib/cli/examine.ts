// Collects the problems, warnings and counts that `tenon check` reports.
import { planOf } from '../api/handle.ts';
import type { Problem } from '../errors/error.ts';
import { check } from '../inspect/check.ts';
import { type PlannedService, servicesByEntry } from '../inspect/services.ts';
import { warningsOf } from '../plan/unsure/rules.ts';
import type { Container } from '../types/public/container.ts';

export interface CheckReport {
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** Absent if the file gave no container. */
  readonly counts?: {
    readonly definitions: number;
    readonly services: number;
    readonly fullyChecked: number;
  };
}

export function examine(container: Container, strict = false): CheckReport {
  const all = check(container, { strict: true });
  // For a strict container, `check` already lists the warnings as problems.
  const problems = strict ? all : check(container);
  const plan = planOf(container);
  const services = [...new Set(servicesByEntry(plan).values())];
  return {
    problems,
    warnings: problems.some(isWarning) ? [] : all.filter(isWarning),
    counts: {
      definitions: plan.table.entries.size,
      services: services.length,
      fullyChecked: services.filter(isFullyChecked).length,
    },
  };
}

const isWarning = ({ code }: Problem): boolean => code === 'UNSURE';

/** A service with `dynamic: true` has no warning, but its dependencies are still unknown. */
const isFullyChecked = ({ nodes }: PlannedService): boolean =>
  nodes.every((node) => !node.recipe.dynamic && warningsOf(node).length === 0);
