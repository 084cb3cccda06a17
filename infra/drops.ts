import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { Bucket, CfnBucket } from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { bucketName, type StageAddress } from '../shared/store/aws/names.ts';
import { Trigger } from './trigger.ts';

const FILES_PER_BATCH = 10;

/** Every change to the inbox. Removing a file changes a run's inputs as much as adding one. */
export class Drops extends Trigger {
  constructor(scope: Construct, address: StageAddress, inbox: Bucket, settleSeconds = 60) {
    super(scope, 'drop', address, FILES_PER_BATCH);
    this.handler.set('COVER1_SETTLE_SECONDS', String(settleSeconds));
    this.queue.grantSendMessages(this.handler.lambda);

    // S3 tests the queue when it creates the bucket, so the policy comes first and knows the bucket by name.
    const source = `arn:${inbox.stack.partition}:s3:::${bucketName(address, 'inbox')}`;
    const { policyDependable } = this.queue.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('s3.amazonaws.com')],
        actions: ['sqs:SendMessage'],
        resources: [this.queue.queueArn],
        conditions: { ArnEquals: { 'aws:SourceArn': source }, StringEquals: { 'aws:SourceAccount': address.account } },
      }),
    );
    // `addEventNotification` would add a function that may change any bucket's notifications.
    const bucket = inbox.node.defaultChild as CfnBucket;
    bucket.notificationConfiguration = {
      queueConfigurations: ['s3:ObjectCreated:*', 's3:ObjectRemoved:*'].map((event) => ({
        event,
        queue: this.queue.queueArn,
      })),
    };
    if (policyDependable) bucket.node.addDependency(policyDependable);
  }
}
