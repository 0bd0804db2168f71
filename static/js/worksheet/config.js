import { byId } from "../dom.js";

export const config = JSON.parse(byId("config").textContent);

const PLURALS = { process: "processes", failure_mode: "failure-modes", chain: "chains" };

export const rowsUrl = (kind) => `${config.api}${PLURALS[kind]}/`;
export const rowUrl = ({ kind, id }) => `${rowsUrl(kind)}${id}/`;
