import { Board } from "./board";

export interface Frame {
  time: number;
  items: Record<string, unknown>;
}

/** As the API gives it. */
export interface Run {
  frames: Frame[];
  streams: Record<string, Record<string, unknown>>;
  damaged_bytes: number;
}

/** A recorded run, and the place in it that is shown. */
export class Recording {
  board = new Board();
  speed = 20;
  isPlaying = false;
  /** Counts frames, with a fraction while it plays. */
  private place = 0;
  private applied = 0;
  private readonly frames: Frame[];

  /** @param path where the API has it. */
  constructor(
    readonly name: string,
    readonly path: string,
    private readonly run: Run,
  ) {
    this.frames = run.frames;
    this.seek(this.last);
  }

  /** The last message of each kind that a system has sent in it. */
  streamsOf(system: number): Board {
    const board = new Board();
    board.apply(this.run.streams[system] ?? {}, 0);
    return board;
  }

  get last(): number {
    return this.frames.length - 1;
  }

  get index(): number {
    return Math.floor(this.place);
  }

  get time(): number {
    return this.frames[this.index]?.time ?? 0;
  }

  /** Each frame holds only changes, so going back starts over. */
  seek(place: number): void {
    this.place = Math.min(Math.max(place, 0), this.last);
    if (this.index + 1 < this.applied) [this.board, this.applied] = [new Board(), 0];
    for (const frame of this.frames.slice(this.applied, this.index + 1)) this.board.apply(frame.items, frame.time);
    this.applied = this.index + 1;
    this.board.forgetShipsBefore(this.time - 600);
  }

  play(realS: number): void {
    const longestStepS = 60;
    const next = this.frames[this.index + 1];
    this.isPlaying &&= next !== undefined;
    if (next && this.isPlaying)
      this.seek(this.place + (realS * this.speed) / Math.min(Math.max(next.time - this.time, 1), longestStepS));
  }
}
