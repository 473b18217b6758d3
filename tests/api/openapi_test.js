// Calls every operation of the OpenAPI document on a real server. The tests run in order, and later
// ones use what earlier ones made.

import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Validator } from "@seriousme/openapi-schema-validator";
import { color_png, file, grey_png, squares } from "../browser/projects_files.js";
import { PATIENCE_MS, Server } from "../browser/server.js";
import { SQUARE, write_square_scene } from "../browser/square_scene.js";
import { Contract } from "./contract.js";

const TINY = { width: 16, height: 12, samples: 1 };
const SERVED = { project: "square" };
const SQUARE_NAME = "square";
const ROCK = { project: "rock" };

const folder = mkdtempSync(path.join(os.tmpdir(), "burin-api-"));
const scene_file = write_square_scene(folder, {
  objects: [{ ...SQUARE, displacement: { resolution: 16 } }],
});
const server = new Server(scene_file, path.join(folder, "data"));
const tokens = {};
/** Each "operationId status" that has been seen. */
const seen = new Set();

await server.start();
tokens.artist = server.user("add", "Ana");
tokens.viewer = server.user("add", "Vic", "--role", "viewer");

const DOCUMENT = JSON.parse(await server.get("openapi.json"));
const JOB_KEYS = ["NewJob", "Settings", "Picture"].flatMap((name) =>
  Object.entries(DOCUMENT.components.schemas[name].properties),
);
const contract = new Contract(DOCUMENT);

after(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

/** Makes a request as the document says, and returns a reply that agrees with the document. */
async function send(id, { body, token = server.token, ...values } = {}) {
  const { method, path: template, parameters } = contract.operations.get(id);
  const route = template.replace(/{(\w+)}/g, (_, name) => encodeURIComponent(values[name]));
  const url = new URL(route, server.url);
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  for (const [name, value] of Object.entries(values)) {
    const parameter = parameters.find((each) => each.name === name);
    assert.ok(parameter, `${id} has no parameter ${name}`);
    if (parameter.in === "query") url.searchParams.set(name, value);
    if (parameter.in === "header") headers[name] = value;
  }
  const content = Buffer.isBuffer(body) ? body : JSON.stringify(body);
  const response = await fetch(url, { method, headers, body: content });
  const bytes = Buffer.from(await response.arrayBuffer());
  const value = contract.check_reply(id, response.status, response.headers, bytes);
  seen.add(`${id} ${response.status}`);
  return { status: response.status, value };
}

/** A request that the document allows, and that gets `status`. */
async function call(id, status, request = {}) {
  assert.deepEqual(contract.request_faults(id, request, request.body), []);
  const reply = await send(id, request);
  assert.equal(reply.status, status, `${id}: ${reply.status} ${reply.value?.message}`);
  return reply.value;
}

async function fails(id, status, code, request) {
  assert.equal((await call(id, status, request)).code, code, id);
}

/** A request that both the document and the server refuse. */
async function malformed(id, request) {
  const label = `${id} ${JSON.stringify(request)}`;
  assert.notDeepEqual(contract.request_faults(id, request, request.body), [], label);
  assert.equal((await send(id, request)).status, 400, label);
}

/** For what `fetch` cannot send. Resolves to the arguments of the request's `event`. */
function raw_request(route, method, headers, event) {
  const all = { Authorization: `Bearer ${server.token}`, ...headers };
  const request = http.request(new URL(route, server.url), { method, headers: all, agent: false });
  return once(request.end(), event, { signal: AbortSignal.timeout(PATIENCE_MS) });
}

async function upload(...files) {
  const { id } = await call("createUpload", 201);
  for (const { name, buffer } of files)
    await call("uploadFile", 204, { upload: id, file: name, body: buffer });
  return id;
}

async function until(what, is_so) {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await is_so())) {
    assert.ok(Date.now() < deadline, `gave up waiting for ${what}`);
    await sleep(50);
  }
}

async function finish(job) {
  await until(`job ${job}`, async () => (await call("getJob", 200, { job })).finished);
  const { state, error } = await call("getJob", 200, { job });
  assert.equal(state, "done", error);
}

test("the document is valid OpenAPI 3.1, and is the one that is served", async () => {
  const validator = new Validator();
  assert.deepEqual(await validator.validate(structuredClone(DOCUMENT)), { valid: true });
  assert.equal(validator.version, "3.1");
  assert.deepEqual(await call("getOpenApi", 200), DOCUMENT);

  const ids = JSON.stringify(DOCUMENT).match(/"operationId"/g);
  assert.equal(contract.operations.size, ids.length, "an operationId is used twice");
  for (const { path: template, parameters } of contract.operations.values()) {
    const declared = parameters.filter((each) => each.in === "path").map(({ name }) => `{${name}}`);
    assert.deepEqual(declared, template.match(/{\w+}/g) ?? [], template);
  }
});

test("it has the server's constants in place of their names", () => {
  assert.doesNotMatch(JSON.stringify(DOCUMENT), /"-?\$\//);
  const { exposure } = DOCUMENT.components.schemas.Picture.properties;
  assert.deepEqual([exposure.minimum, exposure.maximum], [-40, 40]);
  const file_name = new RegExp(DOCUMENT.components.schemas.ObjectFileName.pattern);
  for (const name of ["displacement.1001.exr", "normal.png", "base.glb"]) assert.match(name, file_name);
  for (const name of ["mesh.1001.obj", "color.exr", "basexglb"]) assert.doesNotMatch(name, file_name);
});

test("its server is found under a sub-path", () => {
  const base = new URL(DOCUMENT.servers[0].url, "https://example.org/burin/api/v1/openapi.json");
  assert.equal(base.href, "https://example.org/burin/");
});

test("a key, status or type that is not documented is noticed", async () => {
  const project = await call("getProject", 200, SERVED);
  const check = (status, value, type = "application/json") => {
    const headers = new Headers({ "content-type": type });
    return () => contract.check_reply("getProject", status, headers, JSON.stringify(value));
  };
  assert.throws(check(200, { ...project, extra: 1 }), /extra/);
  assert.throws(check(200, { ...project, owner: undefined }), /owner/);
  assert.throws(check(201, project), /not documented/);
  assert.throws(check(200, project, "text/plain"), /not documented/);
  assert.throws(check(422, { type: "error", code: "bad_edit", message: "" }), /code/);
  project.scene.objects[0].layers[0].extra = 1;
  assert.throws(check(200, project), /extra/);
});

test("the server and its people", async () => {
  await call("getHealth", 200, { token: null });
  await call("getMetrics", 200, { token: tokens.viewer });
  await call("getMe", 200);
  assert.equal((await call("listPeople", 200)).people.length, 3);
  await fails("listPeople", 403, "forbidden", { token: tokens.viewer });
  await fails("getStatus", 403, "forbidden", { token: tokens.artist });
});

test("all that is not marked as open needs a token", async () => {
  for (const [id, { security }] of contract.operations)
    assert.equal((await send(id, { token: null })).status, security?.length === 0 ? 200 : 401, id);
});

test("a viewer, and the status and thumbnail that come of it", async () => {
  await fails("connect", 426, "websocket_only", SERVED);
  await fails("connect", 404, "no_project", { project: "none" });
  await fails("getThumbnail", 404, "not_found", SERVED);

  const handshake = {
    Connection: "Upgrade",
    Upgrade: "websocket",
    "Sec-WebSocket-Version": 13,
    "Sec-WebSocket-Key": Buffer.alloc(16).toString("base64"),
  };
  const [response, socket] = await raw_request("/ws", "GET", handshake, "upgrade");
  seen.add(`connect ${response.statusCode}`);
  try {
    // One short text frame, masked with zeros (RFC 6455, section 5.2).
    const hello = JSON.stringify({ type: "hello", protocol: 1, width: 320, height: 240 });
    socket.write(Buffer.from([0x81, 0x80 | hello.length, 0, 0, 0, 0, ...Buffer.from(hello)]));
    let received = "";
    socket.on("data", (bytes) => (received += bytes.toString("latin1")));
    await until("a final frame", () => received.includes('"final":true'));
    const { devices } = await call("getStatus", 200);
    assert.equal(devices.flatMap(({ projects }) => projects)[0].viewers.length, 1);
  } finally {
    socket.destroy();
  }
  await until("a thumbnail", async () => (await send("getThumbnail", SERVED)).status === 200);
});

test("uploads", async () => {
  const id = await upload(file("notes.txt", "no mesh"));
  await fails("createProject", 422, "bad_import", { body: { upload: id } });
  const in_folder = { upload: id, file: "a/b", body: Buffer.from("x") };
  await fails("uploadFile", 400, "bad_request", in_folder);
  for (const [status, headers] of [
    [411, { "Transfer-Encoding": "chunked" }],
    [413, { "Content-Length": 2 ** 31 + 1 }],
  ]) {
    const [response] = await raw_request(`/api/v1/uploads/${id}/a`, "PUT", headers, "response");
    assert.equal(response.statusCode, status);
    const bytes = Buffer.concat(await response.toArray());
    contract.check_reply("uploadFile", status, new Headers(response.headers), bytes);
  }
  assert.deepEqual(await call("getUpload", 200, { upload: id }), { progress: null });
  const square = await upload(squares("square.obj", [0]));
  const { meshes } = await call("inspectUpload", 200, { upload: square });
  assert.equal(meshes[0].triangles, 2);
  await fails("inspectUpload", 404, "no_upload", { upload: "0" });
  await call("deleteUpload", 204, { upload: id });
  await fails("deleteUpload", 404, "no_upload", { upload: id });
});

test("projects", async () => {
  const lights = [
    { type: "point", position: [0, 0, 2] },
    { type: "area", position: [0, 2, 0] },
  ];
  const objects = [
    { mesh: "rock.obj", displacement: { map: "height.<UDIM>.png" } },
    { mesh: "rock.obj", name: "plain" },
  ];
  const id = await upload(
    file("rock.json", JSON.stringify({ objects, lights, camera: { aperture: 0.1, focus: 2 } })),
    squares("rock.obj", [0, 1]),
    grey_png("height.1001.png", 16, 30000),
    grey_png("height.1002.png", 16, 40000),
  );
  const rock = await call("createProject", 201, { body: { name: "Rock", upload: id } });
  assert.deepEqual(rock.scene.objects[0].map.udims, [1001, 1002]);

  await call("createProject", 201, { body: { primitive: "plane", resolution: 16 } });
  const { id: project } = await call("createProject", 201, { body: { copy_of: "plane" } });
  await call("renameProject", 200, { project, body: { name: "Other" } });
  assert.equal((await call("listProjects", 200)).projects.length, 4);
  await call("deleteProject", 204, { project });
  await fails("getProject", 404, "no_project", { project });
  await fails("createProject", 404, "no_project", { body: { copy_of: project } });
  await fails("createProject", 413, "too_large", { body: { copy_of: "x".repeat(70000) } });
  await malformed("renameProject", { ...ROCK, body: { name: "x".repeat(201) } });
  for (const body of [{}, { primitive: "teapot" }, { primitive: "cube", resolution: 15 }])
    await malformed("createProject", { body });
});

test("changes", async () => {
  const plane = { project: "plane" };
  const object = { ...plane, object: "plane" };
  const picture = () => upload(color_png("red.png", [200, 20, 20]));
  const second = { primitive: "plane", resolution: 16, name: "second" };
  await call("addObjects", 200, { ...plane, body: second });
  await call("replaceMap", 200, { ...object, body: { upload: await picture(), kind: "color" } });
  await fails("replaceMap", 404, "no_upload", { ...object, body: { upload: "0", kind: "color" } });
  await malformed("replaceMap", { ...object, body: { upload: "0", kind: "gloss" } });
  const fill = { projection: "planar", size: 0.5 };
  const masks = [{ type: "cavity" }, { type: "facing" }, { type: "altitude" }, { type: "noise" }];
  await call("addFill", 200, { ...object, body: { upload: await picture(), fill, masks } });
  await malformed("addFill", { ...object, body: { upload: await picture(), fill: { size: 0 } } });
  const mask = { upload: await picture(), kind: "mask" };
  await call("replaceLayerMap", 200, { ...plane, layer: 2, body: mask });
  await fails("replaceLayerMap", 422, "bad_edit", { ...plane, layer: 999, body: mask });
  await call("resampleObject", 200, { ...object, body: { resolution: 32, atlas: false } });
  await fails("resampleObject", 404, "no_object", { ...plane, object: "none" });
  await malformed("resampleObject", { ...object, body: { resolution: 16385 } });
  const mesh = { upload: await upload(squares("square.obj", [0])), unit: "inch", crease_angle: 20 };
  await malformed("replaceMesh", { ...object, body: { ...mesh, up: "x" } });
  await call("replaceMesh", 200, { ...object, body: mesh });
  await call("replaceEnvironment", 200, { ...plane, body: { upload: await picture() } });

  await call("addStamp", 200, { ...plane, body: { upload: await picture(), name: "a knot" } });
  await call("downloadStamp", 200, { ...plane, stamp: "a knot.png" });
  await call("deleteStamp", 200, { ...plane, stamp: "a knot" });
  await fails("deleteStamp", 404, "not_found", { ...plane, stamp: "a knot" });
});

test("versions", async () => {
  const { id: version } = await call("addVersion", 201, { ...ROCK, body: { name: "First" } });
  assert.equal((await call("listVersions", 200, ROCK)).versions.length, 1);
  await call("restoreVersion", 200, { ...ROCK, version });
  await call("deleteVersion", 204, { ...ROCK, version });
  await fails("restoreVersion", 404, "no_version", { ...ROCK, version });
  await malformed("deleteVersion", { ...ROCK, version: "first" });
  await malformed("addVersion", ROCK);
});

test("downloads", async () => {
  const object = { ...ROCK, object: "rock" };
  const maps = ["displacement.png", "displacement.tif", "displacement.1002.exr", "normal.png"];
  for (const name of [...maps, "color.1001.png", "mesh.glb", "mesh.stl", "base.obj", "base.ply"])
    await call("downloadFromObject", 200, { ...object, file: name, fit: 1, triangles: 100 });
  await fails("downloadFromObject", 404, "no_map", { ...ROCK, object: "plain", file: maps[0] });
  await malformed("downloadFromObject", { ...object, file: "mesh.obj", triangles: 20000001 });
  await malformed("downloadFromObject", { ...object, file: maps[0], fit: 2 });
  await call("downloadArchive", 200, ROCK);
  for (const shape of contract.operations.get("downloadShape").parameters[0].schema.enum)
    await call("downloadShape", 200, { shape });
  for (const pattern of contract.operations.get("downloadPattern").parameters[0].schema.enum)
    await call("downloadPattern", 200, { pattern });
});

test("sharing", async () => {
  await fails("getSharing", 404, "no_project", { ...ROCK, token: tokens.artist });
  const people = [{ name: "Ana", right: "edit" }];
  await call("changeSharing", 200, { ...ROCK, body: { everyone: "view", people } });
  await fails("getSharing", 403, "forbidden", { ...ROCK, token: tokens.artist });
  await fails("changeSharing", 422, "bad_edit", { ...ROCK, body: { owner: "Nobody" } });
  await malformed("changeSharing", { ...ROCK, body: { everyone: "own" } });

  const { token } = await call("makeLink", 201, ROCK);
  assert.equal((await call("getSharing", 200, ROCK)).link, true);
  assert.equal((await call("getMe", 200, { token })).role, "guest");
  await call("listProjects", 200, { token });
  await call("withdrawLink", 204, ROCK);
});

test("a job and its results", async () => {
  const body = { ...SERVED, ...TINY, turntable: 2, passes: ["beauty", "depth"], format: "exr" };
  const request = { "Idempotency-Key": "first", body };
  const { id: job } = await call("submitJob", 201, request);
  assert.equal((await call("submitJob", 200, request)).id, job);
  await fails("submitJob", 409, "key_reused", { ...request, body: { ...body, seed: 1 } });
  await finish(job);

  const { results } = await call("listResults", 200, { job });
  assert.equal(results.length, 4);
  await call("downloadResult", 200, { job, result: results[0].name });
  await call("downloadResults", 200, { job });
  await call("getJobPreview", 200, { job });
  assert.equal((await call("getJob", 200, { job })).has_preview, true);
  assert.equal((await call("getJobStats", 200, { job })).frames, 2);
  await fails("downloadResult", 404, "not_found", { job, result: "none.png" });
  await fails("retryJob", 409, "bad_state", { job });
  await fails("getJob", 404, "no_job", { job, token: tokens.artist });
});

test("each download can go on from the middle", async () => {
  const { id: job } = await call("submitJob", 201, { body: { ...SERVED, ...TINY, turntable: 2 } });
  await finish(job);
  for (const [id, request] of [
    ["downloadArchive", SERVED],
    ["downloadFromObject", { ...SERVED, object: SQUARE_NAME, file: "displacement.exr" }],
    ["downloadFromObject", { ...SERVED, object: SQUARE_NAME, file: "bundle.zip" }],
    ["downloadFromObject", { ...SERVED, object: SQUARE_NAME, file: "mesh.obj", triangles: 99 }],
    ["downloadResult", { job, result: "frame_0002.png" }],
    ["downloadResults", { job }],
  ]) {
    const whole = await call(id, 200, request);
    const part = (Range, status = 206) => call(id, status, { ...request, Range });
    assert.deepEqual(await part("bytes=40-"), whole.subarray(40), id);
    assert.deepEqual(await part("bytes=3-9"), whole.subarray(3, 10), id);
    assert.deepEqual(await part("bytes=-5"), whole.subarray(-5), id);
    assert.deepEqual(await part("bytes=0-1,5-6", 200), whole, id);
    assert.equal((await part(`bytes=${whole.length}-`, 416)).code, "bad_range");
  }
  await call("cancelJob", 204, { job, remove: 1 });
});

test("people come and go", async () => {
  const person = "Ben";
  await call("addPerson", 201, { body: { name: person, role: "viewer" } });
  await fails("addPerson", 400, "bad_request", { body: { name: "BEN" } });
  assert.equal((await call("changePerson", 200, { person, body: { quota: 5 } })).quota, 5);
  const { token } = await call("replaceToken", 201, { person });
  assert.equal((await call("getMe", 200, { token })).name, person);
  await call("removePerson", 200, { person, give_to: "Ana" });
  await fails("replaceToken", 404, "no_person", { person });
});

test("the bin, and the files that were served", async () => {
  const delete_one = async () => {
    const body = { primitive: "plane", resolution: 16 };
    await call("deleteProject", 204, { project: (await call("createProject", 201, { body })).id });
    return (await call("listBin", 200)).projects[0].id;
  };
  await call("emptyBin", 204);
  await call("deleteFromBin", 204, { entry: await delete_one() });
  await call("restoreFromBin", 200, { entry: await delete_one() });
  assert.deepEqual((await call("getSource", 200, SERVED)).changed, []);
  await call("reloadSource", 200, SERVED);
});

test("the queue", async () => {
  const endless = { ...SERVED, ...TINY, samples: 1000000, turntable: 10000 };
  const { id: ahead, settings, ...first } = await call("submitJob", 201, { body: endless });
  for (const [key, schema] of JOB_KEYS) {
    if ("default" in schema) assert.deepEqual({ ...first, ...settings }[key], schema.default, key);
  }

  const body = {
    ...TINY,
    samples: 1000000,
    upload: await upload(squares("rock.obj"), grey_png("height.png", 16, 30000)),
    name: "Every key",
    camera: { position: [0, 0, 3], target: [0, 0, 0], up: [0, 1, 0], aperture: 0.1, focus: 3 },
    cameras: [{ fov: 0.01 }, { fov: 179 }],
    bounces: 256,
    step: 16,
    exposure: -40,
    transparent: true,
    seed: 2 ** 32 - 1,
    method: "paper",
    denoise: true,
    region: [1, 2, 3, 4],
    priority: -100,
    retries: 10,
  };
  const { id: job } = await call("submitJob", 201, { body });
  assert.deepEqual(await call("getJobStats", 200, { job }), {});
  assert.equal((await call("changeJob", 200, { job, body: { priority: -5 } })).priority, -5);
  assert.equal((await call("cancelJob", 200, { job })).state, "cancelled");
  await call("retryJob", 200, { job });

  const { next } = await call("listJobs", 200, { limit: 1 });
  const page = await call("listJobs", 200, { ...SERVED, before: next, state: "done" });
  assert.deepEqual([page.jobs.length, page.next], [1, null]);
  await malformed("changeJob", { job, body: { priority: 101 } });
  await malformed("changeJob", { job, body: { priority: 1, name: "Other" } });
  await malformed("cancelJob", { job, remove: 2 });
  for (const query of [{ limit: 201 }, { before: 0 }, { state: "lost" }])
    await malformed("listJobs", query);

  for (const id of [job, ahead]) await call("cancelJob", 204, { job: id, remove: 1 });
  await fails("getJobPreview", 404, "no_job", { job });
});

test("the document and the server refuse the same jobs", async () => {
  const out_of_range = JOB_KEYS.flatMap(([key, { minimum, maximum }]) =>
    maximum === undefined ? [] : [{ [key]: minimum - 1 }, { [key]: maximum + 1 }],
  );
  for (const fault of [
    ...out_of_range,
    { upload: "0" },
    { colour: 1 },
    { format: "gif" },
    { passes: [] },
    { passes: ["uv", "uv"] },
    { region: [0, 0, 1] },
    { camera: { zoom: 2 } },
    { camera: { fov: 180 } },
    { cameras: [] },
    { cameras: [{}], turntable: 2 },
  ])
    await malformed("submitJob", { body: { ...SERVED, ...fault } });
  await malformed("submitJob", { body: TINY });
  await malformed("submitJob", { body: SERVED, "Idempotency-Key": "x".repeat(201) });
});

test("every operation has given each of its successful replies", () => {
  const wanted = [...contract.operations].flatMap(([id, { responses }]) =>
    Object.keys(responses)
      .filter((status) => Number(status) < 400)
      .map((status) => `${id} ${status}`),
  );
  assert.deepEqual(
    wanted.filter((each) => !seen.has(each)),
    [],
  );
});
