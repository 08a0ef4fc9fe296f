import "leaflet/dist/leaflet.css";
import "uplot/dist/uPlot.min.css";
import "./style.css";

import { render } from "preact";

import { App } from "./app";
import { request } from "./data/api";
import { live } from "./data/live";
import type { Session } from "./data/model";
import { setStorageOwner } from "./data/storage";
import { Login } from "./shell/login";

const root = document.getElementById("app") as HTMLElement;

request<Session>("/api/session").then(
  (session) => {
    document.title = `${session.station} · Lutra`;
    setStorageOwner(session.name, session.station);
    live.start();
    render(<App session={session} />, root);
  },
  (error: unknown) => render(<Login cause={error} />, root),
);
