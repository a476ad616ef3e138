// Children that are strings become text nodes, so users' text is never read as HTML.
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function place(node, [x, y]) {
  node.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
  return node;
}

export function withStyle(node, properties) {
  for (const [name, value] of Object.entries(properties)) node.style.setProperty(name, value);
  return node;
}
