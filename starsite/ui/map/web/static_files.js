// The files in which the bulky parts of a map come. An address changes with its content, so each is fetched once.

const RETRY_MS = 500;
const MOST_TRIES = 60;
const INLINE = "base64,";

export class StaticFiles {
  cache = new Map();

  // The data with its files read in, or nothing if it is no longer wanted. A file is missing for a moment
  // when a run of the page was cut short.
  async unpack(data, isWanted) {
    for (let tries = 1; isWanted(); tries++) {
      try {
        return await this.read(data);
      } catch (error) {
        if (tries === MOST_TRIES) throw error;
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  }

  async read(data) {
    const { layers, labels, denseSites } = data;
    const listed = JSON.stringify(data);
    for (const address of this.cache.keys()) if (!listed.includes(address)) this.cache.delete(address);
    const [allLayers, allLabels, sites] = await Promise.all([
      Promise.all(layers.map(async (layer) => ({ source: layer.file ?? layer.json, json: await this.json(layer) }))),
      this.json(labels),
      denseSites && this.sites(denseSites),
    ]);
    return { ...data, layers: allLayers, labels: allLabels, denseSites: sites };
  }

  // The names of dense sites are fetched only when one is pointed at.
  async sites(packed) {
    const [names, ...columns] = await Promise.all([
      !packed.dense && Promise.all(packed.names.parts.map((part) => this.json(part))),
      ...Object.entries(packed.columns).map(async ([name, column]) => [name, await this.column(column)]),
    ]);
    return { ...packed, ...Object.fromEntries(columns), allNames: names && names.flat() };
  }

  async column({ type, files }) {
    const parts = await Promise.all(files.map((address) => this.bytes(address)));
    const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
    parts.forEach((part, number) => bytes.set(part, number * parts[0].length));
    return new globalThis[type](bytes.buffer);
  }

  // One of a list that came in parts.
  async entry({ parts, size }, index) {
    return (await this.json(parts[Math.floor(index / size)]))[index % size];
  }

  json({ json, file }) {
    return file ? this.file(file, "json") : JSON.parse(json);
  }

  async bytes(address) {
    if (address.startsWith(INLINE)) return Uint8Array.from(atob(address.slice(INLINE.length)), (letter) => letter.charCodeAt(0));
    return new Uint8Array(await this.file(address, "arrayBuffer"));
  }

  file(address, form) {
    if (!this.cache.has(address)) {
      const content = download(address, form);
      content.catch(() => this.cache.delete(address));
      this.cache.set(address, content);
    }
    return this.cache.get(address);
  }
}

async function download(address, form) {
  const response = await fetch(address);
  if (!response.ok) throw new Error("Its sites did not load. Refresh the page.");
  return response[form]();
}
