// Small files such as an artist brings, and the ways to hand them to a page.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { PNG } from "pngjs";

/** In the form that Playwright's file chooser takes. */
export function file(name, content) {
  return { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) };
}

/** An OBJ of unit squares, two triangles each, mapped to the UV squares that start at `us`. */
export function squares(name, us = [0]) {
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const lines = us.flatMap((u, index) => [
    ...corners.map(([x, y]) => `v ${x + 1.5 * index} ${y} 0\nvt ${x + u} ${y}`),
    "f -4/-4 -3/-3 -2/-2\nf -4/-4 -2/-2 -1/-1",
  ]);
  return file(name, `${lines.join("\n")}\n`);
}

/** A 16-bit grey PNG of one `level`. */
export function grey_png(name, side, level) {
  const data = Buffer.from(new Uint16Array(side * side).fill(level).buffer);
  const format = { bitDepth: 16, colorType: 0, inputColorType: 0, inputHasAlpha: false };
  return file(name, PNG.sync.write({ width: side, height: side, data }, format));
}

export function color_png(name, [red, green, blue]) {
  const data = Buffer.alloc(4 * 16 * 16, Buffer.from([red, green, blue, 255]));
  return file(name, PNG.sync.write({ width: 16, height: 16, data }));
}

/** A bar of 56 by 24 pixels in one colour, on a clear ground of 64 by 32. */
export function logo_png(name, color) {
  const png = new PNG({ width: 64, height: 32 });
  for (let y = 4; y < 28; ++y) {
    for (let x = 4; x < 60; ++x) png.data.set([...color, 255], 4 * (64 * y + x));
  }
  return file(name, PNG.sync.write(png));
}

export function zip(name, files) {
  const folder = mkdtempSync(path.join(tmpdir(), "burin-zip-"));
  try {
    const archive = path.join(folder, name);
    execFileSync("python3", ["-m", "zipfile", "-c", archive, ...write_files(folder, files)]);
    return file(name, readFileSync(archive));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The red, green and blue of a PNG's middle, of 255. */
export function middle_color(bytes) {
  const { width, height, data } = PNG.sync.read(bytes);
  const at = 4 * (Math.floor(height / 2) * width + Math.floor(width / 2));
  return [...data.subarray(at, at + 3)];
}

/** Presses a control that opens the file chooser, and picks `files`. */
export async function choose(control, files) {
  await control.waitFor();
  const opened = control.page().waitForEvent("filechooser");
  const [chooser] = await Promise.all([opened, control.click()]);
  await chooser.setFiles(files);
}

/** Drags files or folders from the disk onto the middle of the window. */
export async function drop(page, paths) {
  const session = await page.context().newCDPSession(page);
  const { width, height } = page.viewportSize();
  const data = { items: [], files: paths, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "dragOver", "drop"])
    await session.send("Input.dispatchDragEvent", { type, x: width / 2, y: height / 2, data });
  await session.detach();
}

/** Writes files into a folder, which is made if need be, and returns their paths. */
export function write_files(folder, files) {
  mkdirSync(folder, { recursive: true });
  return files.map(({ name, buffer }) => {
    writeFileSync(path.join(folder, name), buffer);
    return path.join(folder, name);
  });
}

/** The JSON at a path under api/v1. */
export async function get_json(server, route) {
  return JSON.parse(await server.get(`api/v1/${route}`));
}
