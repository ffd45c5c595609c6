// workerd ends a chunked body as if all were well, even if its stream has failed. Only a body with a length can
// break there, and it ignores the header `content-length` on a stream.

type FixedLength = new (length: number) => TransformStream;

const fixedLength = (): FixedLength | undefined => Reflect.get(globalThis, 'FixedLengthStream');

export const isWorkerd = (): boolean => fixedLength() !== undefined;

/** A copy of `response` that workerd sends with `length`. */
export function withLength(response: Response, length: number): Response {
  const sized = new (fixedLength() as FixedLength)(length);
  return new Response(response.body?.pipeThrough(sized), response);
}
