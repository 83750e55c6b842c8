import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const WCAG_2_2_AA = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];

/** Each element that breaks a rule of WCAG 2.2 AA, as the rule's name and the element's HTML. */
export async function wcagViolations(page) {
  // Loading axe is slow, so a page gets it once.
  if (await page.evaluate('!window.axe')) await page.evaluate(`${AXE};undefined`);
  return page.evaluate(async (runOnly) => {
    const { violations } = await globalThis.axe.run({ runOnly, resultTypes: ['violations'] });
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id} ${html}`));
  }, WCAG_2_2_AA);
}
