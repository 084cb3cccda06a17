import { Duration } from 'aws-cdk-lib';
import {
  Alarm,
  type AlarmProps,
  AlarmStatusWidget,
  ComparisonOperator,
  Dashboard,
  GraphWidget,
  type IMetric,
  MathExpression,
  Metric,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { IStateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { METRIC_NAMESPACE, type MetricName, type RunbookEntry, runbookLink } from '../functions/support/signals.ts';
import { resourceName } from '../shared/store/aws/names.ts';
import { runbookUrlOf, type StageConfig } from './config.ts';
import type { Handler } from './handler.ts';
import type { Trigger } from './trigger.ts';
import { WATCH_PERIOD } from './watchdog.ts';

interface Watched {
  readonly topic: ITopic;
  readonly triggers: readonly Trigger[];
  readonly handlers: readonly Handler[];
  readonly machine: IStateMachine;
}

const MINUTE = { period: Duration.minutes(1) };
/** The day on which clocks go back has 25 hours. */
const HOURS_OF_SILENCE = 26;

/** Alarms to the alert topic, each linked to its runbook entry, and the dashboard. */
export class Monitoring extends Construct {
  readonly #config: StageConfig;
  readonly #topic: ITopic;

  constructor(scope: Construct, id: string, config: StageConfig, watched: Watched) {
    super(scope, id);
    this.#config = config;
    this.#topic = watched.topic;
    this.#dashboard([...this.#runAlarms(), ...this.#systemAlarms(watched)], watched);
  }

  #runAlarms(): Alarm[] {
    return [
      this.#alarm('run-failed', 'A run was refused and published nothing.', this.#metric('RunsFailed')),
      this.#alarm('run-incomplete', "A run withheld some participants' figures.", this.#metric('RunsIncomplete')),
      this.#alarm('run-missing', 'A run is waiting for its inputs.', this.#metric('RunsMissing')),
      this.#alarm(
        'run-overdue',
        'A run is past its time and not published, or the watchdog has stopped.',
        this.#metric('RunsOverdue').with({ statistic: 'Maximum', period: WATCH_PERIOD }),
        { evaluationPeriods: 2, treatMissingData: TreatMissingData.BREACHING },
      ),
      this.#alarm(
        'schedule-silent',
        'No schedule has fired for over a day.',
        this.#metric('ScheduleTicks').with({ period: Duration.hours(1) }),
        {
          comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
          evaluationPeriods: HOURS_OF_SILENCE,
          treatMissingData: TreatMissingData.BREACHING,
        },
      ),
    ];
  }

  #systemAlarms({ triggers, handlers, machine }: Watched): Alarm[] {
    const crashes = [...handlers.map(({ lambda }) => lambda.metricErrors()), this.#metric('MessagesFailed')];
    const replays = [machine.metricFailed(), machine.metricTimedOut(), machine.metricAborted()];
    return [
      this.#alarm('function-errors', 'A function failed, and is being retried.', total(crashes), {
        // Lambda dates an error from the start of its invocation, which for a timeout is up to 15 minutes ago.
        evaluationPeriods: 20,
        datapointsToAlarm: 1,
      }),
      this.#alarm('replay-failed', 'A replay ended without committing every day.', total(replays)),
      ...triggers.map(({ name, deadLetters }) =>
        this.#alarm(
          'dead-letters',
          `The ${name} queue has given up on a message.`,
          deadLetters.metricApproximateNumberOfMessagesVisible(MINUTE),
          { alarmName: resourceName(this.#config, `dead-letters-${name}`) },
        ),
      ),
    ];
  }

  #dashboard(alarms: Alarm[], { triggers, handlers }: Watched): void {
    const graph = (title: string, left: IMetric[]): GraphWidget => new GraphWidget({ title, left, width: 8 });
    const counts = (...names: MetricName[]): Metric[] => names.map((name) => this.#metric(name));
    new Dashboard(this, 'Dashboard', {
      dashboardName: resourceName(this.#config, 'operations'),
      defaultInterval: Duration.days(1),
      widgets: [
        [new AlarmStatusWidget({ title: 'Alarms', alarms, width: 24 })],
        [
          graph('Runs', counts('RunsCommitted', 'RunsIncomplete', 'RunsFailed', 'RunsMissing', 'RunsOverdue')),
          graph('Inputs', counts('FilesReceived', 'FilesRejected', 'ScheduleTicks')),
          graph('Retries', counts('MessagesFailed')),
        ],
        [
          graph(
            'Longest invocation',
            handlers.map(({ lambda, name }) => lambda.metricDuration({ statistic: 'Maximum', label: name })),
          ),
          graph(
            'Oldest message',
            triggers.map(({ queue, name }) => queue.metricApproximateAgeOfOldestMessage({ label: name })),
          ),
          graph(
            'Throttles',
            handlers.map(({ lambda, name }) => lambda.metricThrottles({ label: name })),
          ),
        ],
      ],
    });
  }

  #metric(metricName: MetricName): Metric {
    const dimensionsMap = { service: resourceName(this.#config, 'engine') };
    return new Metric({ namespace: METRIC_NAMESPACE, metricName, dimensionsMap, statistic: 'Sum', ...MINUTE });
  }

  #alarm(entry: RunbookEntry, meaning: string, metric: IMetric, changes: Partial<AlarmProps> = {}): Alarm {
    const alarm = new Alarm(this, changes.alarmName ?? entry, {
      alarmName: resourceName(this.#config, entry),
      alarmDescription: `${meaning} ${runbookLink(runbookUrlOf(this.#config), entry)}`,
      metric,
      threshold: 1,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
      ...changes,
    });
    alarm.addAlarmAction(new SnsAction(this.#topic));
    return alarm;
  }
}

function total(metrics: readonly Metric[]): MathExpression {
  const usingMetrics = Object.fromEntries(metrics.map((metric, at) => [`m${at}`, metric]));
  return new MathExpression({ expression: `SUM([${Object.keys(usingMetrics).join(', ')}])`, usingMetrics, ...MINUTE });
}
