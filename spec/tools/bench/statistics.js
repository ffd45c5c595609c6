export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median distance from the median, as a share of it. */
export function spread(values) {
  const middle = median(values);
  return median(values.map((value) => Math.abs(value - middle))) / middle;
}

export const medianOf = (samples, field) => median(samples.map((sample) => sample[field]));

/** Whether every time in the first half is well above the middle of the second. */
export function speedsUp(times) {
  const half = times.length >> 1;
  return half > 1 && Math.min(...times.slice(0, half)) > 1.2 * median(times.slice(-half));
}
