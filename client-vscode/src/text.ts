// Keeps a user's text from being read as markup.

/** A notification makes a link, to a command too, of `[label](target)`. */
export function asText(message: string): string {
  return message.replaceAll("](", "] (");
}

/** A label shows `$(name)` as an icon. */
export function withoutIcons(label: string): string {
  return label.replaceAll("$(", "\\$(");
}
