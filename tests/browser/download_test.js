import assert from "node:assert/strict";
import { assert_same_map, changed_texels, decode_map } from "./images.js";
import { CENTER, SQUARE, pixel_to_texel, write_square_scene } from "./square_scene.js";
import { studio_test } from "./studio.js";

const EXR_MAGIC = "762f3101";

async function format_button(studio, format) {
  await studio.button("Download").click();
  return studio.page.locator("#download-menu").getByRole("button", { name: format });
}

/** The scale and midlevel that the page tells the artist to use with a file. */
async function shown_values(studio, file_name) {
  const text = await studio.page.locator(".notice", { hasText: file_name }).innerText();
  return {
    scale: Number(text.match(/Scale (\S+)/)[1]),
    midlevel: Number(text.match(/Midlevel (\S+)/)[1]),
  };
}

studio_test("the download menu saves the sculpted map in each format", {}, async (studio) => {
  await studio.open();
  const flat = await studio.map();
  await studio.set_brush({ radius: 20, percent: 10 });
  await studio.dab(CENTER);

  const png = await studio.download_by(await format_button(studio, "PNG"));
  assert.equal(png.name, "square_displacement.png");
  assert.ok(changed_texels(flat, decode_map(png.bytes)).length > 0);
  assert_same_map(decode_map(png.bytes), await studio.map());
  const { scale, midlevel } = await shown_values(studio, png.name);
  assert.ok(
    Math.abs(scale - 0.2) < 1e-6 && midlevel === 0.5,
    `scale ${scale}, midlevel ${midlevel}`,
  );

  for (const [label, format] of [
    ["TIFF", "tif"],
    ["EXR", "exr"],
  ]) {
    const file = await studio.download_by(await format_button(studio, label));
    assert.equal(file.name, `square_displacement.${format}`);
    assert.ok(file.bytes.equals(await studio.map_bytes({ format })));
  }
});

// With midlevel 0, any dent lies below what an integer format can hold.
const floored_scene = (folder) =>
  write_square_scene(folder, {
    objects: [{ ...SQUARE, displacement: { ...SQUARE.displacement, midlevel: 0 } }],
  });

studio_test(
  "a map that would clip is offered rescaled, or as EXR",
  { scene: floored_scene },
  async (studio) => {
    await studio.open();
    await studio.dab(CENTER, { key: "Control" });

    await (await format_button(studio, "PNG")).click();
    assert.match(
      await studio.page.getByRole("dialog").innerText(),
      /[\d,]+ texels would be clipped/,
    );
    const fitted = await studio.download_by(studio.button("Rescale to fit"));
    const { scale, midlevel } = await shown_values(studio, fitted.name);
    const map = decode_map(fitted.bytes);
    const height = (texel) => (map[texel] / 65535 - midlevel) * scale;
    const step = scale / 65535;
    assert.ok(
      Math.abs(height(0)) <= step,
      "with the values shown, an untouched texel is still at height 0",
    );
    assert.ok(height(pixel_to_texel(CENTER)) < -10 * step, "the dent is kept");

    await (await format_button(studio, "PNG")).click();
    const exr = await studio.download_by(studio.button("Download EXR"));
    assert.equal(exr.bytes.toString("hex", 0, 4), EXR_MAGIC);
  },
);

const MARKUP = "<img src=x>";
const markup_scene = (folder) =>
  write_square_scene(folder, {
    objects: [
      { ...SQUARE, name: "aside", transform: { translate: [-2.5, 0, 0] } },
      { ...SQUARE, name: MARKUP },
    ],
    // An unknown key comes back in a warning.
    [MARKUP]: true,
  });

studio_test(
  "an object can be chosen, and markup in names stays text",
  { scene: markup_scene },
  async (studio) => {
    const { page } = studio;
    await studio.open({ keep_warnings: true });
    const warnings = page.locator('.notice[data-topic="warnings"]');
    assert.ok((await warnings.innerText()).includes(MARKUP));
    assert.equal(await page.locator('img[src="x"]').count(), 0);
    await warnings.getByRole("button", { name: "Dismiss" }).click();
    assert.equal(await warnings.count(), 0);

    await studio.set_brush({ radius: 20, percent: 10 });
    await studio.dab(CENTER);
    const png_button = await format_button(studio, "PNG");
    assert.deepEqual(await page.locator("#download-object option").allTextContents(), [
      "aside",
      MARKUP,
    ]);
    await page.locator("#download-object").selectOption({ label: MARKUP });
    const map = decode_map((await studio.download_by(png_button)).bytes);
    assert_same_map(map, await studio.map({ object: MARKUP }));
    assert.ok(changed_texels(await studio.map({ object: "aside" }), map).length > 0);
    assert.ok((await page.locator('.notice[data-topic="download"]').innerText()).includes(MARKUP));
    assert.equal(await page.locator('img[src="x"]').count(), 0);
  },
);
