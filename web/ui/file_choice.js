// Gets files from the artist, and tells their kinds apart by name. The server has the last word.

import { import_extensions, limits } from "../constants.js";

/** An import starts from a file of the first of these kinds that it has. */
const KINDS = /** @type {const} */ (["archive", "scene", "mesh", "image", "package"]);

const as_types = (/** @type {string[]} */ extensions) => extensions.map((one) => `.${one}`).join();

export const IMAGE_TYPES = as_types(import_extensions.image);
export const MATERIAL_TYPES = as_types([...import_extensions.image, ...import_extensions.package]);

/** @param {{name: string}} file */
export function kind_of({ name }) {
  const extension = name.match(/\.([^.]+)$/)?.[1].toLowerCase() ?? "";
  return KINDS.find((kind) => import_extensions[kind].includes(extension));
}

/** @param {{name: string}} file */
export function stem_of({ name }) {
  return name.replace(/(?<=.)\.[^.]*$/, "");
}

/**
 * The files that an import starts from come first.
 * @template {{name: string}} T
 * @param {T[]} files
 */
export function sorted_by_kind(files) {
  const rank = (/** @type {T} */ file) => [...KINDS, undefined].indexOf(kind_of(file));
  return [...files].sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name));
}

/**
 * Whether the files are one image, or the UDIM tiles of one.
 * @param {{name: string}[]} files
 */
export function is_one_image(files) {
  const patterns = new Set(files.map(({ name }) => name.replace(/[._]1\d{3}(\.[^.]+)$/, "$1")));
  return patterns.size === 1 && files.every((file) => kind_of(file) === "image");
}

/**
 * The images and ZIPs of a material, without the other programs' files that come with a download.
 * There are none if the files hold a model, whose maps they then are.
 * @template {{name: string}} T
 * @param {T[]} files
 */
export function material_files(files) {
  const of_kinds = (/** @type {unknown[]} */ ...kinds) =>
    files.filter((file) => kinds.includes(kind_of(file)));
  return of_kinds("mesh", "archive").length > 0 ? [] : of_kinds("image", "package");
}

/** @param {string} name */
function is_system_file(name) {
  return /^(\.|__MACOSX$|thumbs\.db$|desktop\.ini$)/i.test(name);
}

/**
 * Opens the browser's file chooser. Resolves to no files if it is cancelled.
 * @param {{accept?: string, multiple?: boolean, folder?: boolean}} [options]
 * @returns {Promise<File[]>}
 */
export function choose_files({ accept = "", multiple = false, folder = false } = {}) {
  const input = document.createElement("input");
  Object.assign(input, { type: "file", accept, multiple, webkitdirectory: folder, hidden: true });
  // Safari forgets an input that is not in the document.
  document.body.append(input);
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => {
      const files = [...(input.files ?? [])];
      input.remove();
      resolve(files.filter((file) => !file.webkitRelativePath.split("/").some(is_system_file)));
    };
    input.click();
  });
}

/**
 * @param {FileSystemEntry} entry
 * @param {File[]} files grows by those in or under the entry
 */
async function collect(entry, files) {
  if (files.length > limits.upload_files)
    throw new Error(`there are more than ${limits.upload_files} files; drop only the model’s own`);
  if (entry.isFile) {
    const file_entry = /** @type {FileSystemFileEntry} */ (entry);
    files.push(await new Promise((resolve, reject) => file_entry.file(resolve, reject)));
    return;
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  // A folder is listed in batches, the last of them empty.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    for (const child of batch) if (!is_system_file(child.name)) await collect(child, files);
  }
}

/**
 * The dropped files, and those within dropped folders. Call it during the drop event.
 * @param {DataTransfer} transfer
 */
export async function dropped_files(transfer) {
  const dropped = [...transfer.items].map((item) => ({
    entry: item.webkitGetAsEntry(),
    file: item.getAsFile(),
  }));
  /** @type {File[]} */
  const files = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await collect(entry, files);
    else if (file) files.push(file);
  }
  return files;
}
