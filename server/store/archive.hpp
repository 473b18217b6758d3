// A whole project as one file, for another server. docs/store.md has the format.
#pragma once

#include "server/store/manifest.hpp"

namespace burin::store {

struct Version {
  std::int64_t id = 0;
  std::string name;
  std::int64_t created = 0;  ///< Seconds since 1970.
};

bool is_archive(std::string_view first_bytes);

class ArchiveWriter {
 public:
  explicit ArchiveWriter(const sculpt::Document& current);
  void add_version(const Version& version, const sculpt::Document& document);
  std::string finish() &&;

 private:
  void add_state(const sculpt::Document& document);
  void add_record(char kind, std::string_view content);

  std::string bytes_;
  std::map<std::string, BlobId> blobs_;  ///< By their digests.
};

/// Each function throws an Error that names what is wrong with the archive.
class ArchiveReader {
 public:
  /// The bytes must outlive it.
  explicit ArchiveReader(std::string_view bytes);

  sculpt::Document current() const { return state(0); }
  /// The oldest comes first.
  const std::vector<Version>& versions() const { return versions_; }
  sculpt::Document load(const Version& version) const { return state(version.id); }

 private:
  sculpt::Document state(std::size_t index) const;

  std::vector<std::string_view> blobs_;
  std::vector<std::string_view> states_;
  std::vector<Version> versions_;
};

/// Copies of two documents that share each tile, mesh and image that is the same in both.
std::pair<sculpt::Document, sculpt::Document> with_shared_parts(const sculpt::Document& first,
                                                                const sculpt::Document& second);

}  // namespace burin::store
