const { TENON_LONG, TENON_SEED } = process.env;

/** fast-check's settings for a property that takes `runs` cases. `TENON_LONG=1` takes 20 times as many. */
export const cases = (runs: number) => ({
  numRuns: TENON_LONG ? runs * 20 : runs,
  seed: Number(TENON_SEED ?? 1),
  includeErrorInReport: true,
});

/** The use at which a scoped or transient service is compiled. */
export const HOT = 50;

export const patience = { timeout: TENON_LONG ? 3_600_000 : 120_000 };
