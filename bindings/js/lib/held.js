// Objects that stand for something in the module's memory.

import { Handle } from "./engine.js";

/** @type {WeakMap<object, Handle>} */
const handles = new WeakMap();

/** @param {object} owner */
export function handleOf(owner) {
  const handle = handles.get(owner);
  if (!handle) throw new TypeError("expected an object that spackle made");
  return handle;
}

export class Held {
  /** @param {Handle} handle */
  constructor(handle) {
    if (!(handle instanceof Handle)) throw new TypeError(`a ${new.target.name} is not made with \`new\`; see the package's types`);
    handles.set(this, handle);
  }

  free() {
    handleOf(this).free();
  }
}
