// Compiles program.ts in the project that is named, and prints its errors and the shape of each export of `annals`.
// The compiler alone would not notice that an optional member has gone.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { CHECKOUT } from './versions.js';

const file = join(process.argv[2], 'program.ts');
copyFileSync(join(import.meta.dirname, 'program.ts'), file);
const program = ts.createProgram([file], {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  typeRoots: [join(CHECKOUT, 'node_modules/@types')],
  types: ['node'],
});
const checker = program.getTypeChecker();
const source = program.getSourceFile(file);

const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const typeOf = (symbol) =>
  symbol.flags & ts.SymbolFlags.Function
    ? checker.getTypeOfSymbol(symbol)
    : checker.getDeclaredTypeOfSymbol(symbol);
const exported = new Map(
  checker
    .getExportsOfModule(checker.getSymbolAtLocation(source.statements[0].moduleSpecifier))
    .map((symbol) => [symbol.name, typeOf(resolved(symbol))]),
);
const isBuiltIn = ({ symbol }) =>
  symbol?.declarations?.some(
    (node) =>
      program.isSourceFileDefaultLibrary(node.getSourceFile()) ||
      node.getSourceFile().fileName.includes('/@types/'),
  ) && !symbol.name.startsWith('__');

/** The alternatives of a union share one description, so that it may gain some. */
function merged(descriptions) {
  const names = new Set(descriptions.flatMap(Object.keys));
  return Object.fromEntries(
    [...names].map((name) => [name, merged(descriptions.flatMap((one) => one[name] ?? []))]),
  );
}

/** Nested names alone, so that whatever is added is an added member. What a caller gets must not become optional. */
function describe(type, within = [], isResult = false) {
  const inner = (part, result = isResult) => describe(part, [...within, type], result);
  if (within.includes(type) || within.length > 8) return {};
  if (type.isUnion()) return merged(type.types.map((part) => describe(part, within, isResult)));
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
    return { [checker.typeToString(type)]: {} };
  if (isBuiltIn(type)) {
    const [item] = type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type) : [];
    return { [type.symbol.name.replace('Readonly', '')]: item ? inner(item) : {} };
  }
  const members = type.getProperties().map((member) => {
    const description = inner(checker.getTypeOfSymbol(member));
    const isCertain = isResult && !description.undefined && !description.null;
    return [member.name, isCertain ? { ...description, 'always given': {} } : description];
  });
  const calls = type
    .getCallSignatures()
    .flatMap((signature) => [
      ['returns', inner(signature.getReturnType(), true)],
      ...signature.parameters.map((parameter, index) => [
        `argument ${index + 1}`,
        inner(checker.getTypeOfSymbol(parameter), false),
      ]),
    ]);
  return Object.fromEntries([...members, ...calls]);
}

const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
  ({ start, messageText }) =>
    `line ${source.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
);
console.log(
  JSON.stringify({
    errors,
    types: Object.fromEntries([...exported].map(([name, type]) => [name, describe(type)])),
  }),
);
