import assert from "node:assert/strict";
import { test } from "node:test";
import { files_to_export, first_export_choice } from "../../web/api/exports.js";
import { error_of_reply, project_path } from "../../web/api/http.js";
import { check_upload } from "../../web/api/upload.js";
import { limits } from "../../web/constants.js";
import { as_sentence, format_bytes, format_date } from "../../web/lib/text.js";
import { is_one_image, sorted_by_kind, stem_of } from "../../web/ui/file_choice.js";

const named = (...names) => names.map((name) => ({ name, size: 1 }));

test("names cannot leave their part of a path", () => {
  assert.equal(project_path("a b", "objects", "x/y?#%"), "projects/a%20b/objects/x%2Fy%3F%23%25");
});

test("an error has the server's message, or one for a proxy's page", () => {
  const error = error_of_reply(422, '{"code": "bad_import", "message": "a.obj: it is empty"}');
  assert.deepEqual([error.code, error.message], ["bad_import", "a.obj: it is empty"]);
  assert.equal(error_of_reply(502, "<html>").code, "offline");
  assert.match(error_of_reply(413, "<html>").message, /proxy/);
});

test("an upload is checked against the server's limits", () => {
  check_upload([{ name: "a.obj", size: limits.upload_bytes }]);
  assert.throws(() => check_upload([{ name: "a.obj", size: limits.upload_bytes + 1 }]), /2 GB/);
  const many = Array.from({ length: limits.upload_files + 1 }, (_, index) => `${index}.png`);
  assert.throws(() => check_upload(named(...many)), /513 files/);
  assert.throws(() => check_upload(named("a.png", "a.png")), /two files named a\.png/);
  assert.throws(() => check_upload(named("ü".repeat(101))), /too long/);
});

test("files are told apart by name", () => {
  assert.deepEqual(
    sorted_by_kind(named("a.mtl", "b.png", "c.OBJ", "d.json")),
    named("d.json", "c.OBJ", "b.png", "a.mtl"),
  );
  assert.equal(stem_of({ name: "rock.v2.obj" }), "rock.v2");
  assert.ok(is_one_image(named("a.EXR")));
  assert.ok(is_one_image(named("a.1001.exr", "a.1012.exr")));
  assert.ok(!is_one_image(named("a.1001.exr", "b.1002.exr")));
  assert.ok(!is_one_image(named("a.obj")));
});

test("an export of UDIM tiles has a file for each one chosen", () => {
  const object = { name: "head", map: { udims: [1001, 1011] } };
  const names = (choice) =>
    files_to_export("p", object, { ...first_export_choice(), ...choice }).map(({ name }) => name);
  assert.deepEqual(names({}), ["head_displacement.1001.png", "head_displacement.1011.png"]);
  assert.deepEqual(names({ tiles: "1011", fit: true }), ["head_displacement_fit.1011.png"]);
  assert.deepEqual(names({ tiles: "joined", kind: "normal" }), ["head_normal.png"]);
  assert.deepEqual(names({ kind: "mesh", format: "glb" }), ["head_mesh.glb"]);
});

test("a message becomes a sentence, and a file's name keeps its case", () => {
  assert.equal(as_sentence("there is no mesh"), "There is no mesh.");
  assert.equal(as_sentence("send one image"), "Send one image.");
  assert.equal(as_sentence("rock.obj: the file is empty"), "rock.obj: the file is empty.");
  assert.equal(as_sentence("old rock.png is not used."), "old rock.png is not used.");
  assert.equal(as_sentence("palm has no UVs"), "palm has no UVs.");
});

test("sizes and dates are short", () => {
  assert.deepEqual([0, 999, 1023, 1536, 20.4 * 1024 ** 2].map(format_bytes), [
    "0 bytes",
    "999 bytes",
    "1 KB",
    "1.5 KB",
    "20 MB",
  ]);
  const shown = (...date) => format_date(new Date(...date) / 1000, new Date(2030, 2, 1, 0, 30));
  assert.equal(shown(2030, 2, 1, 0, 5), "Today, 00:05");
  assert.equal(shown(2030, 1, 28, 23, 0), "Yesterday, 23:00");
  assert.equal(shown(2030, 0, 9, 14, 0), "9 Jan, 14:00");
  assert.equal(shown(2029, 0, 9, 14, 0), "9 Jan 2029");
});
