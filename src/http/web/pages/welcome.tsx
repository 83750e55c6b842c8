import { DEFAULT_COLLECTION } from '../../../premis/product.js';
import { PageLayout } from '../components/layout.js';
import { ButtonLink, Section } from '../components/table.js';
import { usePageContext } from '../page-context.js';

/** The overview of a collection that has no events. */
export function Welcome() {
  const context = usePageContext();
  const flag = context.collection === DEFAULT_COLLECTION ? '' : ` --collection ${context.collection}`;
  return (
    <PageLayout
      title="No events yet"
      section="Overview"
      lead="Annals keeps the record of what happens to the files in an archive: when each arrived, was checked, copied or converted, by whom, and with what result."
    >
      {context.may('write') ? (
        <>
          <div class="tiles">
            <form class="card" method="post" action={context.href('/import/example')}>
              <h2>Look around first</h2>
              <p>Load the history of a small, made-up collection of letters. It can be taken out again.</p>
              <button class="primary">Load the example</button>
            </form>
            <div class="card">
              <h2>Bring your own</h2>
              <p>
                Drop in a spreadsheet, or files from another system. You see what they hold before anything is
                stored.
              </p>
              <ButtonLink href={context.href('/import')}>Import files</ButtonLink>
            </div>
            <div class="card">
              <h2>Write one down</h2>
              <p>Something done by hand, such as an appraisal or a transfer, takes one short form.</p>
              <ButtonLink href={context.href('/record')}>Record an event</ButtonLink>
            </div>
          </div>
          <Section title="From a script">
            <pre>{`annals import mets.xml${flag}\nannals record --type "fixity check" --outcome success --object letter-001.tif${flag}`}</pre>
          </Section>
        </>
      ) : (
        <p class="empty">Someone who may write to this collection can add the first events.</p>
      )}
    </PageLayout>
  );
}
