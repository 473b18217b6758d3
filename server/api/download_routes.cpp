// Files made from a project as it is now.
#include <fmt/format.h>

#include <charconv>

#include "base/digest.hpp"
#include "base/text.hpp"
#include "renderer/formats/codecs.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/picture_file.hpp"
#include "renderer/textures/patterns.hpp"
#include "server/api/call.hpp"
#include "server/export/object_export.hpp"
#include "server/sculpt/description.hpp"
#include "server/store/disk_reserve.hpp"

namespace burin::api {
namespace {

using exports::ExportKind;
using exports::FileFormat;

/// The kind of a file that is named KIND.EXTENSION or KIND.UDIM.EXTENSION. Throws NotFound.
const ExportKind& find_kind(const std::string& file, const std::vector<std::string_view>& parts) {
  for (const ExportKind& kind : exports::export_kinds()) {
    if (kind.name == parts.front() &&
        (parts.size() == 2 || (parts.size() == 3 && kind.has_tiles)) &&
        std::ranges::count(kind.formats, parts.back(), &FileFormat::extension) > 0)
      return kind;
  }
  std::string known;
  for (const ExportKind& kind : exports::export_kinds()) {
    known += fmt::format("{}{}{}", known.empty() ? "" : "; ", kind.name,
                         list_alternatives(kind.formats, [](const FileFormat& format) {
                           return fmt::format(".{}", format.extension);
                         }));
  }
  throw NotFound("not_found", "there is no \"{}\"; use {}", file, known);
}

int find_udim(const sculpt::SculptObject& sculpted, std::string_view text) {
  for (const int number : sculpt::udims_used(sculpted)) {
    if (text == std::to_string(number)) return number;
  }
  throw NotFound("not_found", "\"{}\" has no UDIM tile {}", sculpted.object.name, text);
}

Reply picture_of(const scene::HeightMap& stamp) {
  return {.content_type = "image/png",
          .body = formats::encode_png(
              formats::export_heights({.map = stamp}, formats::SampleType::u8, false).raster)};
}

Reply picture_of(const scene::ColorImage& image) {
  return {.content_type = "image/png",
          .body = formats::encode_picture(image, formats::PictureFormat::png, true)};
}

/// The name without its ".png"; empty if it has another ending.
std::string png_stem(const std::string& file) {
  return file.ends_with(".png") ? file.substr(0, file.size() - 4) : "";
}

tessellation::Goal read_goal(const Target& target) {
  const std::string_view count = target.parameter("triangles");
  const std::string_view distance = target.parameter("tolerance");
  if (!count.empty() && !distance.empty()) throw Error("give triangles or a tolerance, not both");
  tessellation::Goal goal;
  if (!count.empty())
    goal.triangles = parse_count("triangles", count, 1, limits::exported_triangles);
  if (distance.empty()) return goal;
  double tolerance = 0;
  if (std::from_chars(distance.begin(), distance.end(), tolerance).ptr != distance.end() ||
      !(tolerance > 0 && tolerance <= limits::coordinate))
    throw Error("tolerance is \"{}\"; use a distance above 0", distance);
  goal.tolerance = tolerance;
  return goal;
}

Reply reply_with(exports::ExportedFile exported, const std::string& name,
                 const std::filesystem::path& spool) {
  const bool is_spooled = !exported.bytes;
  Reply reply = attachment(exported.content_type, name, std::move(exported.bytes).value_or(""));
  reply.headers.insert(reply.headers.end(), exported.headers.begin(), exported.headers.end());
  if (!exported.warnings.empty())
    reply.headers.emplace_back(
        "Burin-Warnings", percent_encode(fmt::format("{}", fmt::join(exported.warnings, "; "))));
  if (!is_spooled) return reply;
  // An open file can still be read once it is removed.
  reply.length = file_size(spool);
  reply.version = file_digest(spool);
  reply.parts = jobs::read_in_parts(spool);
  return reply;
}

}  // namespace

Answer download_from_object(Call& call) {
  const sculpt::Snapshot document = call.open_project()->snapshot();
  const sculpt::SculptObject& sculpted = find_object(*document, call.names[1]);
  const std::string& file = call.names[2];
  const std::vector<std::string_view> parts = split(file, '.');
  const ExportKind& kind = find_kind(file, parts);
  exports::ExportOptions options{.extension = parts.back()};
  if (parts.size() == 3) options.udim = find_udim(sculpted, parts[1]);
  const std::string_view fit = call.target.parameter("fit");
  if (!fit.empty() && fit != "0" && fit != "1") throw Error("fit is \"{}\"; use 0 or 1", fit);
  options.fit = fit == "1";
  options.goal = read_goal(call.target);
  if (kind.needs_heights && sculpted.layers.empty())
    throw NotFound("no_map", "\"{}\" has no displacement map", sculpted.object.name);
  if (kind.needs_cage && !sculpted.object.mesh->has_mapped_cage())
    throw NotFound("no_cage", "\"{}\" has no cage with the UVs of its maps; use its base mesh",
                   sculpted.object.name);

  // Maps are a way to rescue work from a full disk, so only meshes need room there.
  std::optional<store::Scratch> scratch;
  if (kind.is_spooled) {
    const std::filesystem::path& data = call.services.projects.library().data_folder();
    store::require_disk_space(data, 0);
    options.spool = scratch.emplace(data).path / file;
  }
  try {
    return reply_with(kind.write(sculpted, options),
                      fmt::format("{}_{}", sculpted.object.name, file), options.spool);
  } catch (const tessellation::ToleranceTooFine&) {
    throw;
  } catch (const OverBudget&) {
    throw;
  } catch (const std::exception& error) {
    return error_reply(500, "export_failed",
                       fmt::format("{} could not be written: {}", file, error.what()));
  }
}

Answer download_archive(Call& call) {
  const sculpt::Snapshot document = call.open_project()->snapshot();
  const std::shared_ptr<store::ProjectFile> file = call.file();
  store::ArchiveWriter writer(*document);
  std::optional<std::string> fault;
  try {
    for (const store::Version& version : file->versions())
      writer.add_version(version, file->load_version(version.id));
  } catch (const Error& error) {
    // When the disk has failed, this is the way to rescue what is in memory.
    fault = error.what();
  }
  Reply reply =
      attachment("application/octet-stream", document->name + ".burin", std::move(writer).finish());
  if (fault) reply.headers.emplace_back("Burin-Versions-Missing", percent_encode(*fault));
  return reply;
}

Answer download_stamp(Call& call) {
  const sculpt::Snapshot document = call.open_project()->snapshot();
  const auto found = document->stamps.find(png_stem(call.names[1]));
  if (found == document->stamps.end())
    throw NotFound("not_found", "there is no stamp \"{}\"", call.names[1]);
  const sculpt::StampImage& stamp = found->second;
  if (call.target.parameter("colors") != "1") return picture_of(stamp.shape);
  const sculpt::Stamp sampled(stamp);
  scene::ColorImage image(stamp.shape.width(), stamp.shape.height());
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const glm::vec2 place =
          (2.0F * glm::vec2(x, y) + 1.0F) / glm::vec2(stamp.shape.size()) - 1.0F;
      image.at(x, image.height - 1 - y) =
          scene::to_srgb(sampled.color_at(0, place * sampled.half_extent()), stamp.shape.at(x, y));
    }
  }
  return picture_of(image);
}

Answer download_shape(Call& call) {
  const auto* found = std::ranges::find(protocol::shape_names, png_stem(call.names[0]));
  if (found == protocol::shape_names.end())
    throw NotFound("not_found", "there is no shape \"{}\"", call.names[0]);
  return picture_of(
      sculpt::shape_heights(static_cast<protocol::Shape>(found - protocol::shape_names.begin())));
}

Answer download_pattern(Call& call) {
  const std::vector<std::string_view>& names = textures::pattern_names();
  const auto found = std::ranges::find(names, png_stem(call.names[0]));
  if (found == names.end())
    throw NotFound("not_found", "there is no pattern \"{}\"", call.names[0]);
  return picture_of(textures::pattern_thumbnail(found - names.begin()));
}

}  // namespace burin::api
