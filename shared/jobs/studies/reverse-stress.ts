import { scenarioWarnings } from '../../book/scenarios.ts';
import { column } from '../../cdcc/tables.ts';
import { groupBy } from '../../core/collections.ts';
import { error, type Fault, MissingInput } from '../../core/fault.ts';
import { type Figure, figure, figureKind, type Table, text } from '../../core/figure.ts';
import { max, ZERO } from '../../core/money.ts';
import type { Outcome } from '../../core/outcome.ts';
import { COVERS, type ReverseStress, reverseStress } from '../../studies/reverse-stress.ts';
import { type Field, tableFrom } from '../../studies/tables.ts';
import type { Inputs, Job, StoredRun } from '../job.ts';
import { tableCsv } from './report/formats.ts';
import { cdccFunds, cnsFunds } from './stressed-funds.ts';

const RULE = 'CPMI-IOSCO PFMI, Principles 4 and 7';
const SIZE = figureKind('fund_size', text('Fund in force', 'Fonds en vigueur'), RULE);
const MARGINS = [
  { job: 'cns-margin', slot: undefined, fundsOf: cnsFunds },
  { job: 'cdcc-margin', slot: 'eod', fundsOf: cdccFunds },
] as const;

/** The worst over the scenarios. */
function fundFigures(fund: string, rows: readonly ReverseStress[]): Figure[] {
  const worst = COVERS.flatMap((cover) => {
    const own = rows.filter((row) => row.cover === cover);
    const multiples = own.flatMap(({ multiple }) => multiple ?? []);
    const use = text(`Cover-${cover} use`, `Utilisation, couverture ${cover}`);
    const least = text(`Cover-${cover} multiple`, `Multiple, couverture ${cover}`);
    return [
      figure(figureKind(`cover${cover}_use`, use, RULE), fund, max(ZERO, ...own.map((row) => row.use))),
      ...(multiples.length > 0
        ? [figure(figureKind(`cover${cover}_multiple`, least, RULE, 'number'), fund, Math.min(...multiples))]
        : []),
    ];
  });
  return [figure(SIZE, fund, rows[0]?.size ?? ZERO), ...worst];
}

function tableOf(rows: readonly ReverseStress[], limit: number): Table {
  const fields: Field<ReverseStress>[] = [
    [column('fund', 'Fund', 'Fonds', 'text'), (row) => row.fund],
    [column('scenario', 'Scenario', 'Scénario', 'text'), (row) => row.scenario],
    [column('cover', 'Cover', 'Couverture', 'number'), (row) => row.cover],
    [column('use', 'Use at 1×', 'Utilisation à 1×'), (row) => row.use.toFixed(2)],
    [column('multiple', 'Multiple', 'Multiple', 'number'), (row) => row.multiple],
    [column('families', 'Families', 'Familles', 'text'), (row) => row.families.join(', ')],
  ];
  const title = text(
    `The multiple of each scenario that uses up each fund (blank if above ${limit})`,
    `Le multiple de chaque scénario qui épuise chaque fonds (en blanc au-delà de ${limit})`,
  );
  return tableFrom('reverse-stress', title, fields, rows);
}

function withheldFaults({ job, summary }: StoredRun): Fault[] {
  const cause = `${job} withheld ${summary.withheld.join(', ')}, whose losses are missing here: the multiples may be too high`;
  return summary.withheld.length > 0 ? [error('margin-incomplete', cause)] : [];
}

async function conclude(inputs: Inputs): Promise<Outcome> {
  const { date, rules } = inputs;
  const limit = rules.get('reverseStress.maxMultiple');
  const [rows, faults, ran]: [ReverseStress[], Fault[], StoredRun[]] = [[], [], []];
  for (const { job, slot, fundsOf } of MARGINS) {
    const [run] = await inputs.past({ job, slot, from: date, to: date });
    if (!run) continue;
    const { funds, scenarios, faults: own } = await fundsOf(inputs, run);
    ran.push(run);
    faults.push(...own, ...withheldFaults(run), ...scenarioWarnings(undefined, scenarios));
    rows.push(...funds.flatMap((fund) => scenarios.flatMap((scenario) => reverseStress(fund, scenario, limit))));
  }
  if (ran.length === 0) {
    throw new MissingInput([error('no-margin-run', `neither cns-margin nor the eod cdcc-margin has run for ${date}`)]);
  }
  const table = tableOf(rows, limit);
  return {
    house: [...groupBy(rows, (row) => row.fund)].flatMap(([fund, own]) => fundFigures(fund, own)),
    participants: [],
    faults,
    internal: [table],
    files: [{ name: 'multiples.csv', audience: 'house', body: tableCsv(table) }],
  };
}

export const REVERSE_STRESS_JOB: Job = {
  name: 'reverse-stress',
  title: text('Reverse stress test', 'Test de tension inversé'),
  calendar: 'tsx',
  schedule: [],
  tables: [],
  internal: true,
  conclude,
};
