import assert from "node:assert/strict";
import { test } from "node:test";
import { Presence } from "../../web/editor/session/presence.js";
import { project_point } from "../../web/lib/camera.js";
import { usage } from "../../web/pages/admin_usage.js";
import { initials } from "../../web/ui/person.js";
import { read_pasted } from "../../web/ui/token_form.js";

test("initials are whole letters, from any name", () => {
  assert.deepEqual(["ana", "Ana-Maria Li", "𠮷田", "🙂"].map(initials), ["A", "AM", "𠮷", "🙂"]);
});

test("a pasted text is a token, or a link that holds one", () => {
  assert.deepEqual(read_pasted(" a+b?c\n"), { token: "a+b?c", project: null });
  assert.deepEqual(read_pasted("https://studio.test/burin/?project=a%26b&token=t%2B#x"), {
    token: "t+",
    project: "a&b",
  });
});

test("a peer who leaves takes their cursor and their following along", () => {
  const peer = (id, right = "edit") => ({ id, name: "Ana", right, following: null });
  const presence = new Presence();
  presence.you = peer(1);
  presence.set_peers([peer(1), peer(2)]);
  presence.cursors.set(2, {});
  presence.following = 2;
  assert.equal(presence.leader.id, 2);
  presence.set_peers([peer(1, "view")]);
  assert.deepEqual(
    [presence.following, presence.cursors.size, presence.may_edit],
    [null, 0, false],
  );
});

test("a point shows where the camera sees it, and not from behind", () => {
  const camera = { position: [0, 0, 2], target: [0, 0, 0], up: [0, 1, 0], fov: 90 };
  const view = { width: 400, height: 200 };
  const { x, y, pixels_per_unit } = project_point(camera, [1, 1, 0], view);
  assert.deepEqual([x, y, pixels_per_unit].map(Math.round), [250, 50, 50]);
  assert.equal(project_point(camera, [0, 0, 3], view), null);
});

test("load is the share of the time between two readings, and unknown after a restart", () => {
  const reading = (at_ms, busy_ms) => ({ at_ms, devices: [{ busy_ms, projects: [] }] });
  const load = (now, before) => usage(now, before).devices[0].load;
  assert.equal(load(reading(3000, 900), reading(1000, 400)), 0.25);
  assert.equal(load(reading(3000, 10), reading(1000, 400)), null);
  assert.equal(load(reading(3000, 10), null), null);
});
