import { type Cell, type CellUnit, decimalText, type Table, type Text, text } from '../core/figure.ts';
import { atLeastZero, type Currency } from '../core/money.ts';
import type { Counted, LimitUse } from './limits.ts';
import type { EligiblePledge, Valuation } from './pledges.ts';

export function column(name: string, en: string, fr: string, unit: CellUnit = 'text'): Table['columns'][number] {
  return { name, label: text(en, fr), unit };
}

function cutsInWords(cuts: Counted<EligiblePledge>['cuts']): Cell {
  if (cuts.length === 0) return '';
  return text(cuts.map(({ label }) => label.en).join('; '), cuts.map(({ label }) => label.fr).join('; '));
}

function capitalised({ en, fr }: Text): Text {
  return text(en.charAt(0).toUpperCase() + en.slice(1), fr.charAt(0).toUpperCase() + fr.slice(1));
}

/** The value counted for each pledge, and the reason for any cut. `unreadable` names the assets of bad rows. */
export function pledgeTable(
  fund: string,
  label: Text,
  currency: Currency,
  valuation: Valuation,
  unreadable: readonly string[],
): Table {
  const counted = valuation.counted.map(({ item: { id, quantity, appraisal, value }, counted, cuts }): Cell[] => [
    id,
    quantity.toFixed(),
    decimalText(Number(appraisal.quote.toFixed(6)), 'number'),
    decimalText(appraisal.haircut, 'ratio'),
    appraisal.rate === 1 ? '' : decimalText(appraisal.rate, 'number'),
    value.toFixed(2),
    counted.toFixed(2),
    cutsInWords(cuts),
  ]);
  const nothing = (id: string, quantity: string, why: Text): Cell[] => [id, quantity, '', '', '', '', '0.00', why];
  return {
    name: `pledges-${fund}`,
    title: text(`Pledges: ${label.en}`, `Biens donnés en gage : ${label.fr}`),
    columns: [
      column('asset', 'Asset', 'Actif'),
      column('quantity', 'Quantity', 'Quantité', 'number'),
      column('price', 'Price with interest', 'Cours avec intérêts', 'number'),
      column('haircut', 'Haircut', 'Décote', 'ratio'),
      column('exchange_rate', 'Exchange rate', 'Taux de change', 'number'),
      column('value', 'After haircut', 'Après décote', currency),
      column('counted', 'Counted', 'Valeur retenue', currency),
      column('reason', 'Why not in full', 'Motif de la réduction'),
    ],
    rows: [
      ...counted,
      ...valuation.refused.map(({ id, quantity, reason }) => nothing(id, quantity.toFixed(), capitalised(reason.why))),
      ...unreadable.map((id) => nothing(id, '', text('The row cannot be read', 'La ligne est illisible'))),
    ],
  };
}

export function limitTable(name: string, title: Text, currency: Currency, uses: readonly LimitUse[]): Table {
  return {
    name,
    title,
    columns: [
      column('limit', 'Limit', 'Limite'),
      column('group', 'Issuer or issue', 'Émetteur ou émission'),
      column('held', 'Value held', 'Valeur détenue', currency),
      column('cap', 'Most that counts', 'Plafond', currency),
      column('over', 'Over the limit', 'Dépassement', currency),
      column('code', 'Code', 'Code'),
    ],
    rows: uses.map(({ code, label, group, held, cap }) => [
      label,
      group,
      held.toFixed(2),
      cap.toFixed(2),
      atLeastZero(held.minus(cap)).toFixed(2),
      code,
    ]),
  };
}
