/** A distinct id for each text. The first to have a text keeps it; later ones get ` #2`, ` #3` and so on. */
export function distinct(texts: readonly string[]): string[] {
  const taken = new Set(texts);
  const counts = new Map<string, number>();
  return texts.map((text) => {
    let count = (counts.get(text) ?? 0) + 1;
    while (count > 1 && taken.has(`${text} #${count}`)) count++;
    counts.set(text, count);
    return count > 1 ? `${text} #${count}` : text;
  });
}
