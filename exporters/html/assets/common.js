// What both pages need. Users' text is only ever set as text, never as markup.

const byId = (id) => document.getElementById(id);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function fromBase64(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return new Blob([bytes]);
}

function readData() {
  const packed = fromBase64(byId("data").textContent).stream();
  return new Response(packed.pipeThrough(new DecompressionStream("gzip"))).json();
}

/** Calls `actions[key]`, unless the key belongs to the browser or to the control in focus. */
function onKeys(actionsNow) {
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || ownsKey(target, key)) return;
    const action = actionsNow()[key.length === 1 ? key.toLowerCase() : key];
    if (!action) return;
    event.preventDefault();
    action(event);
  });
}

function ownsKey(control, key) {
  if (key === "Escape") return false;
  if (control.matches("select, [type=text], [type=number]")) return true;
  if (control.matches("[type=range]")) return key.startsWith("Arrow");
  return control.matches("button, input, summary") && (key === " " || key === "Enter");
}

/** Shows lines of text beside a point of the window, or nothing if there are none. */
function showTip(lines = [], x = 0, y = 0) {
  const tip = byId("tip");
  tip.replaceChildren(...lines.filter(Boolean).map((line) => make("div", {}, line)));
  tip.style.left = "0";
  const { width, height } = tip.getBoundingClientRect();
  tip.style.left = `${clamp(x + 14, 4, innerWidth - width - 4)}px`;
  tip.style.top = `${y + 18 + height < innerHeight ? y + 18 : y - 14 - height}px`;
}

function setDark(dark) {
  document.documentElement.toggleAttribute("data-dark", dark);
}

setDark(matchMedia("(prefers-color-scheme: dark)").matches);
