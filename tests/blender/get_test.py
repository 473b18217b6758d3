"""What Get and Keep in step do to the .blend file."""

import tempfile
import time
from typing import Any

import bpy
import numpy as np
from burin import keep_in_step, status, tasks
from burin.properties import preferences
from support import AddonTest, add, add_color, add_material, add_relief, api, map_in_burin, object_path, pixels_of, returned_image


def poll() -> None:
    """What Blender's timers do, which do not run during a script."""
    keep_in_step.tick()
    tasks.wait()


def color_of(thing: Any) -> tuple[float, ...]:
    return tuple(pixels_of(returned_image(thing, "color"))[128, 128, :3])


def feeding(thing: Any, name: str) -> str:
    return thing.active_material.node_tree.nodes["Principled BSDF"].inputs[name].links[0].from_node.name


class Get(AddonTest):
    def test_getting_again_updates_in_place_and_spares_the_original(self) -> None:
        thing = add("plane")
        tree, shader = add_material(thing)
        tree.links.new(tree.nodes.new("ShaderNodeTexNoise").outputs["Color"], shader.inputs["Base Color"])
        bpy.ops.burin.send()
        bpy.ops.burin.get_maps()
        self.assertEqual([feeding(thing, name) for name in ("Base Color", "Roughness")], ["Noise Texture", "Burin roughness"])

        def contents() -> list[list[Any]]:
            return [list(each) for each in (bpy.data.images, bpy.data.materials, thing.active_material.node_tree.nodes, thing.modifiers)]

        before = contents()
        add_color(thing, (1, 0, 0))
        add_relief(thing, 0.1)
        bpy.ops.burin.get_maps()
        self.assertEqual(contents(), before)
        self.assertEqual((feeding(thing, "Base Color"), color_of(thing)), ("Burin color", (1, 0, 0)))
        self.assertEqual((thing.data.materials[0].name, len(tree.nodes), len(tree.links)), ("Own", 3, 2))

        with tempfile.TemporaryDirectory() as folder:
            bpy.ops.wm.save_as_mainfile(filepath=f"{folder}/saved.blend")
            bpy.ops.wm.open_mainfile(filepath=f"{folder}/saved.blend")
        thing = bpy.data.objects["Plane"]
        self.assertIn("Own", bpy.data.materials)
        np.testing.assert_array_equal(pixels_of(returned_image(thing, "displacement")), map_in_burin(thing, "displacement.exr"))

    def test_new_uvs_in_burin_are_noticed(self) -> None:
        thing = add("cube")
        bpy.ops.burin.send()
        api.call("POST", *object_path(thing, "resample"), body={"atlas": True})
        bpy.ops.burin.get_maps()
        self.assertIn("other UVs", status.current.notes[0])
        bpy.ops.burin.send()
        bpy.ops.burin.get_maps()
        self.assertNotIn("other UVs", "".join(status.current.notes))

    def test_keep_in_step_misses_no_save_of_the_same_second(self) -> None:
        thing = add("plane")
        bpy.ops.burin.send()
        thing.burin.keep_in_step = True
        time.sleep(1.02 - time.time() % 1)
        add_color(thing, (1, 0, 0))
        keep_in_step.tick()
        time.sleep(0.4)
        add_color(thing, (0, 1, 0))
        tasks.wait()
        poll()
        self.assertEqual(color_of(thing), (0, 1, 0))

        status.show("")
        poll()
        self.assertEqual(status.current.text, "", "nothing is fetched without a change")
        add_color(thing, (0, 0, 1))
        poll()
        self.assertEqual(color_of(thing), (0, 0, 1))

    def test_keep_in_step_stops_when_it_is_refused(self) -> None:
        thing = add("plane")
        bpy.ops.burin.send()
        thing.burin.keep_in_step = True
        preferences().address, preferences().token = api.address, "wrong"
        poll()
        self.assertIn("does not accept the token", status.current.text)
        self.assertFalse(thing.burin.keep_in_step)
