import { useEffect } from "preact/hooks";

import { reasonOf, Refusal, request } from "./api";
import { Board, type Trail } from "./board";
import type { Order } from "./model";

interface Update {
  time: number;
  helm: number | null;
  notice: string;
  topics: Record<string, Record<string, unknown>>;
}

/** The stream from the station, which it keeps open, and the orders that go the other way. */
class Live {
  fleet = new Board();
  /** The station's time at its last update. */
  time = 0;
  /** The boat that this page steers. */
  helm: number | null = null;
  notice = { text: "", until: 0 };
  ordersGiven = 0;
  readonly listeners = new Set<() => void>();

  private socket?: WebSocket;
  private heardAtMs = performance.now();
  private readonly topics = new Map<string, { board: Board; users: number }>();

  start(): void {
    const socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/stream`);
    const startedAtMs = performance.now();
    let isFirst = true;
    const restart = (): void => {
      clearInterval(watchdog);
      socket.onclose = socket.onmessage = null;
      socket.close();
      this.helm = null;
      request("/api/session").catch((error: unknown) => {
        if (error instanceof Refusal && error.status === 401) location.reload();
      });
      setTimeout(() => this.start(), 1000);
    };
    // A connection that has died without a word would otherwise stay open for minutes.
    const watchdog = setInterval(
      () => performance.now() - Math.max(this.heardAtMs, startedAtMs) > 15_000 && restart(),
      1000,
    );
    this.socket = socket;
    socket.onclose = restart;
    socket.onopen = () => this.sendTopics();
    socket.onmessage = (event: MessageEvent<string>) => {
      if (isFirst) this.startAfresh();
      isFirst = false;
      this.take(JSON.parse(event.data) as Update);
    };
  }

  /** It goes on while the station is silent, so that everything ages. */
  now(): number {
    return this.time + Math.max(0, this.silenceS() - 0.5);
  }

  silenceS(): number {
    return (performance.now() - this.heardAtMs) / 1000;
  }

  isCutOff(): boolean {
    return this.silenceS() > 3;
  }

  send(wish: object): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(wish));
  }

  tell(text: string): void {
    this.notice = { text, until: performance.now() + 10_000 };
    this.changed();
  }

  changed(): void {
    for (const listener of this.listeners) listener();
  }

  /** Returns their entries once none of them is only sent; none if the station did not take the order. */
  async order(to: string | string[], order: string, details: object = {}): Promise<Order[]> {
    let sent: Order[];
    ++this.ordersGiven;
    try {
      sent = await request<Order[]>("/api/orders", "POST", { to, order, ...details });
    } catch (error) {
      const isInDoubt = error instanceof Refusal && error.status === 0;
      this.tell(`${isInDoubt ? "The order may not have been sent" : "The order was not sent"}: ${reasonOf(error)}`);
      return [];
    }
    for (const endMs = performance.now() + 45_000; performance.now() < endMs;) {
      const known = this.fleet.all("order");
      sent = sent.map((one) => known.find((other) => other.id === one.id) ?? one);
      if (sent.every((one) => one.state !== "sent")) break;
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    return sent;
  }

  /** Has the station drop something that it shows. */
  remove(path: string): void {
    request(path, "DELETE").catch((error: unknown) => this.tell(`That was not done: ${reasonOf(error)}`));
  }

  board(topic: string): Board {
    return this.topics.get(topic)?.board ?? new Board();
  }

  watch(topic: string): () => void {
    const entry = this.topics.get(topic) ?? { board: new Board(), users: 0 };
    this.topics.set(topic, entry);
    if (++entry.users === 1) this.sendTopics();
    return () => {
      if (--entry.users === 0 && this.topics.delete(topic)) this.sendTopics();
    };
  }

  private sendTopics(): void {
    this.send({ do: "watch", topics: [...this.topics.keys()] });
  }

  // The station may have restarted, and sends everything anew.
  private startAfresh(): void {
    const fleet = (this.fleet = new Board());
    for (const entry of this.topics.values()) entry.board = new Board();
    request<Record<string, Trail>>("/api/trails").then(
      (trails) => Object.entries(trails).forEach(([key, trail]) => fleet.trails.set(key, trail)),
      (error: unknown) => this.tell(`The earlier trails are missing: ${reasonOf(error)}`),
    );
  }

  private take(update: Update): void {
    this.heardAtMs = performance.now();
    this.time = update.time;
    this.helm = update.helm;
    for (const [topic, items] of Object.entries(update.topics))
      (topic === "fleet" ? this.fleet : this.board(topic)).apply(items, update.time);
    this.fleet.forgetShipsBefore(update.time - 600);
    if (update.notice) this.tell(update.notice);
    this.changed();
  }
}

export const live = new Live();

export const wereAccepted = (orders: Order[]): boolean =>
  orders.length > 0 && orders.every((order) => order.state === "accepted");

/** A topic's board, which is kept up to date while the component shows. */
export function useTopic(topic: string): Board {
  useEffect(() => live.watch(topic), [topic]);
  return live.board(topic);
}
