import type { Authority, Remainder } from '../../../../premis/model.js';
import { lastWord } from '../../../../premis/terms/labels.js';
import { labelFromKey } from '../../text-formatting.js';
import { Section } from '../table.js';
import { Fact, TextOrLink } from './values.js';

const bare = (term: string) => /^<(.*)>$/.exec(term)?.[1] ?? term;

export function AuthorityText({ authority }: { authority?: Authority }) {
  const values = [authority?.authority, authority?.authorityURI, authority?.valueURI].filter(
    (text) => text !== undefined,
  );
  if (values.length === 0) return null;
  return (
    <p class="hint">
      Vocabulary:{' '}
      {values.map((text) => (
        <>
          <TextOrLink text={text} />{' '}
        </>
      ))}
    </p>
  );
}

/** What the source said beyond the members that every event or agent has. */
export function AlsoStated({ record: { extra = {}, statements = [], xmlId } }: { record: Remainder }) {
  if (Object.keys(extra).length + statements.length === 0 && xmlId === undefined) return null;
  return (
    <Section title="Also stated">
      <dl class="facts">
        {Object.entries(extra).map(([name, text]) => (
          <Fact label={name}>
            <TextOrLink text={text} />
          </Fact>
        ))}
        {statements.map(({ subject, predicate, object }) => (
          <Fact label={labelFromKey(lastWord(bare(predicate)))}>
            <TextOrLink text={bare(object)} />
            <p class="hint">
              {bare(predicate)}
              {subject && ` of ${bare(subject)}`}
            </p>
          </Fact>
        ))}
        <Fact label="Id in its XML file">{xmlId}</Fact>
      </dl>
    </Section>
  );
}
