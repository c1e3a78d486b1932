// The parts that the panel is made of. Users' text enters them only as text nodes.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

/** Isolated, so that a right-to-left name cannot reorder the words around it. */
const isolated = (text) => element("bdi", {}, text);

function nodeButton(node) {
  const onclick = () => {
    goTo(node);
    drawing.focus({ preventScroll: true });
  };
  return element("button", { className: "name", title: node.title, onclick }, isolated(node.shortName));
}

function nodeList(heading, listed, note, most = 4) {
  if (!listed.length) return [];
  const item = (node) => element("li", {}, nodeButton(node), element("span", {}, note(node)));
  const list = (part) => element("ol", {}, ...part.map(item));
  const rest = listed.slice(most);
  const more = element("details", {}, element("summary", { className: "aside" }, `${rest.length} more`));
  more.addEventListener("toggle", () => more.append(list(rest)), { once: true });
  return [element("h3", {}, heading), list(listed.slice(0, most)), rest.length > 0 && more];
}

function position({ position: [x, y] }) {
  return plan.isGeographic ? `${y.toFixed(5)}, ${x.toFixed(5)}` : `${number(x)}, ${number(y)}`;
}
