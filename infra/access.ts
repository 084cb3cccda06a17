import {
  AccountPrincipal,
  ArnPrincipal,
  ManagedPolicy,
  PolicyDocument,
  PolicyStatement,
  Role,
} from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { resourceName, type StageAddress } from '../shared/store/aws/names.ts';
import { segment, sha256, statementsPrefix } from '../shared/store/keys.ts';
import type { ParticipantAccount } from './config.ts';
import { except } from './nag.ts';
import type { Storage } from './storage.ts';
import type { Trigger } from './trigger.ts';

const MAX_ROLE_NAME = 64;

/** A role for each participant, which reads its own statements and the public files. */
export class ParticipantAccess extends Construct {
  constructor(scope: Construct, address: StageAddress, store: IBucket, accounts: readonly ParticipantAccount[]) {
    super(scope, 'Participants');
    for (const { participant, principal, externalId } of accounts) {
      // The prefix ends in a slash, which keeps P1 out of P10.
      const keys = [`${statementsPrefix(participant)}*`, 'public/*'];
      const statements = [
        new PolicyStatement({ actions: ['s3:GetObject'], resources: keys.map((key) => store.arnForObjects(key)) }),
        new PolicyStatement({
          actions: ['s3:ListBucket'],
          resources: [store.bucketArn],
          conditions: { StringLike: { 's3:prefix': keys } },
        }),
      ];
      const role = new Role(this, segment(participant), {
        roleName: roleName(address, participant),
        assumedBy: principal.startsWith('arn:') ? new ArnPrincipal(principal) : new AccountPrincipal(principal),
        externalIds: externalId === undefined ? [] : [externalId],
        // Inline, so that a participant takes only one of a stack's 500 resources.
        inlinePolicies: { statements: new PolicyDocument({ statements }) },
      });
      except(role, 'IAM5', 'A participant reads everything under its own prefix and under public/.');
    }
  }
}

function roleName(address: StageAddress, participant: string): string {
  const name = resourceName(address, `participant-${segment(participant)}`);
  return name.length <= MAX_ROLE_NAME
    ? name
    : `${name.slice(0, MAX_ROLE_NAME - 13)}.${sha256(participant).slice(0, 12)}`;
}

/** For whoever runs `upload`, `rerun`, `status`, `verify` and `redrive`. It cannot write to the store. */
export class OperatorPolicy extends ManagedPolicy {
  constructor(scope: Construct, address: StageAddress, storage: Storage, triggers: readonly Trigger[]) {
    super(scope, 'Operator', { managedPolicyName: resourceName(address, 'operator') });
    storage.grantRead(this);
    this.addStatements(
      new PolicyStatement({ actions: ['s3:PutObject'], resources: [storage.inbox.arnForObjects('*')] }),
      new PolicyStatement({ actions: ['s3:DeleteObject'], resources: [storage.inbox.arnForObjects('*/_READY*')] }),
    );
    for (const { queue, deadLetters } of triggers) {
      queue.grantSendMessages(this);
      deadLetters.grantConsumeMessages(this);
    }
    except(this, 'IAM5', 'Operators upload any file of the book, and read any result.');
  }
}
