import { compact, type Agent, type Identifier } from '../../../premis/model.js';
import { AGENT_LINKS, asExtra } from '../agent-links.js';
import { extensionXml } from '../extension.js';
import { authorityOf, checkedText, Fields } from './fields.js';
import { RECORD_ATTRIBUTES, type BuiltRecord, type RecordBuilder } from './record-builder.js';
import { childrenOf, type XmlElement } from '../tree.js';

export class AgentBuilder implements RecordBuilder {
  readonly #fields = new Fields();
  readonly #identifiers: Identifier[] = [];
  readonly #names: string[] = [];
  readonly #notes: string[] = [];
  readonly #extensions: string[] = [];
  #type: XmlElement | undefined;
  #version: string | undefined;
  #linkCount = 0;

  get looksLikePremis(): boolean {
    return this.#identifiers.length > 0 || (this.#names.length > 0 && this.#type !== undefined);
  }

  add(child: XmlElement): void {
    const fields = this.#fields;
    const { local } = child;
    if (local === 'agentIdentifier') {
      const identifier = fields.link(child);
      if (identifier) this.#identifiers.push(identifier);
    } else if (local === 'agentName') {
      const name = fields.text(child);
      if (name) this.#names.push(name);
    } else if (local === 'agentType' && !this.#type) this.#type = child;
    else if (local === 'agentVersion' && !this.#version) this.#version = fields.text(child) || undefined;
    else if (local === 'agentNote') this.#notes.push(fields.text(child));
    else if (local === 'agentExtension') {
      const text = checkedText(child);
      if (text) this.#notes.push(text);
      fields.attributes(child);
      for (const inner of childrenOf(child)) this.#extensions.push(extensionXml(inner));
    } else if (local === 'mdSec') this.#extensions.push(extensionXml(child));
    else if (AGENT_LINKS.some((stem) => local === `${stem}Identifier`)) {
      const link = fields.link(child);
      if (link) for (const [name, value] of asExtra(local, ++this.#linkCount, link)) fields.keep(name, value);
    } else fields.stray(child, 'an agent');
  }

  finish(element: XmlElement): BuiltRecord {
    const fields = this.#fields;
    fields.container(element, RECORD_ATTRIBUTES);
    const record = compact<Agent>({
      kind: 'agent',
      identifiers: this.#identifiers,
      names: this.#names,
      type: this.#type && fields.term(this.#type),
      version: this.#version,
      notes: this.#notes,
      extensions: [...this.#extensions, ...fields.strays],
      typeAuthority: this.#type && authorityOf(this.#type),
      xmlId: element.attributes.xmlID?.trim() || undefined,
      extra: fields.extra,
    });
    return compact({ record, problems: fields.problems, recurring: fields.recurring });
  }
}
