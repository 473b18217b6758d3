#include "server/import/uploads.hpp"

#include <fcntl.h>

#include <algorithm>

#include "base/digest.hpp"
#include "base/limits.hpp"
#include "server/store/errors.hpp"

namespace burin::imports {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& cause) {
  throw store::StorageFailed("the server cannot keep the upload: {}", cause);
}

}  // namespace

Upload::File::File(std::shared_ptr<Upload> upload, std::string name, std::size_t bytes)
    : upload_(std::move(upload)),
      name_(std::move(name)),
      bytes_(bytes),
      draft_(upload_->home_ / random_token()),
      out_(open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600)) {
  if (!out_) fail(system_message());
}

Upload::File::~File() {
  std::error_code ignored;
  fs::remove(draft_, ignored);
  const std::lock_guard lock(upload_->mutex_);
  upload_->bytes_ -= bytes_;
}

void Upload::File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(out_.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(system_message());
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
  const std::lock_guard lock(upload_->mutex_);
  upload_->since_use_ = {};
}

void Upload::File::finish() {
  const std::lock_guard lock(upload_->mutex_);
  std::error_code error;
  fs::rename(draft_, upload_->folder() / name_, error);
  if (error) fail(error.message());
  // The room of a file that this one replaces is given back at the end.
  std::swap(upload_->sizes_[name_], bytes_);
}

Upload::Upload(fs::path home) : home_(std::move(home)) {
  std::error_code error;
  fs::create_directories(folder(), error);
  if (error) fail(error.message());
}

Upload::~Upload() {
  std::error_code ignored;
  fs::remove_all(home_, ignored);
}

bool Upload::has_expired() const {
  const std::lock_guard lock(mutex_);
  return since_use_.elapsed() > limits::upload_life;
}

std::shared_ptr<Upload::File> Upload::receive(const std::string& name, std::size_t bytes) {
  if (name.size() > limits::name_bytes || name.find_first_not_of('.') == std::string::npos ||
      std::ranges::any_of(name, [](unsigned char letter) {
        return letter < ' ' || letter == '/' || letter == '\\';
      })) {
    throw Error("a file's name has at most {} bytes, and no folders", limits::name_bytes);
  }
  const std::lock_guard lock(mutex_);
  if (bytes > limits::upload_bytes - bytes_)
    throw TooLarge("an upload may have {} MiB in all", limits::upload_bytes / limits::mebibyte);
  if (sizes_.size() >= limits::upload_files)
    throw TooLarge("an upload may have {} files", limits::upload_files);
  auto file = std::make_shared<File>(shared_from_this(), name, bytes);
  bytes_ += bytes;
  since_use_ = {};
  return file;
}

Uploads::Uploads(const fs::path& folder) : folder_(fs::absolute(folder)) {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

std::string Uploads::create(const std::string& person, bool is_limited) {
  drop_expired();
  const std::lock_guard lock(mutex_);
  if (uploads_.size() == limits::uploads)
    throw Busy("{} uploads are open; use or delete one first", limits::uploads);
  const auto own = std::ranges::count_if(
      uploads_, [&](const auto& entry) { return entry.first.second == person; });
  if (is_limited && static_cast<double>(own) >= limits::fair_share * limits::uploads)
    throw Busy("you have {} uploads open; use or delete one first", own);
  std::string id = random_token();
  uploads_.emplace(std::pair(id, person), std::make_shared<Upload>(folder_ / id));
  return id;
}

std::shared_ptr<Upload> Uploads::find(const std::string& id, const std::string& person) {
  const std::lock_guard lock(mutex_);
  if (!uploads_.contains({id, person}))
    throw NotFound("no_upload", "there is no upload \"{}\"; it may have been used, or have expired",
                   id);
  return uploads_.at({id, person});
}

void Uploads::remove(const std::string& id, const std::string& person) {
  decltype(uploads_)::node_type removed;  // Its files go after the lock.
  const std::lock_guard lock(mutex_);
  removed = uploads_.extract({id, person});
}

void Uploads::drop_expired() {
  const std::lock_guard lock(mutex_);
  std::erase_if(uploads_, [](const auto& entry) { return entry.second->has_expired(); });
}

}  // namespace burin::imports
