import { ticks } from 'd3-array';
import { scaleLinear } from 'd3-scale';
import { nth } from '../../../core/collections.ts';
import { dateOf, epochDay, yearOf } from '../../../core/dates.ts';
import type { Unit } from '../../../core/figure.ts';
import { formatShort } from '../../../statements/format.ts';
import { type Html, html } from '../../../statements/html.ts';
import type { PortfolioAssessment } from '../../../studies/assessment.ts';

const [WIDTH, HEIGHT] = [380, 170];
const [LEFT, RIGHT, TOP, BOTTOM] = [56, WIDTH - 10, 8, HEIGHT - 22];

/** The margin as a line over a bar for each loss, with a dot on each breach. Gains are not drawn. */
export function lossChart({ portfolio, track, breaches }: PortfolioAssessment, unit: Unit): Html {
  const { periods, margins, losses } = track;
  const [first = '', last = ''] = [periods[0]?.date, periods.at(-1)?.date];
  const highest = [...margins, ...losses].reduce((most, each) => Math.max(most, each), 0);
  const across = scaleLinear([epochDay(first), epochDay(last)], [LEFT + 3, RIGHT - 3]);
  const up = scaleLinear([0, highest || 1], [BOTTOM, TOP]).nice(4);
  const [x, y] = [
    (date: string): string => across(epochDay(date)).toFixed(1),
    (amount: number): string => up(amount).toFixed(1),
  ];
  const grid = up.ticks(4).map(
    (tick) => html`<path class="rule" d="M${LEFT} ${y(tick)}H${RIGHT}"/>
      <text x="${LEFT - 6}" y="${y(tick)}" dy="4" text-anchor="end">${formatShort(tick, unit, 'en')}</text>`,
  );
  const bars = periods.map(({ date }, at) =>
    nth(losses, at) > 0 ? `M${x(date)} ${BOTTOM}V${y(nth(losses, at))}` : '',
  );
  const line = periods.map(({ date }, at) => `${x(date)},${y(nth(margins, at))}`);
  const barWidth = Math.min(4, Math.max(0.4, (0.6 * (RIGHT - LEFT)) / periods.length)).toFixed(1);
  const years = ticks(yearOf(first) + 1, yearOf(last), 5).filter(Number.isInteger);
  const label = (date: string, anchor: string, words: string | number = date): Html =>
    html`<text x="${x(date)}" y="${HEIGHT - 5}" text-anchor="${anchor}">${words}</text>`;
  const dates =
    yearOf(last) - yearOf(first) > 2
      ? years.map((year) => label(dateOf(year, 1, 1), 'middle', year))
      : [label(first, 'start'), last > first && label(last, 'end')];
  const about = `Margin against loss for ${portfolio} from ${first} to ${last}, with ${breaches.length} breaches`;
  return html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${about}">${grid}
    <path d="${bars.join('')}" stroke="#8793a0" stroke-width="${barWidth}"/>
    <polyline class="line" style="stroke-width:1.2" points="${line.join(' ')}"/>
    <g fill="#b42318">${breaches.map(({ date, loss }) => html`<circle cx="${x(date)}" cy="${y(loss)}" r="2"/>`)}</g>
    ${dates}</svg>`;
}
