import { extent, nice, ticks } from 'd3-array';
import type { Distribution, Language, Unit } from '../core/figure.ts';
import { formatShort } from './format.ts';
import { type Content, type Html, html } from './html.ts';
import type { Tone } from './page.ts';

type Span = readonly [number, number];

const [WIDTH, HEIGHT] = [380, 170];

/** Positions are kept to a tenth of a unit, which keeps pages small. An empty domain maps to the middle. */
function scale([low, high]: Span, [start, end]: Span): (value: number) => number {
  return (value) => Math.round((start + (high > low ? (value - low) / (high - low) : 0.5) * (end - start)) * 10) / 10;
}

function spanOf(values: readonly number[]): Span {
  const [low = 0, high = 0] = extent(values);
  return [low, high];
}

function svg(description: string, body: Content): Html {
  return html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${description}">${body}</svg>`;
}

export function chart(title: string, body: Content, note?: string): Html {
  return html`<figure><figcaption>${title}</figcaption>${body}${note && html`<p><small>${note}</small></p>`}</figure>`;
}

export interface Bar {
  readonly label: Content;
  readonly from: number;
  readonly to: number;
  /** The amount in words, since the bar itself is hidden from screen readers. */
  readonly text: Content;
  readonly tone?: Tone;
  /** Drawn in grey behind the bar, from `from`: a layer's size behind its use, say. */
  readonly limit?: number;
}

/** One bar on an axis that runs over `span`, as a table cell. */
export function barCell({ from, to, tone = 'main', limit }: Omit<Bar, 'label' | 'text'>, span: Span): Html {
  const x = scale(span, [0, 99.5]);
  const rect = (end: number, paint: Html): Content => {
    const width = Math.max(0.5, Math.abs(x(end) - x(from))).toFixed(1);
    return end !== from && html`<rect x="${x(Math.min(from, end))}%" width="${width}%" height="14" ${paint}/>`;
  };
  return html`<td class="bar"><svg height="14" class="${tone}" aria-hidden="true">
    ${limit !== undefined && rect(limit, html`fill="#d9dfe5"`)}${rect(to, html``)}</svg></td>`;
}

/** Horizontal bars on one axis. Bars that start where the last ended make a waterfall. */
export function barChart(bars: readonly Bar[]): Html {
  const span = spanOf(bars.flatMap(({ from, to, limit = to }) => [from, to, limit]));
  const rows = bars.map(
    (bar) => html`<tr><th scope="row">${bar.label}</th>${barCell(bar, span)}<td class="n">${bar.text}</td></tr>`,
  );
  return html`<div class="scroll" tabindex="0"><table>${rows}</table></div>`;
}

interface Axis {
  readonly unit: Unit;
  readonly language: Language;
  /** What the chart shows, for those who cannot see it. */
  readonly description: string;
}

/** Evenly spaced points on an axis that includes zero. The first and last are labelled. */
export function lineChart(points: readonly { label: string; value: number }[], axis: Axis): Html {
  const [low, high] = spanOf([0, ...points.map(({ value }) => value)]);
  const span = nice(low, high > low ? high : 1, 4);
  const [left, right, bottom] = [56, WIDTH - 6, HEIGHT - 22];
  const [x, y] = [scale([0, points.length - 1], [left, right]), scale(span, [bottom, 8])];
  const grid = ticks(span[0], span[1], 4).map(
    (tick) => html`<path class="rule" d="M${left} ${y(tick)}H${right}"/>
      <text x="${left - 6}" y="${y(tick)}" dy="4" text-anchor="end">${formatShort(tick, axis.unit, axis.language)}</text>`,
  );
  const last = points.at(-1);
  return svg(
    axis.description,
    html`${grid}<polyline class="line" points="${points.map(({ value }, at) => `${x(at)},${y(value)}`).join(' ')}"/>
      ${last && html`<circle cx="${x(points.length - 1)}" cy="${y(last.value)}" r="3.5"/>`}
      <text x="${left}" y="${HEIGHT - 5}">${points[0]?.label}</text>
      <text x="${right}" y="${HEIGHT - 5}" text-anchor="end">${last?.label}</text>`,
  );
}

/** Scenario losses, with the bins from the cut-off on in red. A bin of one scenario is still visible. */
export function histogram({ from, to, counts, cutoff }: Distribution, cutoffLabel: string, axis: Axis): Html {
  const span = spanOf([from, to, cutoff]);
  const [left, right, top, bottom] = [24, WIDTH - 24, 20, HEIGHT - 22];
  const [x, height] = [scale(span, [left, right]), scale([0, Math.max(1, ...counts)], [0, bottom - top - 4])];
  const step = (to - from) / counts.length;
  const width = Math.max(2, x(from + step) - x(from) - 1).toFixed(1);
  const paths = { body: '', tail: '' };
  counts.forEach((count, bin) => {
    const side = from + (bin + 1) * step > cutoff ? 'tail' : 'body';
    if (count > 0)
      paths[side] += `M${x(from + bin * step)} ${bottom}v-${Math.max(2, height(count))}h${width}V${bottom}`;
  });
  const labels = ticks(span[0], span[1], 4).map(
    (tick) =>
      html`<text x="${x(tick)}" y="${HEIGHT - 5}" text-anchor="middle">${formatShort(tick, axis.unit, axis.language)}</text>`,
  );
  return svg(
    axis.description,
    html`<path d="${paths.body}" opacity=".55"/><path d="${paths.tail}" fill="#b42318"/>
      <path class="rule" d="M${left} ${bottom}H${right}"/><path class="mark" d="M${x(cutoff)} ${top - 4}V${bottom}"/>
      <text x="${x(cutoff)}" y="11" text-anchor="${x(cutoff) > WIDTH / 2 ? 'end' : 'start'}">${cutoffLabel}</text>${labels}`,
  );
}
