// Makes the answer follow each change. The server draws the whole page, and this brings the differences into the open one.
// Without it, the form's Update button does the same.

const PAUSE_MS = 250;
const form = document.querySelector("form[data-live]");
// Fields changed since the last request left. Its answer knows nothing of them, so it must not overwrite them.
const touched = new Set();
const newFiles = new Set();
const actions = [];
let timer = 0;
let busy = false;

function keyOf(node) {
  if (node.nodeType !== Node.ELEMENT_NODE) return node.nodeName;
  return `${node.nodeName} ${node.id || (node.matches(".field") ? node.firstElementChild.htmlFor : "")}`;
}

// Elements that stay are kept, and with them the caret, an open list and a chosen file.
function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (old.matches("svg")) return old.isEqualNode(fresh) || old.replaceWith(fresh);
  const isControl = old.matches("input, select, textarea");
  if (isControl && touched.has(old.name)) return;
  const { value, checked } = fresh;
  for (const { name } of [...old.attributes]) if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  morphChildren(old, fresh);
  if (isControl && old.type !== "file" && old.value !== value && !(old.value.trim() === "" && value === "")) old.value = value;
  if (isControl) old.checked = checked;
}

function morphChildren(old, fresh) {
  const spare = new Map();
  for (const node of old.childNodes) spare.set(keyOf(node), [...(spare.get(keyOf(node)) ?? []), node]);
  const pairs = [...fresh.childNodes].map((node) => [spare.get(keyOf(node))?.shift(), node]);
  for (const node of [...spare.values()].flat()) node.remove();
  // Text is moved around the elements, since an element that is moved loses the focus.
  let previous = null;
  for (const [kept, node] of pairs) {
    const wanted = kept ?? node;
    const inOrder = kept?.nodeType === Node.ELEMENT_NODE && previous?.compareDocumentPosition(kept) & Node.DOCUMENT_POSITION_FOLLOWING;
    const next = previous ? previous.nextSibling : old.firstChild;
    if (next !== wanted && !inOrder) old.insertBefore(wanted, next);
    previous = wanted;
  }
  for (const [kept, node] of pairs) if (kept) morph(kept, node);
}

function say(...content) {
  const paragraph = Object.assign(document.createElement("p"), { className: "callout review" });
  paragraph.append(...content);
  document.getElementById("notice").replaceChildren(paragraph);
}

function bodyFor(action) {
  const body = new FormData();
  for (const [name, value] of new FormData(form)) {
    const wanted = value instanceof File ? value.name && (newFiles.has(name) || !form.elements[name].dataset.held) : value;
    if (wanted) body.append(name, value);
  }
  body.append("_do", action);
  return body;
}

function show(fresh) {
  const focused = document.activeElement;
  const typed = [...form.elements].filter((field) => touched.has(field.name) && field.matches("input:not([type=radio], [type=checkbox], [type=file]), select"));
  morph(document.getElementById(fresh.id), fresh);
  for (const field of typed) if (!field.isConnected && form.elements[field.name]) form.elements[field.name].value = field.value;
  if (focused && !focused.isConnected) (document.getElementById(focused.id) ?? document.getElementById("results"))?.focus({ preventScroll: true });
  history.replaceState(null, "", fresh.dataset.address);
}

// True if the page now shows the answer.
async function exchange(action, again = true) {
  const body = bodyFor(action);
  const sent = [...newFiles];
  touched.clear();
  const response = await fetch(form.getAttribute("action"), { method: "POST", body });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById("bench");
  if (!fresh) {
    const signIn = Object.assign(document.createElement("a"), { href: response.url, textContent: "Sign in again" });
    if (response.redirected) say("Your sign-in has ended. ", signIn, " to go on with all that you typed.");
    else if (response.status === 401) document.getElementById("notice").replaceChildren(...page.getElementById("notice").childNodes);
    else say(`The change was not checked: ${page.querySelector("main h1")?.textContent ?? response.statusText}. What you typed is still here.`);
    return false;
  }
  if (response.status === 403 && again) {
    // The person has signed in anew in another tab.
    form.elements.csrf.value = fresh.querySelector("[name=csrf]").value;
    return exchange(action, false);
  }
  for (const name of sent) if (!touched.has(name)) newFiles.delete(name);
  show(fresh);
  const lost = [...form.querySelectorAll("[type=file]:not([data-held])")].some((field) => field.files.length && !body.has(field.name));
  return lost && again ? exchange("", false) : true;
}

// One request at a time, so that answers cannot overtake each other.
async function update() {
  clearTimeout(timer);
  if (busy) return;
  busy = true;
  let current = false;
  try {
    do current = await exchange(actions.shift() ?? "");
    while (current && (actions.length || touched.size));
  } catch {
    current = false;
    say("The server does not answer. What you typed is still here, and the next change tries again.");
  }
  actions.length = 0;
  busy = false;
  form.toggleAttribute("data-waiting", !current);
}

function act(action) {
  actions.push(action);
  form.toggleAttribute("data-waiting", true);
  update();
}

function focusNamedField() {
  const field = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  field?.closest("details")?.toggleAttribute("open", true);
  if (field?.id === "needs") return field.querySelector("a").click();
  (field?.querySelector("[data-cell], [type=file]") ?? field)?.focus();
}

form?.addEventListener("input", ({ target }) => {
  if (target.type === "file") newFiles.add(target.name);
  touched.add(target.name);
  form.toggleAttribute("data-waiting", true);
  clearTimeout(timer);
  timer = setTimeout(() => touched.size && update(), target.type.startsWith("text") ? PAUSE_MS : 0);
});
form?.addEventListener("submit", (event) => {
  if (event.submitter?.hasAttribute("data-leaves")) return;
  event.preventDefault();
  act(event.submitter?.value ?? "");
});
form?.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!event.target.matches("[data-cell]") || !/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  form.elements._paste.value = text;
  touched.add("_paste");
  act(`paste:${event.target.name}`);
});
addEventListener("hashchange", focusNamedField);
focusNamedField();
