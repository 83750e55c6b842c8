import { fileSource } from '../formats/source.js';
import { textOf } from '../formats/text.js';
import { failure } from '../premis/problem.js';

/** Reads a small file whose text ends up in a sealed SIP, and so refuses it rather than guess its encoding. */
export async function readUtf8File(file: string): Promise<string> {
  const decoded = await textOf(fileSource(file));
  const [problem] = decoded.problems;
  if (problem) {
    const message = 'This line is not UTF-8. Save the file as UTF-8.';
    throw failure('input', 'invalid-encoding', message, { file, line: problem.line });
  }
  let text = '';
  for await (const piece of decoded.open()) text += piece;
  return text;
}
