import { DynamoDBClient, GetItemCommand, ScanCommand } from '@aws-sdk/client-dynamodb';
import { HeadObjectCommand, S3Client } from '@aws-sdk/client-s3';
import pMap from 'p-map';
import { describe, expect, it } from 'vitest';
import { BookChanged } from '../../shared/book/source.ts';
import { addDays } from '../../shared/core/dates.ts';
import { Bucket } from '../../shared/store/aws/bucket.ts';
import { bucketName, tableName } from '../../shared/store/aws/names.ts';
import { s3Objects } from '../../shared/store/aws/objects.ts';
import { dynamoIndex } from '../../shared/store/aws/run-index.ts';
import { ALL_TIME } from '../../shared/store/store.ts';
import { useCloud } from '../support/aws/cloud.ts';
import { errorReply, jsonReply } from '../support/aws/gateway.ts';
import { requireLoopback } from '../support/aws/loopback.ts';
import { ADDRESS } from '../support/aws/stage.ts';
import { revisionOf, storeContract } from '../support/store-contract.ts';

const cloud = useCloud();
const [STORE, TABLE] = [bucketName(ADDRESS, 'store'), tableName(ADDRESS)];

/** As a function, so that its calls can be intercepted and are held against that function's policy. */
function open() {
  const settings = cloud.gateway.settings('cover1-test-rerun');
  const objects = s3Objects(new Bucket(new S3Client(settings), STORE));
  return { objects, index: dynamoIndex(new DynamoDBClient(settings), TABLE, objects) };
}

const callsOf = (operation) => cloud.gateway.calls.filter((call) => call.operation === operation);

/** Answers the first few calls of an operation in the server's place. */
function onFirst(times, operation, answer) {
  cloud.gateway.intercept = (call, forward) =>
    call.operation === operation && callsOf(operation).length <= times ? answer(call, forward) : undefined;
}

describe('the S3 and DynamoDB store', () => {
  storeContract(open);
});

describe('objects', () => {
  it.each([
    ['a.html', 'text/html; charset=utf-8'],
    ['a.r1.csv', 'text/csv; charset=utf-8'],
    ['a.json', 'application/json'],
    ['a.zip', 'application/zip'],
    ['a', 'application/octet-stream'],
  ])('gives %s the type %s, whether written or copied', async (name, type) => {
    const { objects } = open();
    await objects.create('blob é+%', 'x');
    await objects.create(`written/${name}`, 'x');
    await objects.copy('blob é+%', `copied/${name}`);
    for (const Key of [`written/${name}`, `copied/${name}`]) {
      expect((await cloud.clients.s3.send(new HeadObjectCommand({ Bucket: STORE, Key }))).ContentType).toBe(type);
    }
  });

  it.each([
    ['create', (objects) => objects.create('key', 'x')],
    ['copy', (objects) => objects.copy('source', 'key')],
    ['update', (objects) => objects.update('key', () => 'x')],
  ])('does not take a 409 on %s for a write that someone else made', async (_, write) => {
    await cloud.store.objects.create('source', 'x');
    cloud.gateway.calls = [];
    onFirst(2, 'PUT', (call) => errorReply(call, 409, 'ConditionalRequestConflict'));
    await write(open().objects);
    expect([await cloud.text('key'), callsOf('PUT').length]).toEqual(['x', 3]);
  });

  it.each(['get', 'has'])('does not take a denied %s for a missing object', async (method) => {
    cloud.gateway.intercept = (call) => errorReply(call, 403, 'AccessDenied');
    await expect(open().objects[method]('key')).rejects.toMatchObject({ $metadata: { httpStatusCode: 403 } });
  });

  it('lists more than the 1,000 keys of one page, having written at most 32 at once', async () => {
    const { objects } = open();
    const keys = Array.from({ length: 1001 }, (_, at) => `many/${1000 + at}`);
    const writes = { now: 0, most: 0 };
    cloud.gateway.intercept = (_, forward) => {
      writes.now += 1;
      writes.most = Math.max(writes.most, writes.now);
      return forward().finally(() => writes.now--);
    };
    await Promise.all(keys.map((key) => objects.create(key, 'x')));
    expect(await objects.list('many/')).toEqual(keys);
    expect(callsOf('LIST')).toHaveLength(2);
    expect(writes.most).toBeLessThanOrEqual(32);
  });
});

describe('the run index', () => {
  it('knows its own commit when the answer is lost and the SDK sends it again', async () => {
    onFirst(1, 'PutItem', (call, forward) => forward().then(() => errorReply(call, 500, 'InternalServerError')));
    expect(await open().index.commit(revisionOf({}))).toBe(true);
    expect(callsOf('PutItem')).toHaveLength(2);
  });

  it('writes every requirement when throttling hands back UnprocessedItems', async () => {
    cloud.gateway.intercept = async (call, forward) => {
      const requests = call.input.RequestItems[TABLE];
      await forward({
        ...call,
        body: Buffer.from(JSON.stringify({ RequestItems: { [TABLE]: requests.slice(0, 10) } })),
      });
      return jsonReply({ UnprocessedItems: requests.length > 10 ? { [TABLE]: requests.slice(10) } : {} });
    };
    const rows = Array.from({ length: 60 }, (_, at) => ({
      participant: `P${at}`,
      status: 'published',
      values: { a: '1.50' },
    }));
    await open().index.putRequirements(revisionOf({}), rows);
    const { Items } = await cloud.clients.dynamo.send(new ScanCommand({ TableName: TABLE }));
    expect(Items.map((item) => item.participant.S).sort()).toEqual(rows.map((row) => row.participant).sort());
    // Batches of 25, 25 and 10, of which ten are taken at a time: 3 + 3 + 1 calls.
    expect(callsOf('BatchWriteItem')).toHaveLength(7);
  });

  it('reads more than the 1 MB of one page', async () => {
    const { index } = open();
    const revisions = Array.from({ length: 40 }, (_, at) =>
      revisionOf({ date: addDays('2024-01-01', at), reason: 'r'.repeat(30_000) }),
    );
    await pMap(revisions, (revision) => index.commit(revision), { concurrency: 4 });
    expect(await index.current('job', ALL_TIME)).toEqual(revisions);
    expect(callsOf('Query')).toHaveLength(2);
  });

  it("keeps a revision and a participant's figures that are over 400 KB", async () => {
    const { index } = open();
    const values = Object.fromEntries(Array.from({ length: 20_000 }, (_, at) => [`margin:account${at}`, '1000000.00']));
    const revision = revisionOf({ changed: Object.keys(values).flatMap((name) => [name, name]) });
    expect(Math.min(JSON.stringify(values).length, JSON.stringify(revision).length)).toBeGreaterThan(409_600);
    await index.commit(revision);
    await index.putRequirements(revision, [{ participant: 'P1', status: 'published', values }]);

    expect(await index.revisions(revision)).toEqual([revision]);
    const Key = { pk: { S: 'participant#P1' }, sk: { S: 'job#2024-01-02_day#000001' } };
    const { Item } = await cloud.clients.dynamo.send(new GetItemCommand({ TableName: TABLE, Key }));
    expect(JSON.parse(await cloud.text(Item.object.S))).toEqual(values);
  });

  it('finds nothing in an empty span', async () => {
    expect(await open().index.current('job', { from: '2024-01-03', to: '2024-01-02' })).toEqual([]);
  });
});

describe('the inbox', () => {
  it.each([
    ['replaced', () => cloud.inbox.replace('cds/a.csv', 'new')],
    ['removed', () => cloud.inbox.remove('cds/a.csv')],
  ])('refuses a file that was %s after it was listed', async (_, change) => {
    await cloud.drop([
      { path: 'cds/', content: '' },
      { path: 'cds/a.csv', content: 'old' },
    ]);
    const [file, ...others] = await cloud.context.book.list('cds/');
    expect([Buffer.from(await cloud.context.book.read(file)).toString(), others]).toEqual(['old', []]);
    await change();
    await expect(cloud.context.book.read(file)).rejects.toThrow(BookChanged);
  });
});

it('lets no test reach a host but the loopback', () => {
  expect(() => requireLoopback({ host: 'elsewhere.invalid' })).toThrow(/missing its endpoint/);
});
