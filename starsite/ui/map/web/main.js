// The map as a whole. Streamlit calls show() on every update, and one map lives on through them all.

import { Backdrop } from "./backdrop.js";
import { Camera } from "./camera.js";
import { CardPanel } from "./card.js";
import { DenseSites } from "./dense_sites.js";
import { element } from "./dom.js";
import { Gestures } from "./gestures.js";
import { EventQueue } from "./event_queue.js";
import { Keyboard } from "./keyboard.js";
import { Links } from "./links.js";
import { Overlay } from "./overlay.js";
import { Panels } from "./panels.js";
import { Preview } from "./preview.js";
import { StaticFiles } from "./static_files.js";

const TICK_MS = 400;
const maps = new WeakMap();
let deckLoaded;

export async function show(component) {
  const { parentElement: parent, data } = component;
  if (!maps.has(parent)) maps.set(parent, new StarMap(parent, data.folders.web));
  const map = maps.get(parent);
  map.root.style.height = data.height;
  map.awaited = data;
  map.root.ariaBusy = "true";
  const isLatest = () => map.awaited === data;
  try {
    deckLoaded ??= loadScript(data.folders.deck + "index.js");
    const [whole] = await Promise.all([map.staticFiles.unpack(data, () => isLatest() && map.root.isConnected), deckLoaded, map.styled]);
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
  converted = new Map();

  constructor(parent, folder) {
    this.surface = element("div", { className: "surface", tabIndex: 0, role: "application", ariaLabel: "Map" });
    this.root = element("div", { className: "map", ariaBusy: "true" }, this.surface);
    // As a file, the style is not sent again with each update.
    this.styled = new Promise((resolve, reject) => {
      const onerror = () => reject(new Error("Its style did not load. Refresh the page."));
      parent.append(element("link", { rel: "stylesheet", href: folder + "map.css", onload: resolve, onerror }), this.root);
    });
  }

  start() {
    const { root, surface } = this;
    this.converter = new deck.JSONConverter({
      configuration: { classes: Object.fromEntries(Object.entries(deck).filter(isDrawable)) },
    });
    this.eventQueue = new EventQueue();
    this.backdrop = new Backdrop(surface, () => this.draw());
    this.canvas = surface.appendChild(element("canvas", { ariaHidden: "true" }));
    this.deck = new deck.Deck({
      canvas: this.canvas,
      pickingRadius: 4,
      getCursor: () => "inherit",
      onLoad: () => {
        this.canvas.removeAttribute("tabindex"); // the surface takes the keys
        this.repaint();
      },
      onResize: () => this.repaint(),
      onViewStateChange: ({ viewState }) => this.camera.moveTo(viewState),
      onHover: (info) => this.gestures.hover(info),
      onAfterRender: () => {
        this.deckIsBehind = false;
        this.follow();
      },
      onError: (error) => (this.deck.isInitialized ? console.error(error) : this.fail(error)),
    });
    this.camera = new Camera(this.deck, surface, () => this.repaint());
    this.links = new Links(surface, this.camera);
    this.denseSites = new DenseSites(surface, this.camera);
    this.overlay = new Overlay(surface, this.camera);
    this.panels = new Panels(root, this.camera, (event) => this.send(event));
    this.card = new CardPanel(root, this.camera, (event) => this.send(event));
    this.preview = new Preview(this);
    this.gestures = new Gestures(this);
    this.keyboard = new Keyboard(this);
    this.timer = setInterval(() => this.tick(), TICK_MS);
  }

  update(data, setTriggerValue) {
    if (!this.deck) this.start();
    const convert = ({ source, json }) => [source, this.converted.get(source) ?? this.converter.convert({ layers: [json] }).layers[0]];
    this.converted = new Map(data.layers.map(convert));
    this.data = data;
    this.eventQueue.acknowledge(data.applied, setTriggerValue);
    this.camera.update(data);
    this.denseSites.update(data);
    this.card.update(data.editing?.card);
    this.keyboard.update();
    this.draw();
  }

  send(event) {
    this.eventQueue.send({ numbering: this.data.numbering, ...event });
    this.root.ariaBusy = "true";
    this.panels.showModes(this.modes());
    this.repaint();
  }

  // A press of a mode's button counts at once, before Python has answered.
  modes() {
    const pressed = (name) => this.eventQueue.waiting.findLast(({ type }) => type === name);
    return (this.data.editing?.modes ?? []).map((mode) => ({ ...mode, on: (pressed(mode.name) ?? mode).on }));
  }

  get takesPoints() {
    return this.data.editing?.drawing || this.modes().some(({ name, on }) => name === "adding" && on);
  }

  // The lines of the tooltip of something on the map, if it has one.
  async describe({ kind, index }) {
    const { tips, denseSites, markers, editing } = this.data;
    try {
      if (kind !== "site" || !denseSites?.dense) return await this.staticFiles.entry(tips[kind], index);
      const served = markers[denseSites.switch[index] - 1];
      const name = await this.staticFiles.entry(denseSites.names, index);
      return [name, served && `Linked to ${served.name}`, editing && "Click for its details"].filter(Boolean);
    } catch {
      return null; // it has none, or a newer map has taken its file away
    }
  }

  // A frame of deck.gl is slow without a graphics card, so it gets one only when its own layers change.
  draw() {
    const { data, backdrop } = this;
    this.dark = this.isDark();
    this.root.classList.toggle("dark", this.dark);
    this.panels.update(data, backdrop.tilesFailed(data));
    this.panels.showModes(this.modes());
    const layers = [...backdrop.layers(data, this.dark), ...this.converted.values()];
    const content = JSON.stringify([data.tiles && [data.tiles, this.dark], ...this.converted.keys()]);
    if (content !== this.deckContent) {
      Object.assign(this, { deckContent: content, deckIsBehind: true, deckIsEmpty: !layers.length });
      this.canvas.style.opacity = layers.length ? 1 : 0;
      this.deck.setProps({ layers });
    }
    this.repaint();
  }

  repaint() {
    this.frame ??= requestAnimationFrame(() => this.follow());
  }

  // What is not drawn by deck.gl moves in step with what is.
  follow() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    const { data, camera, denseSites } = this;
    if (!data || !this.root.isConnected) return;
    const preview = this.preview.current();
    this.backdrop.paint(camera, this.dark);
    this.links.paint(data, denseSites.content, preview);
    denseSites.serveBy(preview.served);
    denseSites.paint();
    this.overlay.draw(data, [...data.labels, ...(denseSites.labels ?? [])], this.backdrop.cities(data));
    this.overlay.showPending(preview.placed, this.keyboard.focus);
    this.panels.showPrice(preview.words, preview.words && camera.projection()(preview.moved.position));
    this.root.dataset.view = JSON.stringify(camera.summary());
    const drawing = !this.deck.isInitialized || (this.deckIsBehind && !this.deckIsEmpty) || this.backdrop.isLoading(data);
    this.root.ariaBusy = String(Boolean(this.awaited) || this.eventQueue.waiting.length > 0 || drawing);
  }

  tick() {
    if (!this.root.isConnected) {
      clearInterval(this.timer);
      this.camera.close();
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
