/** A cell or a name on one line, short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** `"a", "b" and 12 more`. */
export function listOf(names: readonly string[], most = 20): string {
  const shown = names.slice(0, most).map(quote).join(", ");
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** A file's name without folders or extension. */
export function stem(name: string): string {
  return name.replace(/^.*[\\/]/, "").replace(/(?<=.)\.(?:[a-z][a-z\d]{0,4}|\d)(?:\.gz)?$/i, "");
}
