// Paths and file URLs, as users write them and as messages show them.
import { isAbsolute, relative, resolve, sep } from 'node:path';
import process from 'node:process';
import { fileURLToPath } from 'node:url';
import { type ErrorCode, failure, TenonError } from '../../errors/error.ts';
import { problemInFile } from '../../modules/report.ts';
import { rule } from '../../options/rules.ts';
import { isObject } from '../../values/plain.ts';

/** A path, or a `file:` URL as an object or as text. */
export type Location = string | URL;

// Not `instanceof`, which fails for the URL of another realm.
const isLocation = (value: unknown): boolean =>
  typeof value === 'string' ? value !== '' : isObject(value) && typeof value.href === 'string';

export const LOCATION = rule(isLocation, 'a path or a file URL');
export const LOCATIONS = rule(
  (value) => [value].flat().every(isLocation),
  'a path or a file URL, or an array of them',
);

export function toPath(location: Location): string {
  if (typeof location === 'string' && !/^(file:|[a-z]{2,}:\/\/)/i.test(location)) return location;
  try {
    return fileURLToPath(String(location));
  } catch {
    // The message leaves out the URL, which may hold a password.
    throw failure(
      'LOAD',
      [],
      'A URL to load must be that of a local file, such as file:///app/services.json.',
    );
  }
}

export const toFolder = (location: Location = '.'): string => resolve(toPath(location));

/** Turns backslashes into slashes, so that a path written on Windows works everywhere. */
export const withSlashes = (path: string): string => path.replaceAll('\\', '/');

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== '..' && !isAbsolute(route);
}

/** The path to show in a message. It is relative if the file is under the working directory. */
export const displayPath = (file: string): string =>
  (isInside(process.cwd(), file) && relative(process.cwd(), file)) || file;

export const fileError = (
  file: string,
  what: string,
  fix?: string,
  line?: number,
  code?: ErrorCode,
): TenonError => new TenonError(problemInFile(displayPath(file), line, what, fix, code));
