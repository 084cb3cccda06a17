import { type FigureKind, figureKind, text } from '../../core/figure.ts';

function kind(name: string, en: string, fr: string, section: string): FigureKind {
  return figureKind(name, text(en, fr), `CDS Risk Procedures §${section}`);
}

export const REQUIREMENT = kind('requirement', 'Requirement', 'Exigence', '9.2');
export const BASE_IM = kind('base_im', 'Base initial margin', 'Marge initiale de base', '9.5');
export const DIVERSIFIED_IM = kind('diversified_im', 'Portfolio margin', 'Marge de portefeuille', '9.5');
export const FLAT_RATE_IM = kind('flat_rate_im', 'Flat-rate margin', 'Marge à taux fixe', '9.5');
export const HVAR = kind('hvar', 'Historical VaR', 'VaR historique', '9.5');
export const CCB = kind('ccb', 'Stress-period VaR', 'VaR en période de crise', '9.5');
export const MTM_ADDON = kind('mtm_addon', 'Mark-to-market add-on', 'Supplément pour évaluation au marché', '9.6');
export const MLR_ADDON = kind('mlr_addon', 'Market liquidity add-on', 'Supplément pour liquidité du marché', '9.6');
export const WWR_ADDON = kind('wwr_addon', 'Wrong-way add-on', 'Supplément pour corrélation défavorable', '9.6');
export const RESIDUAL_LOSS = kind(
  'residual_loss',
  'Stress loss beyond base margin',
  'Perte de crise au-delà de la marge de base',
  '9.3',
);
export const LIQUIDITY_EXPOSURE = kind('liquidity_exposure', 'Liquidity exposure', 'Exposition de liquidité', '9.4');
