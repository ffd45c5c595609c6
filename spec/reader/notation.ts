import { readSignature, type WantedName } from '../../lib/reader/signature/signature.ts';

const mark = ({ name, optional }: WantedName) => (optional ? `${name}?` : name);

/** A signature in short, such as `db, {log retries? ...}, _`, where `_` is an unknown parameter. */
export const signatureOf = (target: object): string | undefined =>
  readSignature(target)
    ?.map((each) => {
      if (each.kind === 'object')
        return `{${[...each.keys.map(mark), ...(each.rest ? ['...'] : [])].join(' ')}}`;
      return each.kind === 'name' ? mark(each) : '_';
    })
    .join(', ');
