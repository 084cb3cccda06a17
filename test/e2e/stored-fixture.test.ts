import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { PutItemCommand } from '@aws-sdk/client-dynamodb';
import { expect, it } from 'vitest';
import { tableName } from '../../shared/store/aws/names.ts';
import { summaryOf } from '../../shared/store/blobs.ts';
import { CNS, cnsBook, DATE, READY } from '../support/aws/books.ts';
import { useCloud } from '../support/aws/cloud.ts';
import { expectPublished } from '../support/aws/published.ts';
import { ADDRESS } from '../support/aws/stage.ts';

const cloud = useCloud();

// The bucket and table of a stage as release 0.1.0 wrote them, after a drop and a correction. Never write it again.
const FIXTURE = join(import.meta.dirname, '../fixtures/aws-store-1.json.gz');

it('opens a store of format 1, and carries on from it', async () => {
  const { items, objects } = JSON.parse(gunzipSync(readFileSync(FIXTURE)));
  for (const Item of items)
    await cloud.clients.dynamo.send(new PutItemCommand({ TableName: tableName(ADDRESS), Item }));
  await Promise.all(
    Object.entries(objects).map(([key, body]) => cloud.bucket.replace(key, Buffer.from(body, 'base64'))),
  );
  const statement = async (revision) =>
    JSON.parse(await cloud.text(`statements/P01/${DATE}/cns-margin.r${revision}.json`));

  const old = await cloud.store.index.revisions(CNS);
  expect(old.map(({ revision }) => revision)).toEqual([1, 2]);
  for (const revision of old) {
    expect(await cloud.store.index.isPublished(revision)).toBe(true);
    const [{ values }] = (await summaryOf(cloud.store.objects, revision)).participants;
    expect(values.requirement).toBe((await statement(revision.revision)).requirement);
  }

  await cloud.dropUnseen(cnsBook({ counts: { participants: 2, securities: 8, cnsPositions: 12 } }));
  await cloud.dropAndSettle(READY);
  expect(cloud.failures()).toEqual([]);
  await expectPublished(cloud, (await cloud.store.index.revisions(CNS))[2]);
  expect((await statement(3)).superseded).toMatchObject({ revision: 2, requirement: (await statement(2)).requirement });
  expect(await cloud.requirements('P01', CNS.job)).toHaveLength(3);
});
