// Starts frond if the browser has WebGPU. Everything else is in src/window/shell/page/.

import load, { start } from "./frond.js";

const BROWSERS =
  "Chrome and Edge 132, Safari 26 and Firefox 141 have it, or later ones. " +
  "On Linux it may have to be turned on in the browser's settings.";

/**
 * Why frond cannot run here, or nothing.
 * @returns {Promise<string | undefined>}
 */
async function obstacle() {
  if (!window.isSecureContext) {
    return "frond needs WebGPU, which browsers give only to pages on https or localhost.";
  }
  const { gpu } = /** @type {{ gpu?: { requestAdapter(): Promise<unknown> } }} */ (navigator);
  if (!(await gpu?.requestAdapter())) {
    return `frond needs WebGPU, which this browser does not offer. ${BROWSERS}`;
  }
  const { GPUDevice } = /** @type {{ GPUDevice?: { prototype: object } }} */ (globalThis);
  if (!(GPUDevice && "adapterInfo" in GPUDevice.prototype)) {
    return `frond needs a newer WebGPU than this browser offers. ${BROWSERS}`;
  }
  return undefined;
}

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

function closeCopy() {
  element("copy").hidden = true;
  element("canvas").focus();
}

/** Copies within the click, for a browser that has refused the window's own try. */
function copyNow() {
  const text = element("copy-text");
  const select = () => window.getSelection()?.selectAllChildren(text);
  navigator.clipboard.writeText(text.textContent ?? "").then(closeCopy, select);
}

/**
 * The canvas would take every key, so this keeps the browser's own from it.
 * @param {KeyboardEvent} event
 */
function keepForBrowser(event) {
  const command = event.ctrlKey || event.metaKey;
  const isHistory = (event.altKey || event.metaKey) && ["ArrowLeft", "ArrowRight"].includes(event.key);
  const isCommand = command && ["r", "l", "v", "[", "]"].includes(event.key);
  if (isHistory || isCommand || ["F5", "F11", "F12", "BrowserBack", "BrowserForward"].includes(event.key)) {
    event.stopPropagation();
  }
}

/**
 * The window zooms about the pointer, whose place it does not know before that has moved.
 * @param {WheelEvent} event
 */
function placePointer({ clientX, clientY, target }) {
  const place = { clientX, clientY, pointerType: "mouse", button: -1 };
  const coalescedEvents = [new PointerEvent("pointermove", place)];
  target?.dispatchEvent(new PointerEvent("pointermove", { ...place, coalescedEvents }));
}

/** iOS brings its keyboard up only for a focus that is set within a touch. */
function raiseKeyboard() {
  const typing = element("typing");
  if (document.activeElement === typing) {
    typing.blur();
    typing.focus();
  }
}

const message = element("message");
element("copy-now").addEventListener("click", copyNow);
element("copy-close").addEventListener("click", closeCopy);
message.textContent = "Loading frond…";
try {
  const cause = await obstacle();
  if (cause) {
    message.textContent = cause;
  } else {
    await load();
    window.addEventListener("keydown", keepForBrowser, { capture: true });
    window.addEventListener("wheel", placePointer, { capture: true, once: true });
    window.addEventListener("touchend", raiseKeyboard);
    message.hidden = true;
    start();
  }
} catch (error) {
  if (!message.hidden) {
    message.textContent = `frond could not be loaded: ${error}`;
  } else {
    throw error;
  }
}
