import { failure, messageOf, quote, type AnnalsError } from '../premis/problem.js';

/** A fault in a profile itself. `path` leads to it, and becomes the problem's field, as a JSON Pointer. */
export function invalidProfile(path: readonly string[], message: string): AnnalsError {
  const field = path.map((step) => `/${step.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
  return failure('usage', 'invalid-profile', `${path.join('.')}: ${message}`, { field });
}

export function regularExpression(source: string, path: readonly string[]): RegExp {
  try {
    return new RegExp(source);
  } catch (thrown) {
    throw invalidProfile(path, `${quote(source)} is not a regular expression (${messageOf(thrown)}).`);
  }
}
