// Finds services by name, tag, lifetime or problem code.
import { traitsOf, verdictsOf } from '../../inspect/formats/words.ts';
import { localName } from './groups.ts';
import type { Service } from './services.ts';

/** The services that have every word of `query`, the best match first. */
export function search(services: readonly Service[], query: string): Service[] {
  const wanted = query.trim().toLowerCase();
  const words = wanted.split(/\s+/);

  function rankOf(service: Service): number {
    const id = service.id.toLowerCase();
    const name = localName(service).toLowerCase();
    const about = [id, ...traitsOf(service, String), ...verdictsOf(service)].join(' ').toLowerCase();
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
