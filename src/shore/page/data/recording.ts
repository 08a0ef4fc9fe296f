import { TopicStore } from "./topic_store";

export interface Frame {
  time: number;
  items: Record<string, unknown>;
}

/** A recorded run, as the API returns it. */
export interface Run {
  frames: Frame[];
  streams: Record<string, Record<string, unknown>>;
  damaged_bytes: number;
}

/** A recorded run, and the position of its playback. */
export class Recording {
  store = new TopicStore();
  speed = 20;
  isPlaying = false;
  /** The index of the frame that is shown. It has a fraction during playback. */
  private place = 0;
  private applied = 0;
  private readonly frames: Frame[];

  /** @param path the run's path in the API. */
  constructor(
    readonly name: string,
    readonly path: string,
    private readonly run: Run,
  ) {
    this.frames = run.frames;
    this.seek(this.last);
  }

  /** The last message of each kind that a system sent during the run. */
  streamsOf(system: number): TopicStore {
    const store = new TopicStore();
    store.apply(this.run.streams[system] ?? {}, 0);
    return store;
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
    if (this.index + 1 < this.applied) [this.store, this.applied] = [new TopicStore(), 0];
    for (const frame of this.frames.slice(this.applied, this.index + 1)) this.store.apply(frame.items, frame.time);
    this.applied = this.index + 1;
    this.store.forgetShipsBefore(this.time - 600);
  }

  play(realS: number): void {
    const longestStepS = 60;
    const next = this.frames[this.index + 1];
    this.isPlaying &&= next !== undefined;
    if (next && this.isPlaying)
      this.seek(this.place + (realS * this.speed) / Math.min(Math.max(next.time - this.time, 1), longestStepS));
  }
}
