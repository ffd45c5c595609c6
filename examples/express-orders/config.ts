import * as v from 'valibot';

export const ConfigSchema = v.object({
  port: v.pipe(v.optional(v.string(), '3000'), v.digits(), v.transform(Number), v.maxValue(65535)),
  /** Where the database keeps its files. Without it, the data lives in memory. */
  dataDir: v.optional(v.string()),
  /** Whether to serve on `port` until a signal. Otherwise a tour runs on any free port. */
  staysUp: v.boolean(),
});

export type Config = v.InferOutput<typeof ConfigSchema>;
