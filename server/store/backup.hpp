// Copies of a data folder's databases, made while a server may be writing to them.
#pragma once

#include <filesystem>

namespace burin::store {

/// Each throws an Error if the original cannot be read, or if the copy is not sound.

/// For a small database, which is locked against writers throughout.
void back_up_database(const std::filesystem::path& from, const std::filesystem::path& to);
/// For a project, which is locked only for a few blobs at a time. The copy is of one moment.
void back_up_project(const std::filesystem::path& from, const std::filesystem::path& to);

}  // namespace burin::store
