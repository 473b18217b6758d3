#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>

#include "base/descriptor.hpp"
#include "base/error.hpp"
#include "base/stopwatch.hpp"

namespace burin::imports {

/// Files that a client has sent, in one flat folder that goes when the last owner lets go.
class Upload : public std::enable_shared_from_this<Upload> {
 public:
  /// One file on its way in. It appears only once it is whole.
  class File {
   public:
    File(std::shared_ptr<Upload> upload, std::string name, std::size_t bytes);
    ~File();
    File(const File&) = delete;
    File& operator=(const File&) = delete;

    void write(std::string_view bytes);
    void finish();

   private:
    std::shared_ptr<Upload> upload_;
    std::string name_;
    std::size_t bytes_;
    std::filesystem::path draft_;
    Descriptor out_;
  };

  explicit Upload(std::filesystem::path home);
  ~Upload();

  /// It holds the files and nothing else; `home` has room for what is made from them.
  std::filesystem::path folder() const { return home_ / "files"; }
  const std::filesystem::path& home() const { return home_; }
  bool has_expired() const;

  /// Throws an Error for a name that no file may have, and TooLarge beyond the limits.
  std::shared_ptr<File> receive(const std::string& name, std::size_t bytes);

 private:
  std::filesystem::path home_;
  mutable std::mutex mutex_;
  std::map<std::string, std::size_t> sizes_;
  std::size_t bytes_ = 0;  ///< Of those, and of the files on their way.
  Stopwatch since_use_;
};

class TooLarge : public Error {
 public:
  using Error::Error;
};

/// The uploads under way. Any thread may use it.
class Uploads {
 public:
  /// Clears out what an earlier server left in the folder.
  explicit Uploads(const std::filesystem::path& folder);

  /// Returns its id, which counts for this person alone.
  std::string create(const std::string& person, bool is_limited);
  /// Throws NotFound.
  std::shared_ptr<Upload> find(const std::string& id, const std::string& person);
  void remove(const std::string& id, const std::string& person);
  void drop_expired();

 private:
  std::filesystem::path folder_;
  std::mutex mutex_;
  std::map<std::pair<std::string, std::string>, std::shared_ptr<Upload>>
      uploads_;  ///< By id and person.
};

}  // namespace burin::imports
