// The key with which the user is signed in.
import { keep, recall } from "./storage.js";

/** @returns {string | null} */
export const currentKey = () => recall("sessionStorage", "key") ?? recall("localStorage", "key");

/**
 * @param {string | null} key Null signs out.
 * @param {boolean} [lasting] Whether other tabs, and later visits, have it too.
 */
export function setKey(key, lasting = false) {
  keep("localStorage", "key", lasting ? key : null);
  keep("sessionStorage", "key", lasting ? null : key);
}
