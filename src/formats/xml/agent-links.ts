/** The model has no member for an agent's links, so they travel in `extra`, as `linkingEventIdentifier 1 value`. */
import type { Link, Remainder } from '../../premis/model.js';
import type { PremisVersion } from './namespaces.js';

/** In the schema's order. */
export const AGENT_LINKS = ['linkingEvent', 'linkingRightsStatement', 'linkingEnvironment'];

export function asExtra(element: string, number: number, link: Link): [name: string, value: string][] {
  const { type, value, simpleLink, typeAuthority, roles = [] } = link;
  const parts = Object.entries({ type, value, simpleLink, ...typeAuthority });
  roles.forEach((role, at) => parts.push([`role ${at + 1}`, role]));
  return parts.flatMap(([part, text]): [string, string][] =>
    text ? [[`${element} ${number} ${part}`, text]] : [],
  );
}

/** The links that this version of PREMIS can hold, and the values that are left. */
export function fromExtra(extra: Remainder['extra'] = {}, version: PremisVersion) {
  const rest = new Map(Object.entries(extra));
  const links: [stem: string, link: Link][] = [];
  for (const stem of version === 3 ? AGENT_LINKS : AGENT_LINKS.slice(0, 2)) {
    for (const [name, value] of Object.entries(extra)) {
      if (!name.startsWith(`${stem}Identifier `) || !name.endsWith(' value')) continue;
      const take = (part: string) => {
        const key = name.slice(0, -'value'.length) + part;
        const text = rest.get(key);
        rest.delete(key);
        return text;
      };
      const roles: string[] = [];
      while (stem === 'linkingEnvironment') {
        const role = take(`role ${roles.length + 1}`);
        if (role === undefined) break;
        roles.push(role);
      }
      links.push([stem, { type: take('type'), value, simpleLink: take('simpleLink'), roles }]);
      rest.delete(name);
    }
  }
  return { links, rest: Object.fromEntries(rest) };
}
