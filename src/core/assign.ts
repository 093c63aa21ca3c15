/** A row and a column that may be paired, and what pairing them is worth. */
export interface Offer {
  readonly row: number;
  readonly column: number;
  /** Above 0. */
  readonly gain: number;
}

/**
 * The offers that are worth most together, with no row or column used twice.
 *
 * This is the Hungarian method by shortest augmenting paths, over the offers alone. A search never
 * leaves the cluster of rows that compete, so a crowd costs in proportion to its size.
 */
export function assign<T extends Offer>(offers: readonly T[]): T[] {
  const byRow: T[][] = [];
  let columns = 0;
  for (const offer of offers) {
    (byRow[offer.row] ??= []).push(offer);
    columns = Math.max(columns, offer.column + 1);
  }
  const price = new Float64Array(columns);
  const holder = new Array<T | undefined>(columns);
  const held = new Array<T | undefined>(byRow.length);
  /** For each column that a search has reached: the least loss to get there, and the last offer. */
  const loss = new Float64Array(columns).fill(Infinity);
  const via = new Array<T>(columns);

  byRow.forEach((_, start) => {
    const open: number[] = [], settled: number[] = [];
    // The search ends at a free column, or at a row that is best left without one.
    let end = { loss: Infinity, column: -1, row: start };
    for (let row = start, base = 0;;) {
      if (base < end.loss) end = { loss: base, column: -1, row };
      for (const offer of byRow[row]!) {
        const { column } = offer;
        const total = base - offer.gain + price[column]!;
        if (total >= loss[column]! || settled.includes(column)) continue;
        if (loss[column] === Infinity) open.push(column);
        loss[column] = total;
        via[column] = offer;
      }
      let nearest = 0;
      for (let i = 1; i < open.length; i++) {
        if (loss[open[i]!]! < loss[open[nearest]!]!) nearest = i;
      }
      const column = open[nearest];
      if (column === undefined || loss[column]! >= end.loss) break;
      const rival = holder[column];
      if (!rival) {
        end = { loss: loss[column]!, column, row };
        break;
      }
      settled.push(...open.splice(nearest, 1));
      row = rival.row;
      base = loss[column]! + rival.gain - price[column]!;
    }

    for (const column of settled) price[column]! += end.loss - loss[column]!;
    let column: number | undefined = end.column;
    if (column < 0) {
      column = held[end.row]?.column;
      held[end.row] = undefined;
    }
    while (column !== undefined) {
      const offer: T = via[column]!;
      column = held[offer.row]?.column;
      held[offer.row] = holder[offer.column] = offer;
    }
    for (const column of open.concat(settled)) loss[column] = Infinity;
  });
  return held.filter((offer) => offer !== undefined);
}
