import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

const FENCE = /^( *)```(\w*)\n([^]*?)^\1```$/gm;

/**
 * The README and the docs. Examples fenced as `sh` or `js` are run. Those fenced as `bash` need a site's own
 * machines or a person at the terminal, so only their commands and flags are checked.
 */
export const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => {
    const text = readFileSync(join(ROOT, path), 'utf8');
    const blocks = [...text.matchAll(FENCE)].map(([, , language, code]) => ({ language, code }));
    return { path, prose: text.replace(FENCE, ''), blocks };
  });

export function blockOf(path, language) {
  return PAGES.find((page) => page.path === path).blocks.find((block) => block.language === language).code;
}
