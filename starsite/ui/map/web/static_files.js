// The files in which a large map comes. An address changes with its content, so each is fetched once.

const RETRY_MS = 500;
const MOST_TRIES = 60;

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
    const { drawingFile, denseSites } = data;
    const columns = Object.entries(denseSites?.columns ?? {});
    const listed = new Set([drawingFile, ...(denseSites?.nameFiles ?? []), ...columns.flatMap(([, { files }]) => files)]);
    for (const address of this.cache.keys()) if (!listed.has(address)) this.cache.delete(address);
    const [drawing, ...arrays] = await Promise.all([
      drawingFile && this.file(drawingFile, "json"),
      ...columns.map(async ([name, column]) => [name, await this.column(column)]),
    ]);
    return { ...data, ...drawing, denseSites: denseSites && { ...denseSites, ...Object.fromEntries(arrays) } };
  }

  async column({ type, files }) {
    const parts = await Promise.all(files.map((address) => this.file(address, "arrayBuffer")));
    const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.byteLength, 0));
    parts.forEach((part, number) => bytes.set(new Uint8Array(part), number * parts[0].byteLength));
    return new globalThis[type](bytes.buffer);
  }

  // Names are fetched only when one is pointed at.
  async name({ nameFiles, sitesInAFile }, index) {
    return (await this.file(nameFiles[Math.floor(index / sitesInAFile)], "json"))[index % sitesInAFile];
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
