import type { PGlite } from '@electric-sql/pglite';
import type { Log } from '../log.ts';

/** A request's way to the database. Its services share this one object, and so the transaction it has open. */
export class Transaction {
  readonly #db: PGlite;
  readonly #log: Log;
  #open: Pick<PGlite, 'query'> | undefined;

  constructor({ log, db }: { log: Log; db: PGlite }) {
    this.#db = db;
    this.#log = log;
  }

  async query<Row>(sql: string, values: unknown[]): Promise<Row[]> {
    const { rows } = await (this.#open ?? this.#db).query<Row>(sql, values);
    return rows;
  }

  /** Commits what `work` did before returning, so before any response. If `work` throws, rolls it back. */
  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      // PGlite has a single connection. Unlike a bare BEGIN, this makes other requests wait their turn.
      const result = await this.#db.transaction((open) => {
        this.#open = open;
        return work();
      });
      this.#log('committed');
      return result;
    } catch (error) {
      this.#log('rolled back');
      throw error;
    } finally {
      this.#open = undefined;
    }
  }
}
