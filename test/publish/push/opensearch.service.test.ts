import { beforeAll, describe, expect, test } from 'vitest';
import { redactRecord } from '../../../src/store/log/redact.js';
import { archive } from '../../support/copies.js';
import { freePorts, startDaemon } from '../../support/daemon.js';
import { INDEX_NAMES } from '../../support/destinations.js';
import { numbered, range, uuid } from '../../support/logs.js';
import { installed } from '../../support/programs.js';
import { push } from '../../support/push.js';
import { openScratch } from '../../support/stores.js';

const opensearch = installed('opensearch');

describe.runIf(opensearch)('OpenSearch', () => {
  let elasticsearch;
  const ask = (method, path, body = undefined) =>
    fetch(`${elasticsearch}/${path}`, {
      method,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
  async function documents(index, search = {}) {
    await ask('POST', `${index}/_refresh`);
    const { hits } = await (await ask('POST', `${index}/_search`, { size: 1000, ...search })).json();
    return hits.hits.map(({ _source }) => _source);
  }

  beforeAll(async () => {
    const [port, transportPort] = await freePorts(2);
    elasticsearch = `http://127.0.0.1:${port}`;
    const settings = (folder) => ({
      'discovery.type': 'single-node',
      'network.host': '127.0.0.1',
      'http.port': port,
      'transport.port': transportPort,
      'path.data': `${folder}/data`,
      'path.logs': `${folder}/logs`,
      'cluster.routing.allocation.disk.threshold_enabled': false,
    });
    return startDaemon(
      opensearch,
      (folder) => ({
        args: [],
        env: { OPENSEARCH_PATH_CONF: `${folder}/config`, OPENSEARCH_TMPDIR: folder, LANG: 'C.UTF-8' },
        files: {
          'config/opensearch.yml': JSON.stringify(settings(folder), null, 1),
          'config/jvm.options': [
            ...['-Xms512m', '-Xmx512m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'],
            ...['-javaagent:agent/opensearch-agent.jar', `-Djava.io.tmpdir=${folder}`],
          ].join('\n'),
          'config/log4j2.properties':
            'appender.out.type = Console\nappender.out.name = out\nrootLogger.level = warn\nrootLogger.appenderRef.out.ref = out\n',
        },
      }),
      async () => (await ask('GET', '_cluster/health?wait_for_status=yellow')).ok,
    );
  });

  test('the documents are the current records, whatever their dates look like', async () => {
    const { annals, scope } = await openScratch();
    await annals.record(range(1, 510).map((n) => numbered(n)));
    expect(await push(scope, { elasticsearch })).toMatchObject({ complete: true, sent: 510, problems: [] });
    await annals.amend(uuid(2), numbered(2, { dateTime: '1999', detail: 'corrected', extra: { a: 'x' } }));
    await annals.retract(uuid(3));
    await redactRecord(scope, uuid(4), 'personal data');
    expect(await push(scope, { elasticsearch })).toMatchObject({ complete: true, sent: 1, removed: 2 });
    expect(await push(scope, { elasticsearch, restart: true })).toMatchObject({
      complete: true,
      problems: [],
    });

    const found = await documents('annals-default', { sort: ['normalized.start'] });
    expect(found[0]).toEqual(await annals.event(uuid(2)));
    expect(found.map(({ id }) => id).sort()).toEqual([1, 2, ...range(5, 510)].map(uuid));
  });

  test.each(['premis', 'nb', 'sdr'])("a %s SIP's metadata and events fit one index", async (profile) => {
    const { annals, scope, sip } = await archive(profile);
    const options = { elasticsearch, index: `sip-${profile}`, sip: await sip() };
    expect(await push(scope, options)).toMatchObject({ complete: true, problems: [] });
    const ofKind = (kind) => documents(options.index, { query: { term: { kind } } });
    expect([(await ofKind('metadata')).length, (await ofKind('event')).length]).toEqual([
      2,
      await annals.count(),
    ]);
  });

  test('a document that the index refuses holds the position back until the index is mended', async () => {
    const { annals, scope } = await openScratch();
    await annals.record(numbered(1));
    await ask('PUT', 'strict', { mappings: { properties: { type: { type: 'integer' } } } });
    expect(await push(scope, { elasticsearch, index: 'strict' })).toMatchObject({
      complete: false,
      position: 0,
      problems: [{ code: 'item-refused', message: expect.stringContaining('mapper_parsing_exception') }],
    });
    await ask('DELETE', 'strict');
    expect(await push(scope, { elasticsearch, index: 'strict' })).toMatchObject({ complete: true, sent: 1 });
  });

  test('Annals allows the index names that the server does', async () => {
    const { annals, scope } = await openScratch();
    await annals.record(numbered(1));
    for (const index of INDEX_NAMES.good)
      expect(await push(scope, { elasticsearch, index }), index).toMatchObject({ sent: 1, problems: [] });
    for (const index of INDEX_NAMES.bad) {
      const body = `${JSON.stringify({ index: { _index: index } })}\n{}\n`;
      const headers = { 'content-type': 'application/x-ndjson' };
      const reply = await fetch(`${elasticsearch}/_bulk`, { method: 'POST', headers, body });
      expect(await reply.text(), index).toContain('invalid_index_name_exception');
    }
  });
});
