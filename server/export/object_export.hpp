// The files that an object can be exported as: each kind, in each of its formats.
#pragma once

#include <filesystem>

#include "renderer/formats/mesh_export.hpp"
#include "server/sculpt/document.hpp"

namespace burin::exports {

struct ExportOptions {
  std::string_view extension;
  std::optional<int> udim;  ///< Only this tile of a map.
  bool fit = false;         ///< Rescale heights that an integer format would clip.
  tessellation::Goal goal;
  std::filesystem::path spool;  ///< For a kind that is spooled, as it may be too large for memory.
};

struct ExportedFile {
  const char* content_type;
  std::optional<std::string> bytes;  ///< Without them, the file is at ExportOptions::spool.
  /// What a reader must know that the format cannot hold, as HTTP headers.
  std::vector<std::pair<std::string, std::string>> headers;
  Warnings warnings;
};

struct FileFormat {
  std::string_view extension;
  std::string_view label;
};

struct ExportKind {
  std::string_view name;  ///< The stem of its file.
  std::string_view label;
  std::string_view about;
  std::vector<FileFormat> formats;
  bool has_tiles = false;  ///< It comes as one file for each UDIM tile too.
  bool needs_heights = false;
  bool needs_cage = false;
  bool is_spooled = false;
  /// The options' extension is one of `formats`.
  ExportedFile (*write)(const sculpt::SculptObject&, const ExportOptions&);
};

const std::vector<ExportKind>& export_kinds();

}  // namespace burin::exports
