// The linter's rule for imports within src/. docs/architecture.md gives the reasons.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

/** A folder may import those before it, and never those after it. */
export const FOLDERS = [
  ...['premis', 'proof', 'profiles', 'formats', 'net', 'identify', 'storage', 'packages', 'store', 'service'],
  ...['ingest', 'fixity', 'publish', 'jobs', 'http', 'client', 'cli'],
];
const PURE = ['premis', 'proof', 'profiles'];
/** These work through interfaces of the service, and so know neither the store nor each other. */
const INDEPENDENT = ['ingest', 'fixity', 'publish'];
const IO_MODULE = /^(node:)?(fs|net|https?|child_process|worker_threads|os|module)(\/|$)/;
const DATABASE_DRIVER = /^(pg|@photostructure\/sqlite)$/;
const MAY_USE_DRIVER = /^(store\/engines|formats\/spill)\//;

function fileOf(importer, name) {
  const path = resolve(dirname(importer), name);
  return [path.replace(/\.js$/, '.ts'), path.replace(/\.js$/, '.tsx')].find(existsSync);
}

const importsByFile = new Map();

/** All of them: of types only, and dynamic ones too. */
function importsOf(file) {
  if (!importsByFile.has(file)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
    const local = importedFiles.filter(({ fileName }) => fileName.startsWith('.'));
    importsByFile.set(
      file,
      local.flatMap(({ fileName }) => fileOf(file, fileName) ?? []),
    );
  }
  return importsByFile.get(file);
}

/** A chain of imports that leads from one file to another, if there is one. */
function chain(from, to, visited = new Set()) {
  if (from === to) return [to];
  if (visited.has(from)) return undefined;
  visited.add(from);
  for (const next of importsOf(from)) {
    const rest = chain(next, to, visited);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** What is wrong with one import in a file under `root`, if anything. */
export function importFault(root, file, name) {
  const pathOf = (each) => relative(root, each).replaceAll(sep, '/');
  const [own] = pathOf(file).split('/');
  if (own !== 'index.ts' && !FOLDERS.includes(own)) return `${own} has no place in the order of the folders.`;
  if (PURE.includes(own) && IO_MODULE.test(name)) return `${own}/ is pure and may not import ${name}.`;
  if (DATABASE_DRIVER.test(name) && !MAY_USE_DRIVER.test(pathOf(file)))
    return `Only an engine may import ${name}.`;
  const target = name.startsWith('.') ? fileOf(file, name) : undefined;
  if (!target) return undefined;
  const [other] = pathOf(target).split('/');
  if (other !== own) {
    const isLater = own !== 'index.ts' && !FOLDERS.slice(0, FOLDERS.indexOf(own)).includes(other);
    if (isLater || (INDEPENDENT.includes(own) && [...INDEPENDENT, 'store'].includes(other)))
      return `${own}/ may not import ${other}.`;
    if (other === 'store' && pathOf(target) !== 'store/index.ts')
      return 'Import the store through store/index.ts.';
  }
  const circle = chain(target, file);
  return circle && `These files import each other in a circle: ${circle.map(pathOf).join(', ')}.`;
}

export const importRule = {
  create(context) {
    const check = ({ source }) => {
      const name = source?.value;
      const message =
        typeof name === 'string' &&
        importFault(resolve(import.meta.dirname, '../src'), context.filename, name);
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
