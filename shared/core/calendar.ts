import { addDays, epochDay, fromEpochDay, type IsoDate, startOfMonth, startOfQuarter } from './dates.ts';

/** A calendar is one predicate; everything else is derived from it. */
export class Calendar {
  readonly isOpen: (date: IsoDate) => boolean;
  readonly #known = new Map<number, IsoDate | null>();

  constructor(isOpen: (date: IsoDate) => boolean) {
    this.isOpen = isOpen;
  }

  next(date: IsoDate): IsoDate {
    return this.shift(date, 1);
  }

  previous(date: IsoDate): IsoDate {
    return this.shift(date, -1);
  }

  /** Moves by a number of open days. A shift of 0 gives the date itself, open or not. */
  shift(date: IsoDate, days: number): IsoDate {
    let day = epochDay(date);
    for (let left = Math.abs(days); left > 0; ) {
      day += Math.sign(days);
      if (this.#open(day)) left -= 1;
    }
    return fromEpochDay(day);
  }

  onOrAfter(date: IsoDate): IsoDate {
    return this.next(addDays(date, -1));
  }

  onOrBefore(date: IsoDate): IsoDate {
    return this.previous(addDays(date, 1));
  }

  /** The open days from one date to another, both included. */
  between(from: IsoDate, to: IsoDate): IsoDate[] {
    const dates: IsoDate[] = [];
    for (let day = epochDay(from), last = epochDay(to); day <= last; day += 1) {
      const date = this.#open(day);
      if (date) dates.push(date);
    }
    return dates;
  }

  isFirstOfMonth(date: IsoDate): boolean {
    return this.onOrAfter(startOfMonth(date)) === date;
  }

  isFirstOfQuarter(date: IsoDate): boolean {
    return this.onOrAfter(startOfQuarter(date)) === date;
  }

  #open(day: number): IsoDate | null {
    let known = this.#known.get(day);
    if (known === undefined) {
      const date = fromEpochDay(day);
      known = this.isOpen(date) ? date : null;
      this.#known.set(day, known);
    }
    return known;
  }
}
