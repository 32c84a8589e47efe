// Light or dark: as the system has it, until the user chooses otherwise.

import { recall, remember } from "./memory.js";

const system = matchMedia("(prefers-color-scheme: dark)");

export const isDark = () => document.documentElement.hasAttribute("data-dark");

export function followTheme() {
  system.onchange = followTheme;
  document.documentElement.toggleAttribute("data-dark", recall("dark", system.matches));
}

export function toggleDark() {
  const dark = document.documentElement.toggleAttribute("data-dark");
  remember("dark", dark === system.matches ? null : dark);
}
