import { CfnOutput, Stack } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import type { StageConfig } from './config.ts';
import { Cover1 } from './cover1.ts';

export class Cover1Stack extends Stack {
  constructor(scope: Construct, config: StageConfig) {
    super(scope, `cover1-${config.stage}`, {
      description: 'cover1, a clearing-house risk engine',
      env: { account: config.account, region: config.region },
    });
    const engine = new Cover1(this, 'Engine', config);
    const outputs = {
      InboxBucket: engine.storage.inbox.bucketName,
      StoreBucket: engine.storage.store.bucketName,
      RunsTable: engine.storage.table.tableName,
      RerunQueue: engine.rerunQueue.queueUrl,
      EventBus: engine.notifications.bus.eventBusName,
      AlertTopic: engine.notifications.topic.topicArn,
      OperatorPolicy: engine.operatorPolicy.managedPolicyArn,
    };
    for (const [name, value] of Object.entries(outputs)) new CfnOutput(this, name, { value });
  }
}
