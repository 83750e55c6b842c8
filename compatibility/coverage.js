// Finds the released commands, routes and library calls that no question reaches.
import { readFileSync } from 'node:fs';

/** What has no comparison, and why. */
export const UNCOMPARED = {
  'GET /docs/static/*': 'Files of Swagger UI, which change with that library.',
  'HEAD /docs/static/*': 'Files of Swagger UI, which change with that library.',
};

/** `sessions` are the released version's. `surface` is what it says of itself. */
export function coverage(sessions, surface, routeLog) {
  const routes = readFileSync(routeLog, 'utf8').split('\n');
  const noted = (kind) =>
    routes.filter((line) => line.startsWith(kind)).map((line) => line.slice(kind.length));
  const commands = sessions.flatMap(({ used }) => used.commands);
  return {
    offered: [...surface.commands, ...noted('has '), ...surface.calls],
    used: [
      ...commands.flatMap(([first, second]) => [`annals ${first}`, `annals ${first} ${second}`]),
      ...noted('used '),
      ...sessions.flatMap(({ used }) => [...used.calls]),
    ],
  };
}

export function gaps({ offered, used }, reasons = UNCOMPARED) {
  const unused = [...new Set(offered)].filter((name) => !used.includes(name));
  return [
    ...unused
      .filter((name) => !reasons[name])
      .map((name) => `${name} has no comparison and no stated reason.`),
    ...Object.keys(reasons)
      .filter((name) => !unused.includes(name))
      .map((name) => `${name} needs no reason: it is compared, or was not released.`),
  ];
}
