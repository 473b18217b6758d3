#include "tests/fuzz/targets.hpp"

#include <nlohmann/json.hpp>

#include "protocol/client_messages.hpp"
#include "renderer/examples/shapes.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/scene_file.hpp"
#include "server/sculpt/edits.hpp"
#include "server/sculpt/stroke.hpp"
#include "server/store/archive.hpp"
#include "server/store/packing.hpp"
#include "tests/support/files.hpp"

namespace burin::fuzz {
namespace {

constexpr const char* full_scene = R"({"version": 1,
  "camera": {"position": [0, 4, 1], "target": [0, 0, 0], "up": [0, 1, 0], "fov": 40, "aperture": 0.1, "focus": 4},
  "objects": [{"name": "a", "mesh": "a.obj", "flip_v": true,
    "transform": {"translate": [0, 0, 0], "rotate": [0, 9, 0], "scale": [1, 2, 1]},
    "displacement": {"map": "a.png", "scale": 0.05, "midlevel": 0.5, "channel": "r"},
    "material": {"color": [1, 1, 1], "color_map": "a.png", "roughness_map": "a.png", "transmission": 0, "ior": 1.5}}],
  "lights": [{"type": "sun", "direction": [-1, -1, 0], "intensity": 3}, {"type": "area", "position": [0, 3, 0], "size": [1, 2]}],
  "environment": {"map": "a.png", "rotation": 3, "preset": "map"}, "render": {"samples": 4, "tone_map": "linear"}})";

sculpt::Document read_scene_text(std::string_view bytes) {
  static const support::TemporaryFolder folder;
  static const std::filesystem::path mesh =
      folder.write("a.obj", support::to_obj(examples::plane(1)));
  static const std::string map =
      folder.write("a.png", formats::encode_png({4, 4, 1, formats::SampleType::u8}));
  const nlohmann::json document = parse_json(formats::decode_text(std::string(bytes)));
  return sculpt::make_document(
      formats::read_scene(JsonReader(document), {mesh.parent_path(), formats::Folder::inside}));
}

const sculpt::Document& sample() {
  static const sculpt::Document document = [] {
    sculpt::Document made = read_scene_text(full_scene);
    made.stamps.emplace("s", sculpt::StampImage{{2, 2, 1.0F}});
    for (
        const char* edit :
        {R"({"type": "layer_add", "object": "a"})",
         R"({"type": "layer_add", "object": "a", "fill": {"color": [1, 0, 0]}, "masks": [{"type": "cavity"}, {"type": "image", "image": "s"}]})",
         R"({"type": "mask", "object": "a", "action": "invert"})"})
      made = sculpt::edited(made, JsonReader(parse_json(edit)));
    return made;
  }();
  return document;
}

void parse_scene(std::string_view bytes) {
  read_scene_text(bytes);
}

/// What is accepted is applied too, as that is where edits are checked.
void parse_message(std::string_view bytes) {
  const protocol::ClientMessage message = protocol::parse_client_message(bytes);
  if (const auto* malformed = std::get_if<protocol::Malformed>(&message.body))
    throw Error("{}", malformed->message);
  if (const auto* edit = std::get_if<protocol::Edit>(&message.body))
    sculpt::Project(sample()).edit(sculpt::edited(sample(), JsonReader(*edit->message)));
  if (const auto* begin = std::get_if<protocol::StrokeBegin>(&message.body)) {
    sculpt::Project project(sample());
    sculpt::Stroke stroke(begin->brush, sample());
    stroke.add_point({30, 30}, 1);
    stroke.add_point({31, 31}, 0.5);
    stroke.finish(project, {sample().camera, 64, 64});
  }
}

struct Parts {
  std::string manifest;
  std::vector<std::string> blobs;
};

const Parts& sample_parts() {
  static const Parts parts = [] {
    Parts made;
    made.manifest = store::write_manifest(sample(), [&](std::string_view bytes) {
      made.blobs.push_back(store::pack_array(bytes));
      return std::ssize(made.blobs) - 1;
    });
    return made;
  }();
  return parts;
}

/// Checksums would turn away nearly all changes to a manifest, so one may come bare.
void parse_archive(std::string_view bytes) {
  if (bytes.starts_with('{')) {
    const std::vector<std::string>& blobs = sample_parts().blobs;
    flatten(store::read_manifest(bytes, [&](store::BlobId id) {
      return blobs[static_cast<std::size_t>(id) % blobs.size()];
    }));
    return;
  }
  const store::ArchiveReader archive(bytes);
  flatten(archive.current());
  for (const store::Version& version : archive.versions()) archive.load(version);
}

}  // namespace

std::vector<Target> make_targets() {
  store::ArchiveWriter writer(sample());
  writer.add_version({.name = "first"}, read_scene_text(full_scene));
  return {
      {"scene", parse_scene, {full_scene}},
      {"message",
       parse_message,
       {R"({"type":"hello","protocol":1,"width":9,"height":9})",
        R"({"type":"camera","seq":1,"position":[1,2,3],"target":[0,0,0],"fov":30})",
        R"({"type":"stroke_move","seq":1,"points":[{"x":1.5,"y":-2,"pressure":0.5}]})",
        R"({"type":"pick","id":1,"x":1,"y":2,"radius":3})",
        R"({"type":"stroke_begin","seq":1,"brush":{"tool":"paint","image":"s","radius":9,"height":1,"color":[1,0,0],"symmetry":["x"],"layer":3,"placement":"scatter"}})",
        R"({"type":"stroke_begin","seq":1,"brush":{"tool":"smooth","falloff":0.5,"spacing":0.1,"grain":1,"smoothing":0.5,"pressure_size":true}})",
        R"({"type":"layer_set","seq":1,"layer":3,"name":"b","strength":2,"visible":false})",
        R"({"type":"layer_move","seq":1,"layer":3,"index":1})",
        R"({"type":"layer_merge","seq":1,"layer":3,"continues":true})",
        R"({"type":"object_set","seq":1,"object":"a","slot":0,"material":{"ior":2},"displacement":{"scale":1e3},"transform":{"scale":2e1},"flip_v":false})",
        R"({"type":"scene_set","seq":1,"lights":[{"type":"point","position":[1,1,1]}],"environment":{"preset":"sky"},"render":{"exposure":1}})"}},
      {"archive", parse_archive, {std::move(writer).finish(), sample_parts().manifest}}};
}

}  // namespace burin::fuzz
