// Reports clicks on the cost surface, and marks the place that is being tried.
// Streamlit passes on only plotly's selections, which surfaces and heatmaps do not make. It also rebuilds a
// chart whose figure changed, which would lose the zoom and the angle, so the mark is moved from here.

const CHART = '[class*="st-key-surface-chart"] .js-plotly-plot';
const STILL = 5; // pixels that the pointer may slip during a click
const LOOK_EVERY = 150; // ms; Streamlit gives no word when it has drawn a chart

export default function ({ data, setTriggerValue }) {
  let chart, pointed, pressed, listening;

  const mark = (point) => {
    const index = chart.data.findIndex((trace) => trace.meta === "tried");
    const trace = chart.data[index];
    if (!trace || (trace.x?.[0] === point?.x && trace.y?.[0] === point?.y)) return;
    const axes = trace.type === "scatter3d" ? ["x", "y", "z"] : ["x", "y"];
    window.Plotly.restyle(chart, Object.fromEntries(axes.map((axis) => [axis, [point ? [point[axis]] : []]])), index);
  };
  const send = ({ x, y }) => {
    setTriggerValue("click", [x, y]);
    // A surface takes a while to draw again, so it waits for the answer and is drawn once.
    if (isFlat()) mark({ x, y });
  };
  const isFlat = () => !chart._fullLayout?.scene;
  const handlers = {
    plotly_hover: ({ points }) => (pointed = points[0]),
    plotly_unhover: () => (pointed = null),
    // In 3D, plotly also calls the start of a turn a click.
    plotly_click: ({ points }) => (isFlat() ? send(points[0]) : (pointed = points[0])),
  };

  const release = () => {
    listening?.abort();
    for (const [name, handler] of Object.entries(handlers)) chart?.removeListener?.(name, handler);
  };
  const attach = () => {
    listening = new AbortController();
    const listen = (name, handler) => chart.addEventListener(name, handler, { capture: true, signal: listening.signal });
    for (const [name, handler] of Object.entries(handlers)) chart.on(name, handler);
    listen("pointermove", () => letPointerThrough(chart));
    listen("pointerdown", (event) => (pressed = event));
    listen("pointerup", (event) => {
      const slip = pressed ? Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) : Infinity;
      if (isFlat() || event.button || slip > STILL || event.target.tagName !== "CANVAS") return;
      // Plotly finds what is under the pointer as it draws its next frame.
      requestAnimationFrame(() => requestAnimationFrame(() => pointed && send(pointed)));
    });
    mark(data.tried);
  };
  const look = () => {
    const found = document.querySelector(CHART);
    // Streamlit hides a chart until it has sized it, and a change before then could be lost.
    if (!found?.on || !found.data || found === chart || found.style.visibility === "hidden") return;
    release();
    chart = found;
    attach();
  };

  // This runs again with each new `data`, and only the last run may listen.
  window.stopSurfaceClicks?.();
  const timer = setInterval(look, LOOK_EVERY);
  look();
  return (window.stopSurfaceClicks = () => {
    clearInterval(timer);
    release();
  });
}

// In 3D, a line or a sheet that tells nothing would still hide the ground under it from the pointer.
function letPointerThrough(chart) {
  for (const trace of Object.values(chart._fullLayout?.scene?._scene?.traces ?? {})) {
    const drawn = trace.data?.hoverinfo === "skip" && (trace.linePlot ?? trace.mesh ?? trace.scatterPlot);
    if (drawn) drawn.drawPick = () => {};
  }
}
