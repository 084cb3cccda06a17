import { boundary, type DailyRatio, type Extremes } from '../../cdcc/funds/effective-ratio.ts';
import { decimalText, type Figure, fact, figure, figureKind, type Table, type Text, text } from '../../core/figure.ts';
import type { Money } from '../../core/money.ts';
import type { Notice, Outcome } from '../../core/outcome.ts';
import type { BookInputs } from '../job.ts';
import type { RatioNotice } from './in-force.ts';
import { column, dateFact } from './workings.ts';

export interface Review {
  readonly ratios: readonly DailyRatio[];
  readonly bounds: Extremes | undefined;
  readonly lastQuarter: Extremes | undefined;
  readonly current: Money;
  readonly ratio: Money;
  readonly notice: RatioNotice | undefined;
}

const RULE = 'CDCC Risk Manual §6.3';
const DAILY_RATIO = text('Daily Ratio', 'Ratio quotidien');
const CLEARING_FUND = text('Total Clearing Fund', 'Total du fonds de compensation');
const BASE_MARGIN = text('Total base initial margin', 'Total des marges initiales de base');

function dayFigure(name: string, label: Text, value: Money, day: DailyRatio): Figure {
  return figure(figureKind(name, label, RULE, 'number'), '', value, {
    formula: text(
      'Clearing Fund over base initial margin, without Limited Clearing Members',
      'Fonds de compensation divisé par la marge initiale de base, sans les membres compensateurs à responsabilité limitée',
    ),
    inputs: [
      dateFact(text('Day', 'Jour'), day.date),
      fact(CLEARING_FUND, day.clearingFund),
      fact(BASE_MARGIN, day.baseMargin),
      fact(DAILY_RATIO, day.ratio, 'number'),
    ],
  });
}

function boundaryFigures({ rules }: BookInputs, { bounds, lastQuarter }: Review): Figure[] {
  const figures: Figure[] = [];
  if (bounds) {
    const { lowest, highest } = bounds;
    figures.push(
      dayFigure(
        'lower',
        text('Lower boundary, rounded', 'Limite inférieure arrondie'),
        boundary(lowest, rules),
        lowest,
      ),
      dayFigure(
        'upper',
        text('Upper boundary, rounded', 'Limite supérieure arrondie'),
        boundary(highest, rules),
        highest,
      ),
    );
  }
  if (lastQuarter) {
    const { lowest, highest } = lastQuarter;
    figures.push(
      dayFigure('quarter_lower', text("Last quarter's lowest", 'Minimum du trimestre précédent'), lowest.ratio, lowest),
      dayFigure(
        'quarter_upper',
        text("Last quarter's highest", 'Maximum du trimestre précédent'),
        highest.ratio,
        highest,
      ),
    );
  }
  return figures;
}

function ratioTable(ratios: readonly DailyRatio[]): Table {
  return {
    name: 'daily-ratios',
    title: text('Daily Ratios', 'Ratios quotidiens'),
    columns: [
      column('date', text('Date', 'Date'), 'date'),
      column('clearing_fund', CLEARING_FUND, 'CAD'),
      column('base_im', BASE_MARGIN, 'CAD'),
      column('daily_ratio', DAILY_RATIO, 'number'),
    ],
    rows: ratios.map(({ date, clearingFund, baseMargin, ratio }) => [
      date,
      decimalText(clearingFund, 'CAD'),
      decimalText(baseMargin, 'CAD'),
      decimalText(ratio, 'number'),
    ]),
  };
}

/** §6.3.3 and §6.3.4. */
function written({ rules, calendars }: BookInputs, current: Money, notice: RatioNotice, data: Table): Notice {
  const { ratio, sent, effective } = notice;
  const askBy = calendars.tsx.shift(sent, rules.get('effectiveRatio.queryDays'));
  const inFrench = (number: string): string => number.replace('.', ',');
  return {
    code: 'effective-ratio',
    title: text('New Effective Ratio', 'Nouveau ratio effectif'),
    body: text(
      `By this notice of ${sent}, the Effective Ratio that multiplies your base initial margin goes from ${current} to ${ratio} on ${effective}. The supporting data follow. You may ask for more until ${askBy}, and may have the change discussed at the next quarterly meeting of the Risk Management Advisory Committee.`,
      `Par le présent avis du ${sent}, le ratio effectif qui multiplie votre marge initiale de base passe de ${inFrench(current.toFixed())} à ${inFrench(ratio)} le ${effective}. Les données à l’appui suivent. Vous pouvez en demander d’autres jusqu’au ${askBy}, et faire examiner le changement à la prochaine réunion trimestrielle du comité consultatif de gestion des risques.`,
    ),
    tables: [data],
  };
}

export function reviewOutcome(book: BookInputs, review: Review, limited: readonly string[]): Omit<Outcome, 'faults'> {
  const { current, ratio, notice } = review;
  const data = ratioTable(review.ratios);
  const event = figureKind(
    'recalibration_event',
    text('Recalibration event', 'Événement de recalibrage'),
    RULE,
    'number',
  );
  const house = [
    figure(figureKind('current_ratio', text('Ratio in force', 'Ratio en vigueur'), RULE, 'number'), '', current),
    figure(
      figureKind('new_ratio', text('Ratio within the boundaries', 'Ratio dans les limites'), RULE, 'number'),
      '',
      ratio,
      {
        formula: text(
          'The ratio in force, held between 1 plus each boundary. It binds only with a recalibration event.',
          'Le ratio en vigueur, ramené entre 1 plus chaque limite. Il ne s’impose qu’en cas d’événement de recalibrage.',
        ),
        inputs: notice ? [dateFact(text('In force from', 'En vigueur le'), notice.effective)] : [],
      },
    ),
    figure(event, '', notice ? 1 : 0),
    ...boundaryFigures(book, review),
  ];
  if (!notice) return { house, participants: [], internal: [data] };
  const notices = [written(book, current, notice, data)];
  const message = `the Effective Ratio goes from ${current} to ${notice.ratio} on ${notice.effective}`;
  return {
    house,
    participants: limited.map((participant) => ({ participant, figures: [], notices })),
    internal: [data],
    alerts: [{ code: 'recalibration-event', message }],
  };
}
