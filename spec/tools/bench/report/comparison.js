import { duration, percent, section, table, times } from './format.js';

export const fastest = (rows) => rows.toSorted((a, b) => a.ns - b.ns)[0];

const alternatives = ({ others }) =>
  others.map(({ configuration, ratio }) => `${configuration} ${times(ratio)}`).join('; ');

/** One workload's table, fastest first. Every ratio is a time over another's time. */
export function comparison(title, { rows, notes }) {
  const against = (heading, id) => {
    const base = rows.find((row) => row.id === id);
    return base && [heading, (row) => times(row.ns / base.ns)];
  };
  const columns = [
    ['Library', (row) => row.title],
    ['Median', (row) => duration(row.ns)],
    ['Spread', (row) => percent(row.spread)],
    against("Time / tenon's", 'tenon'),
    against('Time / hand-written', 'hand'),
    rows[0]?.withImportNs && ['With its import', (row) => duration(row.withImportNs)],
    ['Configuration', (row) => row.configuration],
    rows.some(alternatives) && ['Slower in the trial', alternatives],
  ].filter(Boolean);
  const cells = rows.toSorted((a, b) => a.ns - b.ns).map((row) => columns.map(([, cell]) => cell(row)));
  return section(
    `### ${title}`,
    table(
      columns.map(([heading]) => heading),
      cells,
    ),
    notes.map((note) => `- ${note}`).join('\n'),
  );
}
