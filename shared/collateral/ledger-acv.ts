import type { Ledger } from '../book/tables/collateral.ts';
import { compareText, groupBy } from '../core/collections.ts';
import { amountOf, type Figure, fact, figure, figureKind, type Table, text, total } from '../core/figure.ts';
import { atLeastZero, cents, type Money, sum } from '../core/money.ts';
import type { ParticipantOutcome } from '../core/outcome.ts';
import { SECTORS, type Sector } from './acv.ts';
import { type Counted, type Limit, type LimitUse, withinLimits } from './limits.ts';
import { column } from './pledge-tables.ts';

/** A ledger's holdings in one sector, in CAD after haircuts. */
export interface SectorHolding {
  readonly ledger: Ledger;
  readonly sector: Sector;
  readonly value: Money;
}

const RULE = 'CDS Risk Procedures chapter 3';
const ACV = figureKind('acv', text('Aggregate collateral value', 'Valeur de la garantie globale'), RULE);
const INITIAL = figureKind('initial_acv', text('Initial ACV', 'VGG initiale'), RULE);
const HOLDINGS = figureKind('holdings_value', text('Holdings that count', 'Titres retenus'), `${RULE}, §3.7`);
const OBLIGATION = figureKind('payment_obligation', text('Payment obligation', 'Obligation de paiement'), RULE);
const HEADROOM = figureKind('headroom', text('Headroom', 'Marge de manœuvre'), `${RULE}, §3.1`);
const SHORTFALL = figureKind('acv_shortfall', text('ACV shortfall', 'Insuffisance de VGG'), `${RULE}, §3.1`);

const SHORTFALL_FORMULA = text(
  "One ledger's headroom does not cover another's obligation",
  "La marge de manœuvre d'un grand livre ne couvre pas l'obligation d'un autre",
);

const SHORTFALL_NOTICE = {
  code: 'acv-shortfall',
  title: SHORTFALL.label,
  body: text(
    "A ledger's payment obligation exceeds its ACV. Add securities or funds to that ledger.",
    "L'obligation de paiement d'un grand livre dépasse sa VGG. Ajoutez-y des titres ou des fonds.",
  ),
};

function sectorTable(lines: readonly Counted<SectorHolding>[]): Table {
  return {
    name: 'sectors',
    title: text('Holdings by sector', 'Titres par secteur'),
    columns: [
      column('sector', 'Sector', 'Secteur'),
      column('value', 'After haircuts', 'Après décotes', 'CAD'),
      column('counted', 'Counted', 'Valeur retenue', 'CAD'),
    ],
    rows: lines.map(({ item, counted }) => [SECTORS[item.sector], item.value.toFixed(2), counted.toFixed(2)]),
  };
}

/** The limits on a participant's own holdings. What its affiliates hold is not shown. */
function ownLimitsTable(
  lines: readonly Counted<SectorHolding>[],
  limits: readonly Limit<SectorHolding>[],
  uses: readonly LimitUse[],
): Table {
  const own = limits.filter(({ groupOf }) => lines.some(({ item }) => item.value.gt(0) && groupOf(item) !== undefined));
  const cuts = lines.flatMap((line) => line.cuts);
  return {
    name: 'sector-limits',
    title: text('Sector limits', 'Limites de secteur'),
    columns: [
      column('limit', 'Limit', 'Limite'),
      column('cap', 'For the whole family', 'Pour toute la famille', 'CAD'),
      column('over', 'Your holdings left out', 'Vos titres exclus', 'CAD'),
      column('code', 'Code', 'Code'),
    ],
    rows: uses
      .filter(({ code }) => own.some((limit) => limit.code === code))
      .map(({ label, cap, code }) => {
        const over = sum(cuts.filter((cut) => cut.label === label).map((cut) => cut.amount));
        return [label, cap.toFixed(2), over.toFixed(2), code];
      }),
  };
}

function ledgerFigures(
  ledger: Ledger,
  lines: readonly Counted<SectorHolding>[],
): Record<'acv' | 'obligation' | 'headroom' | 'shortfall', Figure> {
  const item = ledger.ledger;
  const held = sum(lines.map((line) => line.counted));
  const [acv, obligation] = [cents(ledger.initial_acv).plus(held), cents(ledger.payment_obligation)];
  return {
    acv: total(ACV, item, [
      figure(INITIAL, item, ledger.initial_acv),
      figure(HOLDINGS, item, held, { tables: [sectorTable(lines)] }),
    ]),
    obligation: figure(OBLIGATION, item, obligation),
    headroom: figure(HEADROOM, item, acv.minus(obligation), {
      inputs: [fact(ACV.label, acv), fact(OBLIGATION.label, obligation)],
    }),
    shortfall: figure(SHORTFALL, item, atLeastZero(obligation.minus(acv))),
  };
}

function byLedger(a: Ledger, b: Ledger): number {
  return compareText(a.participant, b.participant) || compareText(a.ledger, b.ledger);
}

/** §3.7: a family's ledgers share each sector limit in proportion to what they hold. */
export function familyAcv(
  ledgers: readonly Ledger[],
  holdings: readonly SectorHolding[],
  limits: readonly Limit<SectorHolding>[],
): ParticipantOutcome[] {
  const ordered = holdings.toSorted((a, b) => byLedger(a.ledger, b.ledger) || compareText(a.sector, b.sector));
  const { lines, uses } = withinLimits(ordered, limits);
  const linesOf = groupBy(lines, (line) => line.item.ledger);
  return [...groupBy(ledgers.toSorted(byLedger), (ledger) => ledger.participant)].map(([participant, own]) => {
    const each = own.map((ledger) => ledgerFigures(ledger, linesOf.get(ledger) ?? []));
    const table = ownLimitsTable(
      own.flatMap((ledger) => linesOf.get(ledger) ?? []),
      limits,
      uses,
    );
    const all = (name: keyof (typeof each)[number]): Figure[] => each.map((figures) => figures[name]);
    return {
      participant,
      figures: [
        total(ACV, '', all('acv')),
        total(OBLIGATION, '', all('obligation')),
        total(HEADROOM, '', all('headroom')),
        total(SHORTFALL, '', all('shortfall'), { formula: SHORTFALL_FORMULA }),
      ],
      notices: all('shortfall').some((shortfall) => amountOf(shortfall).gt(0)) ? [SHORTFALL_NOTICE] : [],
      tables: table.rows.length > 0 ? [table] : [],
    };
  });
}
