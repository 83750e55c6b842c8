/** Users' values on a page: as text, or as a link to where Annals knows more of them. */
import type { ComponentChildren } from 'preact';
import { clipped } from '../../../../premis/display-text.js';
import { isGlobal } from '../../../../premis/identifiers.js';
import type { Agent, FileFormat, Identifier, OutputEvent } from '../../../../premis/model.js';
import { termCode } from '../../../../premis/terms/crosswalk.js';
import { lastWord, typeLabel } from '../../../../premis/terms/labels.js';
import { termLabel, type Vocabulary } from '../../../../premis/terms/vocabularies.js';
import type { Directory } from '../../../../service/events/directory.js';
import type { Mention } from '../../../../store/index.js';
import { usePageContext } from '../../page-context.js';
import { capitalised, readableStart, shortName } from '../../text-formatting.js';

const LONGEST_SHOWN = 100_000;

/** Text, which becomes an outside link only if all of it is an http or https address. */
export function TextOrLink({ text }: { text: string }) {
  return /^https?:\/\/[^\s<>"]{1,2000}$/i.test(text) && URL.canParse(text) ? (
    <a href={text} rel="noreferrer nofollow" class="outside">
      {text}
    </a>
  ) : (
    <bdi>
      {clipped(text, LONGEST_SHOWN)}
      {text.length > LONGEST_SHOWN && <i> A download has the rest.</i>}
    </bdi>
  );
}

export function Prose({ text }: { text: string }) {
  return (
    <p class="prose">
      <TextOrLink text={text} />
    </p>
  );
}

export function typeTitle(event: OutputEvent): string {
  return capitalised(clipped(typeLabel(event), 80)) || 'Event without a type';
}

/** A role or a kind of agent, by its standard label where it has one. */
export function termTitle(vocabulary: Vocabulary, written: string): string {
  return termLabel(vocabulary, termCode(vocabulary, written) ?? '') ?? lastWord(written);
}

export function agentTitle({ names, identifiers }: Agent): string {
  return readableStart(names?.[0] ?? identifiers?.[0]?.value ?? 'Unnamed agent', 300);
}

export function agentKind({ type }: Agent): string | undefined {
  return type && capitalised(termTitle('agentType', type));
}

/** For an agent of which only the identifier is known. A bare number would not look like one. */
export function unnamedAgent(identifier: string): string {
  return /\p{L}/u.test(identifier) ? shortName(identifier) : `Agent ${shortName(identifier)}`;
}

export function fileName(name: string | undefined): string | undefined {
  return name?.split(/[/\\]|^%\w+%/).findLast(Boolean);
}

export function formatTitle({ name, version, key }: FileFormat): string {
  const named = [name, version && !` ${name}`.endsWith(` ${version}`) && version].filter(Boolean).join(' ');
  return named && key ? `${named} (${key})` : named || (key ?? '');
}

export function agentPath(name: string): string {
  // Through bytes, since half a surrogate pair cannot be put in an address.
  return `/agent/${encodeURIComponent(Buffer.from(name).toString())}/`;
}

interface MentionProps {
  readonly mention: Mention;
  readonly directory?: Directory;
}

const packageIfLocal = ({ value, package: within }: Mention) => (isGlobal(value) ? undefined : within);

export function AgentLink({ mention, directory }: MentionProps) {
  const context = usePageContext();
  const agent = directory?.agent(mention);
  return agent ? (
    <a href={context.href(agentPath(agent.id))}>{shortName(agentTitle(agent), 48)}</a>
  ) : (
    <a
      href={context.href(agentPath(mention.value), { package: packageIfLocal(mention) })}
      title={clipped(mention.value, 300)}
      class="unnamed"
    >
      {unnamedAgent(mention.value)}
    </a>
  );
}

export function ObjectLink({
  mention,
  directory,
  name = directory?.object(mention)?.name,
}: MentionProps & { name?: string }) {
  return (
    <a
      href={usePageContext().href('/history', { object: mention.value, package: packageIfLocal(mention) })}
      title={clipped(name ?? mention.value, 300)}
    >
      {clipped(fileName(name) ?? shortName(mention.value), 64)}
    </a>
  );
}

export function PackageLink({ name }: { name: string }) {
  return (
    <a href={usePageContext().href('/history', { package: name })} title={clipped(name, 300)}>
      {shortName(name)}
    </a>
  );
}

export function IdentifierText({ identifier: { type, value, simpleLink } }: { identifier: Identifier }) {
  return (
    <div>
      <code>
        <TextOrLink text={value} />
      </code>{' '}
      {type && <span class="quiet">({lastWord(type)})</span>} {simpleLink && <TextOrLink text={simpleLink} />}
    </div>
  );
}

/** One row of a `dl`. It is left out when there is nothing to say. */
export function Fact({ label, children }: { label: string; children?: ComponentChildren }) {
  if ([children].flat(2).every((child) => child === undefined || child === false || child === ''))
    return null;
  return (
    <div>
      <dt>{label}</dt>
      <dd>{children}</dd>
    </div>
  );
}
