// The documents that the server is told about.

import { languages, type TextDocument, window } from "vscode";

function selector(ids: string[]) {
  return ids.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));
}

// Other extensions register OpenSCAD under either id.
const OPENSCAD = selector(["scad", "openscad"]);

// A quick fix edits these, and must see what has not been saved.
const PROJECT_FILES = { scheme: "file", pattern: "**/scadlens.toml" };

export const SERVED_DOCUMENTS = [...OPENSCAD, ...selector(["yasl"]), PROJECT_FILES];

export function isOpenScad(document: TextDocument): boolean {
  return languages.match(OPENSCAD, document) > 0;
}

/** A command that acts on the model in the active editor. */
export function withModel(act: (document: TextDocument) => Promise<unknown>): () => Promise<void> {
  return async () => {
    const document = window.activeTextEditor?.document;
    if (document === undefined || !isOpenScad(document)) {
      void window.showInformationMessage("Open a .scad file first.");
    } else {
      await act(document);
    }
  };
}
