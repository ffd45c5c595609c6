// A self-signed certificate for 127.0.0.1, made afresh so that no key is kept in the repository.
import { Buffer } from 'node:buffer';
import { generateKeyPairSync, sign } from 'node:crypto';

/** One DER value. */
function der(tag: number, ...parts: Uint8Array[]) {
  const body = Buffer.concat(parts);
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}
const hex = (digits: string) => Buffer.from(digits, 'hex');
const sequence = (...parts: Uint8Array[]) => der(0x30, ...parts);
const time = (text: string) => der(0x18, Buffer.from(text));

const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const ecdsaWithSha256 = sequence(der(0x06, hex('2a8648ce3d040302')));
const name = sequence(der(0x31, sequence(der(0x06, hex('550403')), der(0x0c, Buffer.from('127.0.0.1')))));
const body = sequence(
  der(0xa0, der(0x02, hex('02'))),
  der(0x02, hex('01')),
  ecdsaWithSha256,
  name,
  sequence(time('20000101000000Z'), time('29990101000000Z')),
  name,
  publicKey.export({ type: 'spki', format: 'der' }),
);
const signed = sequence(body, ecdsaWithSha256, der(0x03, hex('00'), sign('sha256', body, privateKey)));
const lines = signed.toString('base64').replace(/.{1,64}/g, '$&\n');

export const TLS = {
  key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
  cert: `-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`,
};
