#!/usr/bin/env node
import module from 'node:module';
import { VERSION } from '../premis/product.js';

const args = process.argv.slice(2);
if (args.length === 1 && args[0] === '--version') {
  console.log(VERSION);
} else {
  // From Node 22 on, compiled code is kept between runs.
  (module as { enableCompileCache?: () => unknown }).enableCompileCache?.();
  const { runProgram } = await import('./program.js');
  await runProgram(args);
}
