/** Stands in for lib/runtime/engine/heat.ts, so that every service is compiled at its first use. */
export const HOT = 1;
