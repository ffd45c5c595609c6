// The headers that describe a success. They must not go out with the error that a failed commit puts in its place.
export const SUCCESS_HEADERS = [
  'cache-control',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-length',
  'content-location',
  'content-range',
  'content-type',
  'etag',
  'expires',
  'last-modified',
  'location',
  'refresh',
  'set-cookie',
  'transfer-encoding',
];
