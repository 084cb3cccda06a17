import { DateTime } from 'luxon';
import type { IsoDate } from './dates.ts';

export const TORONTO = 'America/Toronto';

/** A Toronto wall-clock time as `YYYY-MM-DDTHH:mm`. Such strings sort in time order. */
export type TorontoTime = string;

export function at(date: IsoDate, clock: string): TorontoTime {
  return `${date}T${clock}`;
}

/** The Toronto time of an ISO 8601 instant. */
export function inToronto(instant: string): TorontoTime {
  return DateTime.fromISO(instant, { zone: TORONTO, locale: 'en' }).toFormat("yyyy-MM-dd'T'HH:mm");
}

/** The ISO 8601 instant, with Toronto's offset on that day. */
export function instantOf(time: TorontoTime): string {
  return DateTime.fromISO(time, { zone: TORONTO, locale: 'en' }).toFormat("yyyy-MM-dd'T'HH:mm:ssZZ");
}

export function addMinutes(time: TorontoTime, minutes: number): TorontoTime {
  return DateTime.fromISO(time, { zone: TORONTO, locale: 'en' }).plus({ minutes }).toFormat("yyyy-MM-dd'T'HH:mm");
}
