#include "server/import/fill_import.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <fstream>
#include <set>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "renderer/formats/fill_maps.hpp"
#include "renderer/formats/maps.hpp"
#include "server/import/loose_files.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;

/// Puts the files of a ZIP beside it, under their names alone, so that none can leave the folder.
class Unpacker {
 public:
  void unpack(const fs::path& zip, Warnings& warnings) {
    const std::unique_ptr<archive, decltype(&archive_read_free)> reader(archive_read_new(),
                                                                        archive_read_free);
    const auto check = [&](la_ssize_t status) {
      if (status >= ARCHIVE_WARN && status != ARCHIVE_RETRY) return status;
      const char* cause = archive_error_string(reader.get());
      throw Error("{} cannot be unpacked: {}", zip.string(), cause ? cause : "it is damaged");
    };
    check(archive_read_support_format_zip(reader.get()));
    check(archive_read_open_filename(reader.get(), zip.c_str(), buffer_.size()));
    for (archive_entry* entry = nullptr;
         check(archive_read_next_header(reader.get(), &entry)) != ARCHIVE_EOF;) {
      if (++files_ > limits::upload_files)
        throw Error("{} has more than {} files", zip.string(), limits::upload_files);
      if (archive_entry_filetype(entry) != AE_IFREG) continue;
      const char* path = archive_entry_pathname(entry);
      const std::string name = path ? fs::path(path).filename().string() : "";
      if (name.starts_with('.')) continue;
      if (name.empty() || fs::exists(zip.parent_path() / name)) {
        warnings.push_back(fmt::format("a file in {} is not used: {}", zip.string(),
                                       name.empty()
                                           ? "its name cannot be read"
                                           : "another is named " + as_name(name) + " too"));
        continue;
      }
      std::ofstream out(zip.parent_path() / name, std::ios::binary);
      while (const la_ssize_t count =
                 check(archive_read_data(reader.get(), buffer_.data(), buffer_.size()))) {
        if (count < 0) check(ARCHIVE_FATAL);
        if ((bytes_ += count) > limits::upload_bytes)
          throw Error("{} unpacks to more than {} MiB", zip.string(),
                      limits::upload_bytes / limits::mebibyte);
        out.write(buffer_.data(), count);
      }
      if (!out.flush()) throw Error("{} cannot be unpacked: the disk is full", zip.string());
    }
  }

 private:
  std::vector<char> buffer_ = std::vector<char>(64 * limits::kibibyte);
  std::size_t files_ = 0;
  std::size_t bytes_ = 0;
};

/// Empty for a role that a fill has no use for.
std::string_view fill_map_for(Role role) {
  constexpr std::array roles{Role::displacement, Role::color, Role::roughness, Role::metallic,
                             Role::opacity};
  const auto* found = std::ranges::find(roles, role);
  return found == roles.end() ? "" : scene::fill_map_names[found - roles.begin()];
}

/// Bricks102_1K_Color.png is of the material Bricks102.
std::string material_name(const std::string& file) {
  const std::string stem = fs::path(file).stem();
  return as_name(stem.substr(0, stem.find_first_of("_-", 1)));
}

}  // namespace

scene::FillLayer read_material_folder(const fs::path& folder, Warnings& warnings) {
  Unpacker unpacker;
  for (const LooseFile& file : sort_files(folder)) {
    if (formats::extension_of(file.name) == zip_extension)
      unpacker.unpack(folder / file.name, warnings);
  }
  std::vector<LooseFile> files = sort_files(folder);
  std::erase_if(files, [](const LooseFile& file) {
    return !file.is_image() && file.role != Role::foreign_image;
  });
  if (files.size() == 1 && files[0].role == Role::image)
    files[0].role = formats::has_colour(formats::read_image(folder / files[0].name))
                        ? Role::color
                        : Role::displacement;

  formats::FillFiles read;
  std::string name;
  std::set<Role> roles;
  std::vector<std::string> unused;
  for (const LooseFile& file : files) {
    if (const std::string_view kind = fill_map_for(file.role);
        !kind.empty() && roles.insert(file.role).second) {
      read.read(kind, folder / file.name, warnings);
      if (name.empty()) name = material_name(file.name);
    } else {
      unused.push_back(file.name);
    }
  }
  constexpr const char* rule =
      "a fill takes one PNG, TIFF, EXR or JPEG each with height, color, rough, metal or opacity in "
      "its name";
  if (name.empty())
    throw Error("there is no map of a material among the files{}: {}",
                unused.empty() ? "" : fmt::format(" ({})", fmt::join(unused, ", ")), rule);
  if (!unused.empty())
    warnings.push_back(fmt::format("{} {} not used: {}", fmt::join(unused, ", "),
                                   unused.size() > 1 ? "are" : "is", rule));
  // About its mean, a material neither swells the model nor hides under another.
  if (const auto& heights = read.maps.height)
    read.midlevel = std::clamp(
        heights->value(scene::GreyTexture::decode(heights->levels.back().pixels[0])), -1e6F, 1e6F);
  return {name, {.maps = read.maps, .midlevel = read.midlevel}};
}

}  // namespace burin::imports
