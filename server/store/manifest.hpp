// A document as a manifest: JSON with its settings, in which numbered blobs stand for its tiles and
// for the objects of its images and meshes. The store and archives share this; docs/store.md has
// it.
#pragma once

#include <functional>

#include "server/sculpt/document.hpp"

namespace burin::store {

inline constexpr int format_version = 3;
inline constexpr std::size_t blob_bytes = std::size_t{4} << 20U;
inline constexpr std::array<const char*, scene::overlay::count> overlay_keys{
    "red",       "green",           "blue",     "cover",          "cut",       "mask",
    "roughness", "roughness_cover", "metallic", "metallic_cover", "layer_mask"};

using BlobId = std::int64_t;
/// Gets bytes that lie in the document, and returns their number.
using PutBlob = std::function<BlobId(std::string_view bytes)>;
/// Returns a blob as `pack_array` made it.
using GetBlob = std::function<std::string(BlobId id)>;

std::string write_manifest(const sculpt::Document& document, const PutBlob& put);

/// Reads every format. Trusts nothing: throws an Error that names what is wrong unless the document
/// is sound.
sculpt::Document read_manifest(std::string_view text, const GetBlob& get);

/// The same for several manifests. Their documents share what comes from the same blobs.
std::function<sculpt::Document(std::string_view text)> manifest_reader(GetBlob get);

}  // namespace burin::store
