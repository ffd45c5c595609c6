// Finds services by name, tag, lifetime or problem code.
import { markedCodesOf, traitsOf } from '../../inspect/formats/words.ts';
import { localName } from './groups.ts';
import type { LinkedService } from './services.ts';

/** The services that have every word of `query`, the best match first. */
export function searchServices(services: readonly LinkedService[], query: string): LinkedService[] {
  const wanted = query.trim().toLowerCase();
  const words = wanted.split(/\s+/);

  function rankOf(service: LinkedService): number {
    const id = service.id.toLowerCase();
    const name = localName(service).toLowerCase();
    const about = [id, ...traitsOf(service, String), ...markedCodesOf(service)].join(' ').toLowerCase();
    return [
      service.id === query,
      id === wanted || name === wanted,
      id.startsWith(wanted) || name.startsWith(wanted),
      words.every((word) => id.includes(word)),
      words.every((word) => about.includes(word)),
    ].indexOf(true);
  }

  return services
    .map((service) => ({ service, rank: rankOf(service) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank || a.service.id.length - b.service.id.length)
    .map(({ service }) => service);
}
