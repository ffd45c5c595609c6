// Keeps the chosen service in the URL's fragment, so that links, reloading and the Back button work.

const PREFIX = '#service=';

// JSON's escapes come first, since a URL cannot hold half of a surrogate pair.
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
