import { Stack } from 'aws-cdk-lib';
import { EventBus } from 'aws-cdk-lib/aws-events';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Construct } from 'constructs';
import { resourceName } from '../shared/store/aws/names.ts';
import { runbookUrlOf, type StageConfig } from './config.ts';
import type { Handler } from './handler.ts';

/** Events for other systems, and alerts for people. */
export class Notifications extends Construct {
  readonly bus: EventBus;
  readonly topic: Topic;
  readonly #runbookUrl: string;

  constructor(scope: Construct, id: string, config: StageConfig) {
    super(scope, id);
    this.#runbookUrl = runbookUrlOf(config);
    this.bus = new EventBus(this, 'Bus', { eventBusName: resourceName(config, 'events') });
    // CloudWatch cannot publish to a topic that is encrypted with the AWS managed key.
    const key = new Key(this, 'Key', { enableKeyRotation: true, description: 'Encrypts cover1 alerts' });
    this.topic = new Topic(this, 'Alerts', {
      topicName: resourceName(config, 'alerts'),
      masterKey: key,
      enforceSSL: true,
    });
    const alarms = {
      principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
      conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(this).account } },
    };
    key.addToResourcePolicy(
      new PolicyStatement({ ...alarms, actions: ['kms:Decrypt', 'kms:GenerateDataKey*'], resources: ['*'] }),
    );
    // A topic policy replaces the default one, which is what lets alarms publish.
    this.topic.addToResourcePolicy(
      new PolicyStatement({ ...alarms, actions: ['sns:Publish'], resources: [this.topic.topicArn] }),
    );
    for (const address of config.alertEmails ?? []) this.topic.addSubscription(new EmailSubscription(address));
  }

  grantNotify(handler: Handler): void {
    this.bus.grantPutEventsTo(handler.lambda);
    this.topic.grantPublish(handler.lambda);
    handler.set('COVER1_EVENT_BUS', this.bus.eventBusName);
    handler.set('COVER1_ALERT_TOPIC', this.topic.topicArn);
    handler.set('COVER1_RUNBOOK', this.#runbookUrl);
  }
}
