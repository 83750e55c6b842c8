import { setImmediate } from 'node:timers/promises';

/**
 * Lets the calls that arrive together share one read of all their keys. No call is answered by a read that
 * began before it, so this is as current as a read each, which a cache would not be.
 */
export function sharedReads<Result>(
  read: (keys: readonly string[]) => Promise<Result>,
): (key: string) => Promise<Result> {
  let next: { readonly keys: Set<string>; readonly result: Promise<Result> } | undefined;
  return (key) => {
    if (!next) {
      const keys = new Set<string>();
      const result = setImmediate().then(() => {
        next = undefined;
        return read([...keys]);
      });
      next = { keys, result };
    }
    next.keys.add(key);
    return next.result;
  };
}
