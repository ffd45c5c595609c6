const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');

export function duration(ns) {
  if (ns < 1e3) return `${figure(ns)} ns`;
  return ns < 1e6 ? `${figure(ns / 1e3)} µs` : `${figure(ns / 1e6)} ms`;
}

export function bytes(count) {
  if (count < 1e3) return `${figure(count)} B`;
  return count < 1e6 ? `${figure(count / 1e3)} kB` : `${figure(count / 1e6)} MB`;
}

export const times = (ratio) => `${figure(ratio)}×`;
export const percent = (share) => `±${(share * 100).toFixed(1)}%`;
export const whole = (count) => Math.round(count).toLocaleString('en-US');

/** A Markdown table, padded so that it also reads in a terminal. */
export function table(head, rows) {
  const widths = head.map((_, at) => Math.max(3, ...[head, ...rows].map((row) => row[at].length)));
  const line = (cells) => `| ${cells.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

export const section = (title, ...parts) => `${[title, ...parts.filter(Boolean)].join('\n\n')}\n`;
