/** @import { JSX } from "/vendor/preact/preact.module.js" */
/** @import { Children } from "../types.js" */
import { h } from "/vendor/preact/preact.module.js";

export { useEffect, useId, useLayoutEffect, useRef, useState } from "/vendor/preact/hooks.module.js";
export { Fragment, h, render } from "/vendor/preact/preact.module.js";

/**
 * Makes an element's function, whose first argument is its class or its properties. Children are never parsed as HTML.
 * @template {keyof JSX.IntrinsicElements} Name
 * @param {Name} name
 * @returns {(props: string | JSX.IntrinsicElements[Name], ...children: Children[]) => JSX.Element}
 */
function tag(name) {
  return (props, ...children) =>
    h(name, /** @type {{}} */ (typeof props === "string" ? { class: props || undefined } : props), ...children);
}

export const a = tag("a");
export const button = tag("button");
export const circle = tag("circle");
export const code = tag("code");
export const dd = tag("dd");
export const details = tag("details");
export const div = tag("div");
export const dl = tag("dl");
export const dt = tag("dt");
export const form = tag("form");
export const h1 = tag("h1");
export const h2 = tag("h2");
export const header = tag("header");
export const img = tag("img");
export const input = tag("input");
export const label = tag("label");
export const li = tag("li");
export const line = tag("line");
export const main = tag("main");
export const nav = tag("nav");
export const option = tag("option");
export const p = tag("p");
export const progress = tag("progress");
export const section = tag("section");
export const select = tag("select");
export const span = tag("span");
export const strong = tag("strong");
export const summary = tag("summary");
export const svg = tag("svg");
export const table = tag("table");
export const tbody = tag("tbody");
export const td = tag("td");
export const th = tag("th");
export const thead = tag("thead");
export const tr = tag("tr");
export const ul = tag("ul");
