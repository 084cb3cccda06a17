import type { Pool } from '../../book/tables/pools.ts';
import { type FigureKind, figureKind, text, type Unit } from '../../core/figure.ts';

function kind(name: string, en: string, fr: string, section: string, unit?: Unit): FigureKind {
  return figureKind(name, text(en, fr), `CDS Risk Procedures §${section}`, unit);
}

const SECTIONS: Readonly<Record<Pool, string>> = {
  extenders: '10.2–10.4',
  'settlement-agents': '5.2, 10.6–10.7',
  'cad-receivers': '10.8, 10.10',
  'usd-receivers': '10.13',
};

/** The figures of one pool, whose name is their item. */
export function kindsOf(
  pool: Pool,
): Record<
  | 'requirement'
  | 'contribution'
  | 'extra'
  | 'share'
  | 'discount'
  | 'formulaAmount'
  | 'cap'
  | 'cadCap'
  | 'usdCap'
  | 'initialAcv'
  | 'size'
  | 'totalCaps'
  | 'factor',
  FigureKind
> {
  const [section, unit] = [SECTIONS[pool], pool === 'usd-receivers' ? 'USD' : 'CAD'] as const;
  return {
    requirement: kind('requirement', 'Requirement', 'Exigence', section, unit),
    contribution: kind('contribution', 'Contribution', 'Contribution', section),
    extra: kind('extra_collateral', 'Extra collateral for the rating', 'Garantie additionnelle selon la cote', '10.4'),
    share: kind('share', 'Proportionate share', 'Quote-part', section, 'ratio'),
    discount: kind('rating_discount', 'Rating discount', 'Facteur de cote', section, 'ratio'),
    formulaAmount: kind('formula_amount', 'Formula amount', 'Montant selon la formule', section),
    cap: kind('cap', 'System-operating cap', 'Plafond de fonctionnement', section, unit),
    cadCap: kind('cad_cap', 'Cap kept in CAD', 'Plafond conservé en CAD', '5.2, 10.3'),
    usdCap: kind('usd_cap', 'Cap converted to USD', 'Plafond converti en USD', '5.2, 10.3', 'USD'),
    initialAcv: kind('initial_acv', 'Initial ACV', 'VGG initiale', section),
    size: kind('size', 'Size of the pool', 'Taille du fonds commun', section, unit),
    totalCaps: kind('total_caps', 'Total of the caps', 'Total des plafonds', section, unit),
    factor: kind('pool_factor', 'Pool factor', 'Facteur du fonds commun', section, 'number'),
  };
}

export const WORDS = {
  basicPool: text('Basic pool', 'Fonds commun de base'),
  mepAverage: text('Average maximum exposure point', "Point d'exposition maximale moyen"),
  equity: text("Common shareholders' equity", 'Capitaux propres ordinaires'),
  elected: text('Elected', 'Montant choisi'),
  maximum: text('Most that may be elected', 'Maximum permis'),
  capLimit: text('Limit set by CDS', 'Limite fixée par la CDS'),
  rating: text('Rating used', 'Cote retenue'),
  unrated: text('None', 'Aucune'),
  collateralShare: text('Share of the cap to pledge', 'Part du plafond à mettre en gage'),
  converted: text('Converted, in CAD', 'Montant converti, en CAD'),
  rate: text('USD/CAD', 'USD/CAD'),
  byShare: text('Proportionate share × basic pool', 'Quote-part × fonds commun de base'),
  byEquity: text('Equity × rating discount × capital multiple', 'Capitaux propres × facteur de cote × multiple'),
  byFactor: text('Contribution × pool factor', 'Contribution × facteur du fonds commun'),
  byDiscount: text('Requirement × rating discount', 'Exigence × facteur de cote'),
};
