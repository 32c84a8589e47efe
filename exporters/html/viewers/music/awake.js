// Keeps the screen on. A browser lets go whenever its tab is hidden, and may refuse altogether.

/** @type {Promise<WakeLockSentinel | undefined> | undefined} */
let lock;

/** @param {boolean} awake */
export function keepAwake(awake) {
  lock?.then((held) => held?.release());
  lock = awake ? navigator.wakeLock?.request("screen").catch(() => undefined) : undefined;
  document.onvisibilitychange = () => document.hidden || keepAwake(awake);
}
