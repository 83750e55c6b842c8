import type { Label } from '../../../../store/index.js';
import { ObjectLink, PackageLink } from '../../components/records/values.js';
import { shortName } from '../../text-formatting.js';

/** The object or package that a row is about. */
export function RowSubject({ object, name, package: within }: Label) {
  if (object === undefined)
    return within === undefined ? null : (
      <>
        <span class="quiet">All of</span> <PackageLink name={within} />
      </>
    );
  return (
    <>
      <ObjectLink mention={{ value: object, package: within }} name={name} />
      {within && <p class="hint">in {shortName(within)}</p>}
    </>
  );
}
