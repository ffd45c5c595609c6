import { asFunction } from 'tenon-di';

// A definition stays as it is, so a file can choose its own lifetime.
export default asFunction(() => [], { lifetime: 'scoped' });
