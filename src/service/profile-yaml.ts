/** Reads a user's profile file, and places each of its mistakes on a line. */
import { Ajv, type ErrorObject, type SchemaObject } from 'ajv';
import { readFile } from 'node:fs/promises';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import { fileSource } from '../formats/source.js';
import { textOf } from '../formats/text.js';
import { AnnalsError, error, messageOf, quote, type Problem } from '../premis/problem.js';
import { isMapping } from '../profiles/definition.js';
import type { ProfileFile } from '../profiles/inheritance.js';
import { advice, nearest } from '../profiles/suggest.js';

async function compileSchema(folder: URL) {
  const loadSchema = async (name: string) =>
    JSON.parse(await readFile(new URL(name, folder), 'utf8')) as SchemaObject;
  const ajv = new Ajv({ allErrors: true, verbose: true, strict: false, validateSchema: false, loadSchema });
  return ajv.compileAsync<ProfileFile>(await loadSchema('profile.schema.json'));
}

const stepsOf = (pointer: string) =>
  pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));

/** Where the file comes nearest to what a JSON Pointer names, which may be inherited or absent. */
function offsetOf(document: Document, pointer: string): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of stepsOf(pointer)) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step)
      : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const start = pair?.key ?? node;
    if (!isNode(start)) break;
    offset = start.range?.[0] ?? offset;
  }
  return offset;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  object: 'a map of names and values, or {}',
  array: 'a list, such as [a, b]',
  string: 'text (put a number in quotes)',
  integer: 'a whole number',
  boolean: 'true or false',
};

function explain({
  keyword,
  instancePath,
  params,
  parentSchema,
  schema,
  data,
  message,
}: ErrorObject): Problem {
  const at = (text: string, field = instancePath) =>
    error('invalid-profile', `${stepsOf(instancePath).join('.') || 'The profile'}: ${text}`, { field });
  if (keyword === 'additionalProperties') {
    const name = String(params.additionalProperty);
    const known = isMapping(parentSchema?.properties) ? Object.keys(parentSchema.properties) : [];
    return at(
      `${quote(name)} is not a setting. ${advice(known, nearest(name, known))}`,
      `${instancePath}/${name}`,
    );
  }
  const choices = [schema].flat().filter((choice) => typeof choice === 'string');
  if (keyword === 'enum')
    return at(
      `${quote(String(data))} is not possible here. ${advice(choices, nearest(String(data), choices))}`,
    );
  const type = keyword === 'type' ? TYPE_NAMES[choices[0] ?? ''] : undefined;
  return at(type ? `This must be ${type}.` : `This ${message ?? 'is not valid'}.`);
}

/** Gives `use` the file's content once it fits the JSON Schema. What `use` finds wrong gets its line too. */
export async function withProfileFile<T>(
  file: string,
  { schemaFolder, warn }: { readonly schemaFolder: URL; readonly warn: (problem: Problem) => void },
  use: (content: ProfileFile) => Promise<T>,
): Promise<T> {
  const decoded = await textOf(fileSource(file));
  for (const problem of decoded.problems) {
    warn({
      ...problem,
      message: 'The profile is not UTF-8, and was read as Windows-1252. Save it as UTF-8.',
    });
  }
  let text = '';
  for await (const piece of decoded.open()) text += piece;
  const lineCounter = new LineCounter();
  const lines = text.replace(/\r\n?/g, '\n');
  const document = parseDocument(lines, {
    lineCounter,
    prettyErrors: false,
    merge: true,
  });
  const lineAt = (offset: number) => lineCounter.linePos(offset).line;
  const notYaml = (cause: string, offset: number) =>
    error('invalid-profile', `The file is not valid YAML: ${cause}.`, { file, line: lineAt(offset) });
  const refusal = (problems: readonly Problem[]) =>
    new AnnalsError(
      'usage',
      problems.map((problem) => {
        const pointer = problem.code === 'unknown-profile' ? '/extends' : (problem.field ?? '');
        return problem.file === undefined
          ? { ...problem, file, line: lineAt(offsetOf(document, pointer)) }
          : problem;
      }),
    );

  // The parser's own words for this do not show the cause, which cannot be seen on the screen either.
  const unseen = document.errors.length > 0 ? lines.search(/^ *[\t\u00a0]+ *[^\s#]|^ *[\w-]+:\u00a0/m) : -1;
  if (unseen >= 0)
    throw refusal([notYaml('a tab or a no-break space stands where plain spaces must', unseen)]);
  if (document.errors.length > 0)
    throw refusal(document.errors.map(({ message, pos }) => notYaml(message, pos[0])));
  let content: unknown;
  try {
    content = document.toJS();
    // An alias can make a value contain itself, which only this shows.
    JSON.stringify(content);
  } catch (thrown) {
    throw refusal([notYaml(messageOf(thrown), 0)]);
  }
  const fitsSchema = await compileSchema(schemaFolder);
  if (!fitsSchema(content)) throw refusal((fitsSchema.errors ?? []).map(explain));
  try {
    return await use(content);
  } catch (thrown) {
    throw thrown instanceof AnnalsError ? refusal(thrown.problems) : thrown;
  }
}
