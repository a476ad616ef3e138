// The map as a whole. Streamlit calls show() on every update, and one map lives on through them all.

import { Backdrop } from "./backdrop.js";
import { Camera } from "./camera.js";
import { CardPanel } from "./card.js";
import { DenseSites } from "./dense_sites.js";
import { element } from "./dom.js";
import { Gestures } from "./gestures.js";
import { EventQueue } from "./event_queue.js";
import { Overlay } from "./overlay.js";
import { Panels } from "./panels.js";
import { StaticFiles } from "./static_files.js";

const TICK_MS = 400;
const maps = new WeakMap();
let deckLoaded;

export async function show(component) {
  const { parentElement: parent, data } = component;
  if (!maps.has(parent)) maps.set(parent, new StarMap(parent));
  const map = maps.get(parent);
  map.root.style.height = data.height;
  map.awaited = data;
  map.root.ariaBusy = "true";
  const isLatest = () => map.awaited === data;
  try {
    deckLoaded ??= loadScript(data.folders.deck + "index.js");
    const [whole] = await Promise.all([map.staticFiles.unpack(data, () => isLatest() && map.root.isConnected), deckLoaded]);
    if (!whole || !isLatest()) return;
    map.awaited = null;
    map.update(whole, component.setTriggerValue);
  } catch (error) {
    map.fail(error);
  }
}

function loadScript(src) {
  return new Promise((resolve, reject) => {
    const onerror = () => reject(new Error("Its program did not load. Refresh the page."));
    document.head.append(element("script", { src, onload: resolve, onerror }));
  });
}

class StarMap {
  staticFiles = new StaticFiles();

  constructor(parent) {
    this.surface = element("div", { className: "surface", tabIndex: 0, role: "application", ariaLabel: "Map" });
    this.root = element("div", { className: "map", ariaBusy: "true" }, this.surface);
    parent.append(this.root);
  }

  start() {
    const { root, surface } = this;
    this.converter = new deck.JSONConverter({
      configuration: { classes: Object.fromEntries(Object.entries(deck).filter(isDrawable)) },
    });
    this.eventQueue = new EventQueue();
    this.backdrop = new Backdrop(surface, () => this.draw());
    const canvas = surface.appendChild(element("canvas"));
    this.deck = new deck.Deck({
      canvas,
      pickingRadius: 4,
      getCursor: () => "inherit",
      onViewStateChange: ({ viewState }) => this.camera.moveTo(viewState),
      onHover: (info) => this.gestures.hover(info),
      onAfterRender: () => this.follow(),
      onError: (error) => (this.deck.isInitialized ? console.error(error) : this.fail(error)),
    });
    this.camera = new Camera(this.deck, surface);
    this.denseSites = new DenseSites(surface, this.camera);
    this.overlay = new Overlay(surface, this.camera);
    this.panels = new Panels(root, this.camera, (event) => this.send(event));
    this.card = new CardPanel(root, this.camera, (event) => this.send(event));
    this.gestures = new Gestures(this);
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  update(data, setTriggerValue) {
    if (!this.deck) this.start();
    if (data.deck !== this.data?.deck) this.layers = this.converter.convert(data.deck).layers;
    this.data = data;
    this.eventQueue.acknowledge(data.applied, setTriggerValue);
    this.camera.update(data);
    this.denseSites.update(data);
    this.card.update(data.editing?.card);
    this.draw();
  }

  send(event) {
    this.eventQueue.send({ numbering: this.data.numbering, ...event });
    this.root.ariaBusy = "true";
    this.overlay.showPending(this.eventQueue.waiting);
  }

  draw() {
    this.dark = this.isDark();
    this.root.classList.toggle("dark", this.dark);
    this.panels.update(this.data, this.backdrop.tilesFailed(this.data));
    this.deck.setProps({ layers: [...this.backdrop.layers(this.data, this.dark), ...this.layers] });
  }

  // What is not drawn by deck.gl moves in step with what is.
  follow() {
    if (!this.data) return;
    this.backdrop.paint(this.camera, this.dark);
    this.denseSites.paint();
    this.overlay.draw(this.data, this.backdrop.cities(this.data), this.eventQueue.waiting);
    this.root.dataset.view = JSON.stringify(this.camera.summary());
    this.root.ariaBusy = String(Boolean(this.awaited) || this.eventQueue.waiting.length > 0 || this.backdrop.isLoading(this.data));
  }

  tick() {
    if (!this.root.isConnected) {
      clearInterval(this.timer);
      this.deck.finalize();
      return;
    }
    this.eventQueue.resendIfLate();
    if (this.dark !== this.isDark()) this.draw();
  }

  isDark() {
    return getComputedStyle(this.root).colorScheme.includes("dark");
  }

  fail(error) {
    console.error(error);
    const text = `The map cannot be drawn; it needs a browser with WebGL. ${error.message}`;
    this.root.replaceChildren(element("p", { className: "failure" }, text));
  }
}

function isDrawable([name]) {
  return /(Layer|Extension)$/.test(name);
}
