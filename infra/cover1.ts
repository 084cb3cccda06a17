import { Stack } from 'aws-cdk-lib';
import type { IManagedPolicy } from 'aws-cdk-lib/aws-iam';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { OperatorPolicy, ParticipantAccess } from './access.ts';
import { checkConfig, type StageConfig } from './config.ts';
import { Drops } from './drops.ts';
import { Monitoring } from './monitoring.ts';
import { Notifications } from './notifications.ts';
import { Replay } from './replay.ts';
import { Schedules } from './schedules.ts';
import { Storage } from './storage.ts';
import { Trigger } from './trigger.ts';
import { Watchdog } from './watchdog.ts';

/** One whole stage, for a stack of its own or inside another. It takes the account and region of its stack. */
export class Cover1 extends Construct {
  readonly storage: Storage;
  readonly notifications: Notifications;
  readonly rerunQueue: IQueue;
  readonly operatorPolicy: IManagedPolicy;

  constructor(scope: Construct, id: string, config: Omit<StageConfig, 'account' | 'region'>) {
    super(scope, id);
    checkConfig(config);
    const { account, region } = Stack.of(this);
    const address = { stage: config.stage, account, region };
    this.storage = new Storage(this, 'Storage', address, config.objectLock);
    this.notifications = new Notifications(this, 'Notifications', config);

    const reruns = new Trigger(this, 'rerun', address);
    const drops = new Drops(this, address, this.storage.inbox, config.settleSeconds);
    const triggers = [drops, new Schedules(this, address), reruns];
    const replay = new Replay(this, 'Replay', address);
    const watchdog = new Watchdog(this, address);
    this.rerunQueue = reruns.queue;

    const publishers = [...triggers.map(({ handler }) => handler), replay.commit];
    for (const handler of publishers) {
      this.storage.grantCommit(handler.lambda);
      this.notifications.grantNotify(handler);
    }
    this.storage.grantPrepare(replay.prepare.lambda);
    this.storage.grantRead(watchdog.lambda);
    replay.machine.grantStartExecution(reruns.handler.lambda);
    reruns.handler.set('COVER1_STATE_MACHINE', replay.machine.stateMachineArn);
    // A long span goes on as a new request.
    reruns.queue.grantSendMessages(replay.commit.lambda);
    replay.commit.set('COVER1_QUEUE', reruns.queue.queueUrl);

    new ParticipantAccess(this, address, this.storage.store, config.participants ?? []);
    this.operatorPolicy = new OperatorPolicy(this, address, this.storage, triggers);
    new Monitoring(this, 'Monitoring', config, {
      topic: this.notifications.topic,
      triggers,
      handlers: [...publishers, replay.prepare, watchdog],
      machine: replay.machine,
    });
  }
}
