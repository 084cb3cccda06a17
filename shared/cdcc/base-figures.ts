import { amountOf, type Figure, type FigureKind, figure, total, type Workings } from '../core/figure.ts';
import { type Money, sum } from '../core/money.ts';
import type { AccountMargin } from './base-margin.ts';
import { FIGURES } from './figures.ts';
import type { SpanParameters } from './span/parameters.ts';
import { spanContributions, spanWorkings } from './span/workings.ts';
import { type Contribution, contributionsTable, nonEmpty } from './tables.ts';

/** A commodity or a risk group of one account. */
interface Group {
  readonly kind: FigureKind;
  readonly name: string;
  readonly margin: Money;
  contributions(): Contribution[];
  workings(): Workings;
}

function commodityGroups({ commodities }: AccountMargin, parameters: SpanParameters): Group[] {
  return commodities.map((each) => ({
    kind: each.otc ? FIGURES.otcIm : FIGURES.commodityIm,
    name: each.commodity,
    margin: each.margin,
    contributions: (): Contribution[] => spanContributions(each, parameters),
    workings: (): Workings => spanWorkings(each, parameters.scenarios),
  }));
}

function riskGroups(account: AccountMargin): Group[] {
  return account.riskGroups.map(({ group, margin, contributions, workings }) => ({
    kind: FIGURES.riskGroupIm,
    name: group,
    margin,
    contributions,
    workings,
  }));
}

/** Only the `detail` largest get workings, or a large member's statement would run to thousands of pages. */
function groupFigures(account: string, groups: readonly Group[], detail: number): Figure[] {
  const explained = new Set(detail > 0 ? groups.toSorted((a, b) => b.margin.cmp(a.margin)).slice(0, detail) : []);
  return groups.map((group) => {
    const { kind, name, margin, contributions } = group;
    if (!explained.has(group)) return figure(kind, `${account}/${name}`, margin);
    const workings = group.workings();
    const tables = [...(workings.tables ?? []), ...nonEmpty(contributionsTable(contributions(), margin, detail))];
    return figure(kind, `${account}/${name}`, margin, { ...workings, tables });
  });
}

/** The member's `base_im`, `span_im` and `fixed_income_im`, without their parts. */
export function baseTotals(accounts: readonly AccountMargin[]): [Figure, Figure, Figure] {
  const totalOf = (name: 'baseIm' | 'spanIm' | 'fixedIncomeIm'): Figure =>
    figure(FIGURES[name], '', sum(accounts.map((account) => account[name])));
  return [totalOf('baseIm'), totalOf('spanIm'), totalOf('fixedIncomeIm')];
}

/** `base_im` by account, product and group, then the member's `span_im` and `fixed_income_im`. */
export function baseFigures(
  accounts: readonly AccountMargin[],
  parameters: SpanParameters,
  detail: number,
): [Figure, Figure, Figure] {
  const contributions: Contribution[] = [];
  const parts = accounts.map((each) => {
    const account = each.account.id;
    const [span, fixedIncome] = [commodityGroups(each, parameters), riskGroups(each)];
    for (const group of detail > 0 ? [...span, ...fixedIncome] : []) {
      for (const { label, quantity, amount } of group.contributions())
        contributions.push({ label, quantity, amount, account });
    }
    return total(FIGURES.baseIm, account, [
      total(FIGURES.spanIm, account, groupFigures(account, span, detail)),
      total(FIGURES.fixedIncomeIm, account, groupFigures(account, fixedIncome, detail)),
    ]);
  });
  const [baseIm, ...byProduct] = baseTotals(accounts);
  const tables = nonEmpty(contributionsTable(contributions, amountOf(baseIm), detail));
  return [total(FIGURES.baseIm, '', parts, { tables }), ...byProduct];
}
