import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { AttributeType, BillingMode, Table, TableEncryption } from 'aws-cdk-lib/aws-dynamodb';
import { AnyPrincipal, Effect, Grant, type IGrantable, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { BlockPublicAccess, Bucket, BucketEncryption, ObjectLockRetention } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { bucketName, type StageAddress, tableName } from '../shared/store/aws/names.ts';
import type { StageConfig } from './config.ts';

const HARDENED = {
  encryption: BucketEncryption.S3_MANAGED,
  blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
  enforceSSL: true,
  minimumTLSVersion: 1.2,
  versioned: true,
  removalPolicy: RemovalPolicy.RETAIN,
  lifecycleRules: [{ abortIncompleteMultipartUploadAfter: Duration.days(7) }],
};

/** What participants read. */
const PUBLISHED = ['statements/*', 'public/*'];

/**
 * The inbox, the store and the run index. The store is a bucket of its own, so that no output can be
 * taken for a drop. Grants name their actions, since CDK's own `grantWrite` would allow deletion.
 */
export class Storage extends Construct {
  readonly inbox: Bucket;
  readonly store: Bucket;
  readonly table: Table;

  constructor(scope: Construct, id: string, address: StageAddress, lock: StageConfig['objectLock']) {
    super(scope, id);
    const logs = new Bucket(this, 'Logs', { ...HARDENED, bucketName: bucketName(address, 'logs') });
    this.inbox = new Bucket(this, 'Inbox', {
      ...HARDENED,
      bucketName: bucketName(address, 'inbox'),
      serverAccessLogsBucket: logs,
      serverAccessLogsPrefix: 'inbox/',
    });
    this.store = new Bucket(this, 'Store', {
      ...HARDENED,
      bucketName: bucketName(address, 'store'),
      serverAccessLogsBucket: logs,
      serverAccessLogsPrefix: 'store/',
      objectLockDefaultRetention: lock && ObjectLockRetention[lock.mode](Duration.days(lock.days)),
    });
    this.store.addToResourcePolicy(
      new PolicyStatement({
        effect: Effect.DENY,
        principals: [new AnyPrincipal()],
        actions: ['s3:DeleteObject', 's3:DeleteObjectVersion'],
        resources: [this.store.arnForObjects('*')],
      }),
    );
    this.table = new Table(this, 'Runs', {
      tableName: tableName(address),
      partitionKey: { name: 'pk', type: AttributeType.STRING },
      sortKey: { name: 'sk', type: AttributeType.STRING },
      billingMode: BillingMode.PAY_PER_REQUEST,
      encryption: TableEncryption.AWS_MANAGED,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      deletionProtection: true,
      removalPolicy: RemovalPolicy.RETAIN,
    });
  }

  grantRead(grantee: IGrantable): void {
    for (const bucket of [this.inbox, this.store]) {
      // Without the right to list, S3 answers 403 for a missing key, which cannot be told from a denial.
      Grant.addToPrincipal({ grantee, actions: ['s3:ListBucket'], resourceArns: [bucket.bucketArn] });
      Grant.addToPrincipal({ grantee, actions: ['s3:GetObject'], resourceArns: [bucket.arnForObjects('*')] });
    }
    this.table.grant(grantee, 'dynamodb:GetItem', 'dynamodb:Query');
  }

  /** Snapshots and prepared runs, but nothing that makes a revision or that a participant sees. */
  grantPrepare(grantee: IGrantable): void {
    this.#grantPut(grantee);
    const resources = PUBLISHED.map((keys) => this.store.arnForObjects(keys));
    grantee.grantPrincipal.addToPrincipalPolicy(
      new PolicyStatement({ effect: Effect.DENY, actions: ['s3:PutObject'], resources }),
    );
  }

  grantCommit(grantee: IGrantable): void {
    this.#grantPut(grantee);
    this.table.grant(grantee, 'dynamodb:PutItem', 'dynamodb:BatchWriteItem');
  }

  #grantPut(grantee: IGrantable): void {
    this.grantRead(grantee);
    Grant.addToPrincipal({ grantee, actions: ['s3:PutObject'], resourceArns: [this.store.arnForObjects('*')] });
  }
}
