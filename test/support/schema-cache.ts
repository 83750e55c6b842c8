// Compiling the routes' schemas is most of the cost of starting a server, and the tests start hundreds.
// Every server in this process still uses Fastify's own compiler and its own options, but each schema is compiled once.
import { subscribe } from 'node:diagnostics_channel';
import { createRequire } from 'node:module';

const fromFastify = createRequire(createRequire(import.meta.url).resolve('fastify'));
const compilerFor = fromFastify('@fastify/ajv-compiler')();
const validators = new Map();

function buildValidator(sharedSchemas, options) {
  const compile = compilerFor(sharedSchemas, options);
  if (!validators.has(compile)) validators.set(compile, new Map());
  const compiled = validators.get(compile);
  return (route) => {
    const key = JSON.stringify(route.schema);
    if (!compiled.has(key)) compiled.set(key, compile(route));
    return compiled.get(key);
  };
}

subscribe('fastify.initialization', ({ fastify }) => {
  const buildSerializer = fromFastify('@fastify/fast-json-stringify-compiler')();
  fastify.setSchemaController({ compilersFactory: { buildValidator, buildSerializer } });
});
