import type { Label } from '../../../../store/index.js';
import { ObjectLink, PackageLink } from '../../components/records/values.js';
import { brief } from '../../text-formatting.js';

/** The object or package that a row is about. */
export function Subject({ object, name, package: within }: Label) {
  if (object === undefined)
    return within === undefined ? null : (
      <>
        <span class="quiet">All of</span> <PackageLink name={within} />
      </>
    );
  return (
    <>
      <ObjectLink mention={{ value: object, package: within }} name={name} />
      {within && <p class="hint">in {brief(within)}</p>}
    </>
  );
}
