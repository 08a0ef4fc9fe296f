import L from "leaflet";

import { huntOf } from "../data/hunts";
import type { Place } from "../data/model";
import type { Scene } from "../data/scene";
import { type ChartInfo, ChartLayer } from "./chart_layer";
import { type Draft, drawScene } from "./overlay";
import { Painter } from "./painter";

/** What a tool draws on the map, and its handlers for the user's input there. */
export interface Sketch extends Draft {
  handles: Place[];
  onClick: (place: Place) => void;
  onDrag: (index: number, place: Place) => void;
}

const pair = (place: Place): L.LatLngTuple => [place.lat, place.lon];
const placeOf = (point: L.LatLng): Place => ({ lat: point.lat, lon: point.wrap().lng });

/** The map is rebuilt each time its view opens, so its centre and zoom are kept here. */
let lastView: { centre: L.LatLng; zoom: number; follows: boolean } | undefined;

/** The Leaflet map with the fleet drawn over it. `#ZOOM/LAT/LON` in the address shows that place. */
export class FleetMap {
  readonly map: L.Map;
  readonly hidden = new Set<string>();
  /** Whether the map keeps the fleet in view. That ends when the user moves the map. */
  follows = lastView?.follows ?? true;
  private readonly canvas = document.createElement("canvas");
  private readonly observer: ResizeObserver;
  private markers: L.Marker[] = [];
  private dragged?: L.Marker;
  private scene?: Scene;
  private sketch?: Sketch;
  private frame = 0;

  constructor(element: HTMLElement) {
    this.map = L.map(element, {
      attributionControl: false,
      zoomControl: false,
      zoomAnimation: false,
      fadeAnimation: false,
      doubleClickZoom: false,
      keyboard: false,
      zoomSnap: 0.25,
      minZoom: 3,
      maxZoom: 20,
    }).setView(lastView?.centre ?? [63.447, 10.365], lastView?.zoom ?? 13);
    L.control.scale({ imperial: false }).addTo(this.map);
    this.map.getPane("overlayPane")?.append(this.canvas);
    this.map.on("move zoom", () => this.draw());
    this.map.on("click", (event) => this.click(event));
    this.map.on("dragstart", () => (this.follows = false));
    element.addEventListener("wheel", () => (this.follows = false), { passive: true });
    element.addEventListener("touchmove", () => (this.follows = false), { passive: true });
    this.observer = new ResizeObserver(() => this.map.invalidateSize());
    this.observer.observe(element);
    addEventListener("hashchange", this.readAddress);
    if (!lastView) this.readAddress();
  }

  destroy(): void {
    lastView = { centre: this.map.getCenter(), zoom: this.map.getZoom(), follows: this.follows };
    removeEventListener("hashchange", this.readAddress);
    // A tool that closes together with the map still requests a redraw, which must then do nothing.
    this.scene = undefined;
    this.observer.disconnect();
    this.map.remove();
  }

  setChart(info: ChartInfo): void {
    new ChartLayer(info).addTo(this.map);
    if (this.follows && this.places().length === 0) this.map.fitBounds([pair(info.south_west), pair(info.north_east)]);
  }

  /** @param steered the boat that this page steers, which is always kept in view. */
  show(scene: Scene, steered?: Place): void {
    const place = scene.selected?.id === this.scene?.selected?.id ? undefined : scene.selected?.position;
    this.scene = scene;
    if (place && !this.follows && !this.map.getBounds().contains(pair(place))) this.centre(place);
    // The map must not move while the user is about to click on it.
    if (this.follows && !this.sketch && !steered) this.keepInView(false);
    if (steered) this.keepClearOfEdges(steered);
    this.drawSoon();
  }

  setSketch(sketch?: Sketch): void {
    this.sketch = sketch;
    const handles = sketch?.handles ?? [];
    for (const marker of this.markers.splice(handles.length)) marker.remove();
    this.markers = handles.map((place, index) => {
      const marker = this.markers[index] ?? this.makeHandle(index, place);
      return marker === this.dragged ? marker : marker.setLatLng(pair(place));
    });
    this.map.getContainer().classList.toggle("drawing", sketch !== undefined);
    this.drawSoon();
  }

  drawSoon(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw();
    });
  }

  zoom(by: number): void {
    this.follows = false;
    this.map.setZoom(this.map.getZoom() + by);
  }

  centre(place: Place): void {
    this.follows = false;
    this.map.setView(pair(place), this.map.getZoom(), { animate: false });
  }

  fit(places: Place[]): void {
    this.follows = false;
    if (places.length > 0) this.map.fitBounds(places.map(pair), { padding: [80, 80], maxZoom: 16.5, animate: false });
  }

  /** Moves the map only when something nears the edge, or the fleet has gathered in a small part of it. */
  keepInView(atOnce: boolean): void {
    const places = this.places();
    this.follows = true;
    if (places.length === 0 || this.map.getSize().x === 0) return;
    const bounds = L.latLngBounds(places.map(pair));
    const zoom = Math.min(this.map.getBoundsZoom(bounds.pad(0.15), false, L.point(140, 140)), 16.5);
    if (atOnce || zoom > this.map.getZoom() + 0.8 || !this.map.getBounds().pad(-0.06).contains(bounds))
      this.map.setView(bounds.getCenter(), zoom, { animate: false });
  }

  // Buttons cover the edges of the map.
  private keepClearOfEdges(place: Place): void {
    const margin = L.point(90, 90);
    const clear = L.bounds(margin, this.map.getSize().subtract(margin));
    if (!clear.contains(this.map.latLngToContainerPoint(pair(place))))
      this.map.setView(pair(place), this.map.getZoom(), { animate: false });
  }

  private places(): Place[] {
    if (!this.scene) return [];
    const { store, now } = this.scene;
    const places: Place[] = store.systems().flatMap((system) => system.position ?? []);
    places.push(...store.all("fish").filter((fish) => now - fish.time < 300));
    for (const boat of store.systems("boat")) {
      const { id, plan: state } = boat;
      const plan = state?.running ? store.get("plan", id) : undefined;
      if (!plan || plan.plan !== state?.id) continue;
      places.push(...plan.path.map(([lat, lon]) => ({ lat, lon })));
      const isSearching =
        state.maneuver === "Census" || [1, 2].includes(store.get("HuntState", id)?.message.fields.phase ?? 0);
      if (isSearching) places.push(...(huntOf(store, boat)?.area ?? []));
    }
    return places;
  }

  private readonly readAddress = (): void => {
    const [zoom = NaN, lat = NaN, lon = NaN] = location.hash.slice(1).split("/").map(Number);
    if (!Number.isFinite(zoom + lat + lon)) return;
    this.follows = false;
    this.map.setView([lat, lon], zoom, { animate: false });
  };

  private makeHandle(index: number, place: Place): L.Marker {
    const html = Object.assign(document.createElement("span"), { textContent: String(index + 1) });
    const marker = L.marker(pair(place), {
      draggable: true,
      icon: L.divIcon({ html, className: "handle", iconSize: [40, 40] }),
    });
    marker.on("dragstart", () => (this.dragged = marker));
    marker.on("dragend", () => {
      this.dragged = undefined;
      this.sketch?.onDrag(index, placeOf(marker.getLatLng()));
    });
    return marker.addTo(this.map);
  }

  private click(event: L.LeafletMouseEvent): void {
    if (this.sketch) return this.sketch.onClick(placeOf(event.latlng));
    const near = (this.scene?.store.systems() ?? []).flatMap(({ id, position }) =>
      position ? [{ id, px: this.map.latLngToContainerPoint(pair(position)).distanceTo(event.containerPoint) }] : [],
    );
    const nearest = near.sort((a, b) => a.px - b.px)[0];
    if (nearest && nearest.px < 30) this.scene?.select(nearest.id);
  }

  private draw(): void {
    const context = this.canvas.getContext("2d");
    if (!context || !this.scene) return;
    const { x, y } = this.map.getSize();
    Object.assign(this.canvas, { width: x * devicePixelRatio, height: y * devicePixelRatio });
    Object.assign(this.canvas.style, { width: `${x}px`, height: `${y}px`, position: "absolute" });
    L.DomUtil.setPosition(this.canvas, this.map.containerPointToLayerPoint([0, 0]));
    context.scale(devicePixelRatio, devicePixelRatio);
    drawScene(new Painter(this.map, context), this.scene, this.hidden, this.sketch ?? {});
  }
}
