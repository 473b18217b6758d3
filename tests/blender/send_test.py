"""What Send takes to Burin, and what it says it has left behind."""

import tempfile
from pathlib import Path

import bpy
import numpy as np
from burin import status
from burin.image_files import encode_png
from support import AddonTest, add, add_displacement, add_image, add_material, add_relief, api, description_of, map_in_burin, returned_image, waves


def notes() -> str:
    return "\n".join(status.current.notes)


class Send(AddonTest):
    def test_maps_arrive_with_their_values(self) -> None:
        thing = add("plane")
        thing.name = 'Küh #1/2 50%? "a"'
        tree, shader = add_material(thing)
        color = add_image(tree, np.full((8, 8, 3), (0.8, 0.4, 0.2)))
        color.image.pack()
        tree.links.new(color.outputs["Color"], shader.inputs["Base Color"])
        channels = tree.nodes.new("ShaderNodeSeparateColor")
        tree.links.new(add_image(tree, np.full((8, 8, 3), (1, 0.2, 0.6)), is_data=True).outputs["Color"], channels.inputs[0])
        tree.links.new(channels.outputs[1], shader.inputs["Roughness"])
        tree.links.new(channels.outputs[2], shader.inputs["Metallic"])
        normal = tree.nodes.new("ShaderNodeNormalMap")
        tree.links.new(add_image(tree, np.full((8, 8, 3), (0.5, 0.5, 1)), is_data=True).outputs["Color"], normal.inputs["Color"])
        tree.links.new(normal.outputs[0], shader.inputs["Normal"])
        add_displacement(tree, add_image(tree, 3 * waves() - 1, is_data=True, is_float=True), 0.25, 0.125)
        bpy.ops.burin.send()

        self.assertEqual(notes(), "")
        sent = description_of(thing)
        self.assertEqual((sent["name"], sent["up"], sent["map"]["scale"], sent["map"]["midlevel"]), (thing.name, "z", 0.25, 0.125))
        self.assertCountEqual(sent["materials"][0]["maps"], ["color_map", "roughness_map", "metallic_map", "normal_map"])
        np.testing.assert_allclose(map_in_burin(thing, "displacement.exr")[..., 0], 3 * waves() - 1, atol=1e-5)
        for name, expected in (("color.png", (0.8, 0.4, 0.2)), ("roughness.png", [0.2] * 3), ("metallic.png", [0.6] * 3)):
            np.testing.assert_allclose(map_in_burin(thing, name)[4, 4, :3], expected, atol=1.1 / 255)

    def test_tiling_is_kept(self) -> None:
        thing = add("plane")
        tree, _ = add_material(thing)
        image, mapping = add_image(tree, waves(), is_data=True, is_float=True), tree.nodes.new("ShaderNodeMapping")
        mapping.inputs["Scale"].default_value, mapping.inputs["Location"].default_value = (3, 2, 1), (0.25, 0, 0)
        tree.links.new(tree.nodes.new("ShaderNodeTexCoord").outputs["UV"], mapping.inputs["Vector"])
        tree.links.new(mapping.outputs[0], image.inputs["Vector"])
        add_displacement(tree, image, 0.1, 0.5)
        bpy.ops.burin.send()
        np.testing.assert_allclose(map_in_burin(thing, "displacement.exr")[..., 0], np.tile(np.roll(waves(), -16, 1), (2, 3)), atol=1e-5)

    def test_udim_tiles_go_and_return(self) -> None:
        thing = add("grid", x_subdivisions=2, y_subdivisions=2)
        for corner in thing.data.uv_layers[0].data:
            corner.uv.x *= 2
        tree, _ = add_material(thing)
        with tempfile.TemporaryDirectory() as folder:
            for number, level in ((1001, 0.2), (1002, 0.8)):
                Path(folder, f"height.{number}.png").write_bytes(encode_png(np.full((16, 16, 1), level)))
            bpy.ops.image.open(filepath=f"{folder}/height.1001.png", directory=folder, files=[{"name": "height.1001.png"}], relative_path=False)
            node = tree.nodes.new("ShaderNodeTexImage")
            node.image = bpy.data.images[0]
            add_displacement(tree, node, 0.1, 0.5)
            bpy.ops.burin.send()
        self.assertAlmostEqual(map_in_burin(thing, "displacement.1002.exr")[8, 8, 0], 0.8, places=5)
        for _ in range(2):
            add_relief(thing, 0.1)
            bpy.ops.burin.get_maps()
            self.assertCountEqual([each.tile_number for each in returned_image(thing, "displacement").packed_files], [1001, 1002])

    def test_each_slot_keeps_its_color(self) -> None:
        thing = add("grid", x_subdivisions=2, y_subdivisions=2)
        add_material(thing, "Material #1")[1].inputs["Base Color"].default_value = (1, 0, 0, 1)
        tree, shader = add_material(thing, "Material #2")
        tree.links.new(add_image(tree, np.full((8, 8, 3), (0, 0, 1))).outputs["Color"], shader.inputs["Base Color"])
        for face in thing.data.polygons:
            face.material_index = int(face.center.x > 0)
        bpy.ops.burin.send()
        colors = map_in_burin(thing, "color.png")
        np.testing.assert_array_equal(colors[len(colors) // 2, [2, -3], :3], [(1, 0, 0), (0, 0, 1)])

    def test_what_stays_behind_is_named(self) -> None:
        thing = add("plane")
        tree, shader = add_material(thing)
        tree.links.new(tree.nodes.new("ShaderNodeTexNoise").outputs["Color"], shader.inputs["Base Color"])
        lost = add_image(tree, waves(4))
        lost.image.source, lost.image.filepath = "FILE", "//none.png"
        tree.links.new(lost.outputs["Color"], shader.inputs["Roughness"])
        shader.inputs["Alpha"].default_value = 0.5
        bpy.ops.burin.send()
        for expected in ('color map of "Own".*Noise Texture', "roughness map.*missing", "the alpha"):
            self.assertRegex(notes(), expected)

    def test_cage_has_the_earlier_modifiers_applied(self) -> None:
        thing = add("cube")
        thing.modifiers.new("Array", "ARRAY").relative_offset_displace = (2, 0, 0)
        thing.modifiers.new("Subdivision", "SUBSURF")
        bpy.ops.burin.send()
        self.assertEqual(description_of(thing)["subdivision"], "catmull-clark")
        cage = api.download("projects", thing.burin.project, "objects", "Cube", "cage.obj").body.decode()
        self.assertEqual([len(line.split()) - 1 for line in cage.splitlines() if line.startswith("f ")], [4] * 12)
        self.assertEqual(len(bpy.data.objects), 1)

    def test_creased_cage_is_applied(self) -> None:
        thing = add("cube")
        thing.modifiers.new("Subdivision", "SUBSURF").render_levels = 2
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.transform.edge_crease(value=1)
        bpy.ops.burin.send()
        sent = description_of(thing)
        self.assertEqual((sent["subdivision"], sent["triangles"], thing.mode), ("none", 6 * 16 * 2, "EDIT"))
        self.assertIn("creases", notes())

    def test_sending_again_keeps_the_layers(self) -> None:
        thing = add("grid", x_subdivisions=2, y_subdivisions=2)
        bpy.ops.burin.send()
        add_relief(thing, 0.1, projection="uv")
        project, layers, heights = thing.burin.project, description_of(thing)["layers"], map_in_burin(thing, "displacement.exr")
        thing.name = "Renamed"
        thing.data.vertices[4].co.z = 0.5
        bpy.ops.burin.send()
        sent = description_of(thing)
        self.assertEqual((thing.burin.project, sent["layers"], sent["box"]["max"][2]), (project, layers, 0.5))
        np.testing.assert_allclose(map_in_burin(thing, "displacement.exr"), heights, atol=1e-5)

        bpy.ops.burin.get_maps()
        bpy.ops.burin.forget_project()
        bpy.ops.burin.send()
        self.assertNotEqual(thing.burin.project, project)
        np.testing.assert_allclose(map_in_burin(thing, "displacement.exr"), heights, atol=1e-5)
