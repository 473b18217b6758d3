import assert from "node:assert/strict";
import { test } from "node:test";
import { stamp_matrix } from "../../web/editor/overlays/ring_shape.js";
import { complete_camera, project_point, sight_line } from "../../web/lib/camera.js";
import { covers, decal_axes, decal_point, dragged_rotation } from "../../web/lib/decal_geometry.js";
import { dragged_size, facing_side, meet_plane } from "../../web/lib/decal_geometry.js";
import { carried_rotation, snapped_spot, upright_rotation } from "../../web/lib/decal_geometry.js";
import { normal_to_object, to_world } from "../../web/lib/object_space.js";
import { dot, normalize, subtract } from "../../web/lib/vector.js";

const VIEW = { width: 640, height: 480 };
const BOX = { min: [-1, 0, -1], max: [1, 4, 1] };
const FRONT = complete_camera({ position: [0, 0, 5], target: [0, 0, 0], up: [0, 1, 0], fov: 40 });
const DECAL = {
  position: [0.3, 0.2, 1],
  direction: [0.6, 0, 0.8],
  size: 2,
  rotation: 30,
  aspect: 0.5,
};

function assert_near(actual, expected) {
  assert.ok(
    expected.every((value, index) => Math.abs(actual[index] - value) < 1e-6),
    `${actual} is not ${expected}`,
  );
}

test("a decal stands upright on a wall, faces the front on a roof, and turns anticlockwise", () => {
  for (const [direction, rotation, right, top] of [
    [[0, 0, 1], 0, [1, 0, 0], [0, 1, 0]],
    [[1, 0, 0], 0, [0, 0, -1], [0, 1, 0]],
    [[0, 1, 0], 0, [1, 0, 0], [0, 0, -1]],
    [[0, -1, 0], 0, [1, 0, 0], [0, 0, 1]],
    [[0, 0, 1], 90, [0, 1, 0], [-1, 0, 0]],
  ]) {
    const axes = decal_axes({ direction, rotation });
    assert_near([...axes.right, ...axes.top], [...right, ...top]);
  }
});

test("on a Z-up mesh a decal stands upright too, and keeps its lean as it moves and snaps", () => {
  const upright = (direction) => ({ direction, rotation: upright_rotation(direction, "z") });
  for (const [direction, top] of [
    [[0, -1, 0], [0, 0, 1]],
    [[0, 1, 0], [0, 0, 1]],
    [[1, 0, 0], [0, 0, 1]],
    [[-0.6, 0.8, 0], [0, 0, 1]],
    [[0.6, 0, 0.8], [-0.8, 0, 0.6]],
    [[0, 0, 1], [0, 1, 0]],
    [[0, 0, -1], [0, -1, 0]],
  ]) {
    assert_near(decal_axes(upright(direction)).top, top);
    const leaning = { direction: [0, -1, 0], rotation: 90 };
    const rotation = carried_rotation(leaning, { direction }, "z");
    assert_near(decal_axes({ direction, rotation }).right, top);
  }
  const slope = upright(normalize([1, 2, 3]));
  assert_near([dragged_rotation(slope, [1, 0], [1, 0.03], true, "z")], [slope.rotation]);
});

test("the pixel of a decal's corner leads back to that corner, in either projection", () => {
  for (const projection of ["perspective", "orthographic"]) {
    const camera = { ...FRONT, position: [2, 1, 5], projection };
    const pixel = project_point(camera, decal_point(DECAL, 1, -1), VIEW);
    assert_near(meet_plane(DECAL, sight_line(camera, pixel, VIEW)), [1, -0.5]);
  }
  const behind = { ...FRONT, position: [0, 0, -5] };
  assert.equal(meet_plane(DECAL, sight_line(behind, { x: 320, y: 240 }, VIEW)), null);
  assert.ok(covers(DECAL, [0.9, 0.4]) && !covers(DECAL, [0.9, 0.6]));
});

test("handles size a decal about its centre, and turn it with a snap at each 45°", () => {
  assert.equal(dragged_size(DECAL, [1, 0.5], [2, 1]), 4);
  const turned = (degrees, snaps) => {
    const angle = (degrees * Math.PI) / 180;
    return dragged_rotation(DECAL, [1, 0], [Math.cos(angle), Math.sin(angle)], snaps, "y");
  };
  assert.deepEqual([turned(57, true), turned(57, false), turned(40, true)], [90, 87, 70]);
  assert.equal(turned(170, false), -160);
});

test("a spot snaps to the axes and the middle, but never off the surface", () => {
  const near = { position: [0.04, 1.97, 1], direction: normalize([0.05, -0.02, 1]) };
  assert.deepEqual(snapped_spot(near, BOX, 0.05), { position: [0, 2, 1], direction: [0, 0, 1] });
  const slope = { position: [0.5, 2.01, 0.01], direction: [0, 0.6, 0.8] };
  assert_near(snapped_spot(slope, BOX, 0.05).position, slope.position);
  assert.deepEqual(facing_side(BOX, [-9, 3, 2]), { position: [-1, 2, 0], direction: [-1, 0, 0] });
});

test("a normal stays square to the surface of a stretched object", () => {
  const transform = { translate: [1, 2, 3], rotate: [20, 50, 0], scale: [3, 1, 0.5] };
  for (const up of ["y", "z"]) {
    const [x, y, z] = normal_to_object({ transform, up }, [0, 0.6, 0.8]);
    for (const tangent of [
      [y, -x, 0],
      [0, z, -y],
    ]) {
      const in_world = subtract(to_world({ transform, up }, tangent), transform.translate);
      assert_near([dot(in_world, [0, 0.6, 0.8])], [0]);
    }
  }
});

test("a stamp's preview turns with the brush, and is foreshortened on a slope", () => {
  const on = (normal) => ({ position: [0, 0, 0], normal });
  assert_near(stamp_matrix(FRONT, on([0, 0, 1]), 0), [1, 0, 0, 1]);
  for (const surface of [null, on([0, 0, 1]), on([0, 0, -1])])
    assert_near(stamp_matrix(FRONT, surface, 90), [0, -1, 1, 0]);
  assert_near(stamp_matrix(FRONT, on([0, 0.8, 0.6]), 0), [1, 0, 0, 0.6]);
});
