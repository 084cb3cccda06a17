import { PARTICIPANTS, type Service } from '../book/tables/reference.ts';
import { present } from '../core/collections.ts';
import type { Language } from '../core/figure.ts';
import { type DemoFile, roundTo, tableFile } from './files.ts';
import type { DemoOptions } from './options.ts';

export type FirmKind = 'bank' | 'dealer' | 'trust' | 'broker' | 'pension';

export interface Firm {
  readonly id: string;
  readonly name: string;
  readonly kind: FirmKind;
  readonly family: string | undefined;
  readonly services: readonly Service[];
  readonly language: Language;
  /** The scale of its business: 1 for the largest. */
  readonly weight: number;
}

const SERVICES: Readonly<Record<FirmKind, readonly Service[]>> = {
  bank: ['cns', 'ddl', 'futures', 'otci', 'fixed-income'],
  dealer: ['cns', 'ddl', 'nyl', 'options', 'futures', 'otci', 'fixed-income'],
  trust: ['cns', 'ddl'],
  broker: ['cns', 'nyl', 'options', 'futures'],
  pension: ['fixed-income'],
};
const CDS_SERVICES: readonly Service[] = ['cns', 'ddl', 'nyl'];

type Sketch = readonly [name: string, kind: FirmKind, family?: string | undefined, language?: Language];

/** Every name is invented. */
const NAMED: readonly Sketch[] = [
  ['Aldermere Bank', 'bank', 'ALDERMERE'],
  ['Aldermere Securities', 'dealer', 'ALDERMERE'],
  ['Banque Valmorine', 'bank', 'VALMORINE', 'fr'],
  ['Corvane Trust', 'trust'],
  ['Dunmarrow Brokerage', 'broker'],
  ['Eskerfield Pension Plan', 'pension'],
  ['Valmorine Marchés', 'dealer', 'VALMORINE', 'fr'],
  ['Farrowgate Bank', 'bank', 'FARROWGATE'],
  ['Farrowgate Capital Markets', 'dealer', 'FARROWGATE'],
  ['Glenharrow Trust', 'trust'],
  ['Hollinmoor Trading', 'broker'],
  ['Ivorlake Retirement Fund', 'pension'],
];
const STEMS = ['Jasper', 'Kestrel', 'Larch', 'Marten', 'Nettle', 'Osprey', 'Plover', 'Quill', 'Rowan', 'Sorrel'];
const ENDINGS = ['vane', 'holt', 'marrow', 'wick', 'combe', 'thorne', 'mere', 'garth', 'fell'];

function sketchOf(index: number): Sketch {
  const stem = `${STEMS[index % STEMS.length]}${ENDINGS[Math.floor(index / STEMS.length) % ENDINGS.length]}`;
  if (index % 40 === 0) return [`${stem} Pension Plan`, 'pension'];
  return index % 3 === 0 ? [`${stem} Securities`, 'dealer'] : [`${stem} Brokerage`, 'broker'];
}

export function firmsOf(count: number, only: DemoOptions['only']): Firm[] {
  const firms = Array.from({ length: count }, (_, index): Firm => {
    const [name, kind, family, language = 'en'] = NAMED[index] ?? sketchOf(index);
    const services = SERVICES[kind].filter((service) => !only || CDS_SERVICES.includes(service) === (only === 'cds'));
    const id = `P${String(index + 1).padStart(count > 99 ? 3 : 2, '0')}`;
    const weight = (kind === 'bank' || kind === 'dealer' ? 1 : 0.35) / (1 + index / 8);
    return { id, name, kind, family, services, language, weight };
  });
  return firms.filter((firm) => firm.services.length > 0);
}

export function firmsIn(firms: readonly Firm[], ...services: readonly Service[]): Firm[] {
  return firms.filter((firm) => services.some((service) => firm.services.includes(service)));
}

/** Counts round a list. */
export function cycle<Item>(items: readonly Item[], index: number): Item {
  return present(items[((index % items.length) + items.length) % items.length], 'an item of an empty list');
}

export function participantsFile(firms: readonly Firm[]): DemoFile {
  const rows = firms.map(({ id, name, kind, family, services, language, weight }) => ({
    participant: id,
    name,
    family,
    services: services.join(' '),
    limited: kind === 'pension' ? 'yes' : '',
    capital: kind === 'pension' ? '' : roundTo(weight * (kind === 'broker' ? 4e8 : 4e9), 1e6),
    language,
  }));
  return tableFile(PARTICIPANTS, rows);
}
