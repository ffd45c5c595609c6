import { asChoice, asClass, asData, asSet, createContainer } from 'tenon-di';
import * as v from 'valibot';
import { ConsoleSink, Delimited, ErrorSink, type Format, Json, type Row, type Sink } from './plugins.ts';

const Config = v.object({
  format: v.optional(v.picklist(['csv', 'tsv', 'json']), 'csv'),
  sink: v.optional(v.picklist(['stdout', 'stderr']), 'stdout'),
  newline: v.optional(v.string(), '\n'),
});

class Reporter {
  // Checked at start-up, for every format in the registry.
  static need = { formatRegistry: { proxy: 'registry', interface: { methods: ['render'] } } };

  readonly #format: Format;
  readonly #sink: Sink;

  constructor({
    formatRegistry,
    config,
    sink,
  }: {
    formatRegistry: { get(key: string): Format };
    config: { format: string };
    sink: Sink;
  }) {
    this.#format = formatRegistry.get(config.format);
    this.#sink = sink;
  }

  report(rows: readonly Row[]): void {
    this.#sink.write(this.#format.render(rows));
  }
}

export default createContainer({
  config: asData({ format: process.env.FORMAT, sink: process.env.SINK }, { schema: Config }),

  // Defines format.csv, format.tsv, format.json and a registry of the three.
  format: asSet({
    object: Delimited,
    dependencies: { newline: '#config.newline' },
    items: {
      csv: { dependencies: { separator: ',' } },
      tsv: { dependencies: { separator: '\t' } },
      json: { object: Json },
    },
    registry: 'formatRegistry',
  }),

  // Only the chosen sink is built.
  sink: asChoice('#config.sink', { stdout: ConsoleSink, stderr: ErrorSink }),

  reporter: asClass(Reporter),
});
