import "leaflet/dist/leaflet.css";
import "uplot/dist/uPlot.min.css";
import "./style.css";

import { render } from "preact";

import { reasonOf, Refusal, request } from "./api";
import { App } from "./app";
import { keepFor } from "./kept";
import { live } from "./live";
import type { Session } from "./model";
import { Login } from "./views/login";

const root = document.getElementById("app") as HTMLElement;

request<Session>("/api/session").then(
  (session) => {
    document.title = `${session.station} · Lutra`;
    keepFor(session.name, session.station);
    live.start();
    render(<App session={session} />, root);
  },
  (error: unknown) =>
    render(<Login why={reasonOf(error)} isUsual={error instanceof Refusal && error.status === 401} />, root),
);
