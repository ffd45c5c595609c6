// Keeps the chosen service in the URL's fragment, so that links, reloading and the Back button work.

const PREFIX = '#service=';

// The id is escaped as JSON first, because `encodeURIComponent` throws on half of a surrogate pair.
export const addressOf = (id: string): string => PREFIX + encodeURIComponent(JSON.stringify(id).slice(1, -1));

export function idAt(fragment: string): string | undefined {
  if (!fragment.startsWith(PREFIX)) return undefined;
  const text = fragment.slice(PREFIX.length);
  try {
    return JSON.parse(`"${decodeURIComponent(text)}"`);
  } catch {
    return text;
  }
}
