// The event that API Gateway's HTTP API gives a Lambda function.
export function gatewayEvent(url: string, method = 'GET') {
  const [rawPath, rawQueryString = ''] = url.split('?');
  return {
    version: '2.0',
    rawPath,
    rawQueryString,
    headers: { host: '127.0.0.1' },
    requestContext: { http: { method, path: rawPath, sourceIp: '127.0.0.1' } },
  };
}
