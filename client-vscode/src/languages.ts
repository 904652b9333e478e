// The documents that the server is told about.

import { languages, type TextDocument } from "vscode";

function selector(ids: string[]) {
  return ids.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));
}

// Other extensions register OpenSCAD under either id.
const OPENSCAD = selector(["scad", "openscad"]);

export const SERVED_DOCUMENTS = [...OPENSCAD, ...selector(["yasl"])];

export function isOpenScad(document: TextDocument): boolean {
  return languages.match(OPENSCAD, document) > 0;
}
