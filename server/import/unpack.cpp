#include "server/import/unpack.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <fstream>

#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "renderer/formats/file.hpp"
#include "server/import/loose_files.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;

bool is_model(FileKind kind) {
  return kind == FileKind::archive || kind == FileKind::mesh || kind == FileKind::rare_mesh;
}

/// Puts the files of a ZIP beside it, under their names alone, so that none can leave the folder.
class Unpacker {
 public:
  explicit Unpacker(bool has_model) : has_model_(has_model) {}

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
      if (const std::string cause = objection(zip.parent_path(), name); !cause.empty()) {
        warnings.push_back(fmt::format("a file in {} is not used: {}", zip.string(), cause));
        continue;
      }
      unfinished_ = zip.parent_path() / name;
      std::ofstream out(unfinished_, std::ios::binary);
      while (const la_ssize_t count =
                 check(archive_read_data(reader.get(), buffer_.data(), buffer_.size()))) {
        if (count < 0) check(ARCHIVE_FATAL);
        if ((bytes_ += count) > limits::upload_bytes)
          throw Error("{} unpacks to more than {} MiB", zip.string(),
                      limits::upload_bytes / limits::mebibyte);
        out.write(buffer_.data(), count);
      }
      if (!out.flush()) throw Error("{} cannot be unpacked: the disk is full", zip.string());
      unfinished_.clear();
    }
  }

  void remove_unfinished() {
    std::error_code is_missing;
    fs::remove(unfinished_, is_missing);
  }

 private:
  std::string objection(const fs::path& folder, const std::string& name) const {
    if (name.empty() || name.size() > limits::name_bytes) return "its name cannot be read";
    if (fs::exists(folder / name)) return "another is named " + as_name(name) + " too";
    if (has_model_ && is_model(kind_by_name(name))) return as_name(name) + " is a second model";
    return "";
  }

  bool has_model_;
  std::vector<char> buffer_ = std::vector<char>(64 * limits::kibibyte);
  std::size_t files_ = 0;
  std::size_t bytes_ = 0;
  fs::path unfinished_;
};

}  // namespace

void unpack_zips(const fs::path& folder, Warnings& warnings) {
  const LooseFiles files = sort_files(folder);
  const bool has_model = std::ranges::any_of(files, is_model, &LooseFile::kind);
  Unpacker unpacker(has_model);
  for (const LooseFile& file : files) {
    if (file.kind != FileKind::package || formats::extension_of(file.name) != zip_extension)
      continue;
    try {
      unpacker.unpack(folder / file.name, warnings);
    } catch (const Error& error) {
      if (!has_model) throw;
      unpacker.remove_unfinished();
      warnings.emplace_back(error.what());
    }
    fs::remove(folder / file.name);
  }
}

}  // namespace burin::imports
