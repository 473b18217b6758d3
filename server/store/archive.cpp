#include "server/store/archive.hpp"

#include <cstring>
#include <nlohmann/json.hpp>

#include "base/digest.hpp"
#include "base/json_reader.hpp"
#include "base/limits.hpp"
#include "server/store/packing.hpp"

namespace burin::store {
namespace {

constexpr std::string_view magic = "BURIN\r\n\x1A";
constexpr char blob_record = 'B';
constexpr char state_record = 'S';
constexpr char version_record = 'V';  ///< It names the state that follows.
constexpr char end_record = 'E';

void append_word(std::string& bytes, std::size_t value) {
  const auto word = static_cast<std::uint32_t>(value);
  bytes.append(reinterpret_cast<const char*>(&word), sizeof word);
}

std::string_view take(std::string_view& rest, std::size_t count) {
  if (rest.size() < count) throw Error("the archive is cut off");
  const std::string_view taken = rest.substr(0, count);
  rest.remove_prefix(count);
  return taken;
}

std::uint32_t take_word(std::string_view& rest) {
  std::uint32_t word = 0;
  std::memcpy(&word, take(rest, sizeof word).data(), sizeof word);
  return word;
}

}  // namespace

bool is_archive(std::string_view first_bytes) {
  return first_bytes.starts_with(magic);
}

ArchiveWriter::ArchiveWriter(const sculpt::Document& current) : bytes_(magic) {
  append_word(bytes_, format_version);
  add_state(current);
}

void ArchiveWriter::add_version(const Version& version, const sculpt::Document& document) {
  add_record(version_record, dump_json({{"name", version.name}, {"created", version.created}}));
  add_state(document);
}

std::string ArchiveWriter::finish() && {
  add_record(end_record, "");
  return std::move(bytes_);
}

void ArchiveWriter::add_state(const sculpt::Document& document) {
  const std::string manifest = write_manifest(document, [&](std::string_view bytes) {
    const auto [entry, is_new] = blobs_.try_emplace(digest(bytes), blobs_.size());
    if (is_new) add_record(blob_record, pack_array(bytes));
    return entry->second;
  });
  add_record(state_record, compress(manifest));
}

void ArchiveWriter::add_record(char kind, std::string_view content) {
  if (bytes_.size() + content.size() > limits::archive_bytes)
    throw Error("the archive would have more than {} MiB; remove some versions",
                limits::archive_bytes / limits::mebibyte);
  bytes_ += kind;
  append_word(bytes_, content.size());
  bytes_ += content;
}

ArchiveReader::ArchiveReader(std::string_view bytes) {
  if (!magic.starts_with(bytes.substr(0, magic.size()))) throw Error("this is not a Burin archive");
  take(bytes, magic.size());
  if (const std::uint32_t format = take_word(bytes); format < 1 || format > format_version)
    throw Error("the archive has format {}, and this Burin reads format {}; upgrade Burin", format,
                format_version);
  for (char kind = 0; kind != end_record;) {
    kind = take(bytes, 1).front();
    const std::string_view content = take(bytes, take_word(bytes));
    const bool awaits_state = states_.size() == versions_.size();
    if (kind == blob_record) {
      blobs_.push_back(content);
    } else if (kind == state_record && awaits_state) {
      states_.push_back(content);
    } else if (kind == version_record && !awaits_state && versions_.size() < limits::versions) {
      const nlohmann::json label = parse_json(content);
      versions_.push_back({std::ssize(states_), JsonReader(label)["name"].name(),
                           JsonReader(label)["created"].integer(0, std::int64_t{1} << 50U)});
    } else if (kind != end_record || awaits_state) {
      throw Error("the archive is damaged: its records are out of order");
    }
  }
}

sculpt::Document ArchiveReader::state(std::size_t index) const {
  try {
    return read_manifest(decompress(states_.at(index), limits::manifest_bytes), [&](BlobId id) {
      if (id < 0 || id >= std::ssize(blobs_)) throw Error("block {} is missing", id);
      return std::string(blobs_[id]);
    });
  } catch (const Error& error) {
    throw Error("the archive is damaged: {}", error.what());
  }
}

std::pair<sculpt::Document, sculpt::Document> with_shared_parts(const sculpt::Document& first,
                                                                const sculpt::Document& second) {
  std::unordered_map<std::string_view, BlobId> ids;
  std::vector<std::string_view> blobs;
  const PutBlob put = [&](std::string_view bytes) {
    const auto [entry, is_new] = ids.try_emplace(bytes, std::ssize(blobs));
    if (is_new) blobs.push_back(bytes);
    return entry->second;
  };
  const auto read = manifest_reader([&](BlobId id) { return pack_array(blobs.at(id)); });
  return {read(write_manifest(first, put)), read(write_manifest(second, put))};
}

}  // namespace burin::store
