// The database of the transaction tests. The item of an order decides how its commit goes.

export const ITEMS = {
  /** Its commit takes 30 ms. */
  slow: 'slow',
  /** Its commit waits for as long as another connection holds the advisory lock `LOCK`. */
  stuck: 'stuck',
  /** Its insert succeeds, and its commit breaks a deferred constraint. */
  unknown: 'unknown',
  /** Its insert fails. */
  invalid: '',
};

export const LOCK = 1;

/** PostgreSQL's code for the failed commit of `ITEMS.unknown`. */
export const FOREIGN_KEY_VIOLATION = '23503';

export const SCHEMA = `
  create table stock (item text primary key);
  insert into stock values ('chisel'), ('mallet'), ('${ITEMS.slow}'), ('${ITEMS.stuck}');

  create table orders (
    id serial primary key,
    item text not null check (item <> '') references stock deferrable initially deferred
  );

  create function delay() returns trigger language plpgsql as $$
  begin
    if new.item = '${ITEMS.slow}' then perform pg_sleep(0.03); end if;
    if new.item = '${ITEMS.stuck}' then perform pg_advisory_xact_lock(${LOCK}); end if;
    return null;
  end $$;

  create constraint trigger delay after insert on orders
    deferrable initially deferred for each row execute function delay();
`;
