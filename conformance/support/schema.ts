import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { XmlBufferInputProvider, XmlDocument, xmlRegisterInputProvider, XsdValidator } from 'libxml2-wasm';
import { shared } from './shared.js';

let validator;

/** Every schema is served from the local folder by its file name, whatever address it is imported from. */
function load() {
  const files = new XmlBufferInputProvider({});
  xmlRegisterInputProvider({
    match: () => true,
    open(address) {
      files.addBuffer(address, readFileSync(shared('schemas', basename(address))));
      return files.open(address);
    },
    read: (handle, buffer) => files.read(handle, buffer),
    close: (handle) => files.close(handle),
  });
  return XsdValidator.fromDoc(XmlDocument.fromBuffer(readFileSync(shared('schemas/all.xsd'))));
}

/** What the PREMIS and METS schemas object to in a document; nothing if it is valid. */
export function schemaErrors(xml) {
  validator ??= load();
  let document;
  try {
    document = XmlDocument.fromBuffer(Buffer.from(xml));
    validator.validate(document);
    return [];
  } catch (thrown) {
    if (!thrown.details) throw thrown;
    return thrown.details.map(({ line, message }) => `line ${line}: ${message.trim()}`);
  } finally {
    document?.dispose();
  }
}
