export interface Row {
  readonly product: string;
  readonly sold: number;
}

/** What every export format must offer. */
export interface Format {
  render(rows: readonly Row[]): string;
}

export class Delimited implements Format {
  separator = '';
  newline = '';

  render(rows: readonly Row[]): string {
    return rows.map(({ product, sold }) => product + this.separator + sold).join(this.newline);
  }
}

export class Json implements Format {
  render(rows: readonly Row[]): string {
    return JSON.stringify(rows);
  }
}

/** Where a report goes. */
export interface Sink {
  write(text: string): void;
}

export class ConsoleSink implements Sink {
  write(text: string): void {
    console.log(text);
  }
}

export class ErrorSink implements Sink {
  write(text: string): void {
    console.error(text);
  }
}
