import type { Request } from 'express';
import { Refusal } from './refusal.ts';

export interface User {
  readonly id: string;
}

/** Stands in for real authentication: it believes the `x-user` header. */
export function authenticate(req: Request): User {
  const id = req.get('x-user');
  if (!id) throw new Refusal(401, 'Say who you are in the x-user header.');
  return { id };
}
