import { useEffect } from "preact/hooks";

import { ApiError, reasonOf, request } from "./api";
import type { Order } from "./model";
import { TopicStore, type Trail } from "./topic_store";

interface Update {
  time: number;
  helm: number | null;
  notice: string;
  topics: Record<string, Record<string, unknown>>;
}

/** The connection to the station: keeps the WebSocket of updates open, and sends orders. */
class StationConnection {
  fleet = new TopicStore();
  /** The station's time at its last update. */
  time = 0;
  /** The boat that this page steers. */
  helm: number | null = null;
  notice = { text: "", until: 0 };
  ordersGiven = 0;
  readonly listeners = new Set<() => void>();

  private socket?: WebSocket;
  private heardAtMs = performance.now();
  private readonly topics = new Map<string, { store: TopicStore; users: number }>();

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
        if (error instanceof ApiError && error.status === 401) location.reload();
      });
      setTimeout(() => this.start(), 1000);
    };
    // A connection that has died silently would otherwise stay open for minutes.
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

  /** The station's time. It keeps running while the station is silent, so that old data turns stale. */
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

  /** Gives each addressee's outcome once all are known. The list is empty if the station rejects the order. */
  async order(to: string | string[], order: string, details: object = {}): Promise<Order[]> {
    let sent: Order[];
    ++this.ordersGiven;
    try {
      sent = await request<Order[]>("/api/orders", "POST", { to, order, ...details });
    } catch (error) {
      const isInDoubt = error instanceof ApiError && error.status === 0;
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

  /** Asks the station to remove an item, such as a silent system or an undelivered Abort. */
  remove(path: string): void {
    request(path, "DELETE").catch((error: unknown) => this.tell(`That was not done: ${reasonOf(error)}`));
  }

  store(topic: string): TopicStore {
    return this.topics.get(topic)?.store ?? new TopicStore();
  }

  watch(topic: string): () => void {
    const entry = this.topics.get(topic) ?? { store: new TopicStore(), users: 0 };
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
    const fleet = (this.fleet = new TopicStore());
    for (const entry of this.topics.values()) entry.store = new TopicStore();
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
      (topic === "fleet" ? this.fleet : this.store(topic)).apply(items, update.time);
    this.fleet.forgetShipsBefore(update.time - 600);
    if (update.notice) this.tell(update.notice);
    this.changed();
  }
}

export const live = new StationConnection();

export const wereAccepted = (orders: Order[]): boolean =>
  orders.length > 0 && orders.every((order) => order.state === "accepted");

/** Subscribes to a topic while the component is mounted, and returns its store. */
export function useTopic(topic: string): TopicStore {
  useEffect(() => live.watch(topic), [topic]);
  return live.store(topic);
}
