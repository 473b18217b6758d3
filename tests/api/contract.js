// Holds requests and replies against the OpenAPI document.

import assert from "node:assert/strict";
import Ajv from "ajv/dist/2020.js";

const JSON_TYPE = "application/json";
const METHODS = ["get", "put", "post", "patch", "delete"];

/**
 * A copy of the document whose schemas refuse keys that they do not name. A schema is closed where
 * it is used, and not where it is defined, so that one can still extend another.
 */
function closed(document) {
  const close = (schema) => {
    if (schema?.$ref || schema?.properties) schema.unevaluatedProperties = false;
  };
  return JSON.parse(JSON.stringify(document), (key, value) => {
    if (key === "schema" || key === "items") close(value);
    if (key === "properties") Object.values(value).forEach(close);
    return value?.$ref ? { ...value, $ref: `burin${value.$ref}` } : value;
  });
}

export class Contract {
  /** By operationId, each with its `method`, its `path` and all of its `parameters`. */
  operations = new Map();

  #document;
  #ajv = new Ajv({ allErrors: true, strictTypes: false, keywords: ["components"] });

  constructor(document) {
    this.#document = closed(document);
    this.#ajv.addSchema({ components: this.#document.components }, "burin");
    for (const [path, item] of Object.entries(this.#document.paths)) {
      for (const method of METHODS.filter((name) => name in item)) {
        const operation = item[method];
        const parameters = [...(item.parameters ?? []), ...(operation.parameters ?? [])];
        this.operations.set(operation.operationId, {
          ...operation,
          method: method.toUpperCase(),
          path,
          parameters: parameters.map((parameter) => this.#resolve(parameter)),
        });
      }
    }
  }

  /** What the document has against a request; empty if nothing. */
  request_faults(id, values, body) {
    const { parameters, requestBody } = this.operations.get(id);
    const faults = parameters
      .filter(({ name, required }) => required || name in values)
      .flatMap(({ name, schema }) => this.#faults(schema, values[name], name));
    if (body === undefined) return requestBody?.required ? [...faults, "no body"] : faults;
    const type = Buffer.isBuffer(body) ? "application/octet-stream" : JSON_TYPE;
    const media = requestBody?.content[type];
    if (!media) return [...faults, "it takes no such body"];
    return [...faults, ...this.#faults(media.schema ?? true, body, "body")];
  }

  /** Returns the reply's JSON, or its bytes if it is something else. */
  check_reply(id, status, headers, bytes) {
    const { responses } = this.operations.get(id);
    const label = `${id} ${status}`;
    const response = this.#resolve(responses[status] ?? (status >= 400 ? responses.default : null));
    assert.ok(response, `${label} is not documented`);
    for (const [name] of headers) {
      if (!/^(burin-|retry-after$)/.test(name) || status === 206) continue;
      const known = Object.keys(response.headers ?? {}).map((each) => each.toLowerCase());
      assert.ok(known.includes(name), `${label}: the header ${name} is not documented`);
    }
    if (!response.content) return assert.equal(bytes.length, 0, `${label} has a body`);

    const type = headers.get("content-type")?.split(";")[0];
    const is_known = type in response.content || "*/*" in response.content;
    assert.ok(is_known, `${label}: the type ${type} is not documented`);
    assert.ok(bytes.length > 0, `${label} has no body`);
    if (type !== JSON_TYPE) return bytes;
    const value = JSON.parse(bytes);
    assert.deepEqual(this.#faults(response.content[type].schema, value, label), []);
    return value;
  }

  #resolve(part) {
    if (!part?.$ref) return part;
    const [, ...keys] = part.$ref.split("/");
    return keys.reduce((parent, key) => parent[key], this.#document) ?? assert.fail(part.$ref);
  }

  #faults(schema, value, label) {
    const validate = this.#ajv.compile(schema);
    if (validate(value)) return [];
    return validate.errors.map(
      ({ instancePath, message, params }) =>
        `${label}${instancePath} ${message}: ${JSON.stringify(params)}`,
    );
  }
}
