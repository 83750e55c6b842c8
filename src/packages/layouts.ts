import { bagLayout } from './bag/layout.js';
import { checksumListLayout } from './checksum-list/layout.js';
import { flatLayout } from './flat/layout.js';
import type { PackageLayout, SipLayout } from './layout.js';
import type { Sip } from './sip.js';

/** By the name that a profile's `layout` gives. A folder is tried against them in this order. */
export const SIP_LAYOUTS: Readonly<Record<Sip['layout'], SipLayout>> = { bag: bagLayout, flat: flatLayout };

/** All that an audit can read, in the order in which they are tried. */
export const LAYOUTS: readonly PackageLayout[] = [...Object.values(SIP_LAYOUTS), checksumListLayout];
