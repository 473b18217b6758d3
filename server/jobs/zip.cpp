// A job's results as a ZIP file that is made while it is sent, so that it takes no room.
#include <archive.h>
#include <archive_entry.h>

#include <chrono>
#include <utility>

#include "server/jobs/job_folder.hpp"

namespace burin::jobs {
namespace {

class Zip {
 public:
  explicit Zip(std::vector<std::filesystem::path> files) : files_(std::move(files)) {
    if (!archive_) throw std::bad_alloc();
    check(archive_write_set_format_zip(archive_.get()));
    // PNG, JPEG and EXR are compressed already. Stored entries would trouble streaming readers.
    check(archive_write_set_options(archive_.get(), "zip:compression-level=1"));
    check(archive_write_set_bytes_per_block(archive_.get(), 0));
    const auto take = [](archive*, void* made, const void* bytes, std::size_t count) {
      static_cast<std::string*>(made)->append(static_cast<const char*>(bytes), count);
      return static_cast<la_ssize_t>(count);
    };
    check(archive_write_open(archive_.get(), &made_, nullptr, take, nullptr));
  }

  std::string next() {
    while (made_.empty() && !is_closed_) {
      if (const std::string part = file_ ? file_() : ""; !part.empty()) {
        check(archive_write_data(archive_.get(), part.data(), part.size()));
      } else if (begun_ < files_.size()) {
        begin(files_[begun_++]);
      } else {
        check(archive_write_close(archive_.get()));
        is_closed_ = true;
      }
    }
    return std::exchange(made_, {});
  }

 private:
  void check(la_ssize_t status) const {
    if (status >= 0) return;
    const char* cause = archive_error_string(archive_.get());
    throw Error("the ZIP file cannot be made: {}", cause ? cause : "for no known cause");
  }

  void begin(const std::filesystem::path& path) {
    file_ = read_in_parts(path);
    const std::unique_ptr<archive_entry, decltype(&archive_entry_free)> entry(archive_entry_new(),
                                                                              archive_entry_free);
    if (!entry) throw std::bad_alloc();
    archive_entry_set_pathname(entry.get(), path.filename().c_str());
    archive_entry_set_size(entry.get(), static_cast<la_int64_t>(file_size(path)));
    archive_entry_set_mode(entry.get(), AE_IFREG | 0644U);
    const auto written = std::chrono::file_clock::to_sys(last_write_time(path));
    archive_entry_set_mtime(
        entry.get(), std::chrono::floor<std::chrono::seconds>(written).time_since_epoch().count(),
        0);
    check(archive_write_header(archive_.get(), entry.get()));
  }

  std::vector<std::filesystem::path> files_;
  std::size_t begun_ = 0;
  Parts file_;
  bool is_closed_ = false;
  std::string made_;
  std::unique_ptr<archive, decltype(&archive_write_free)> archive_{archive_write_new(),
                                                                   archive_write_free};
};

}  // namespace

Parts JobFolder::zip(const std::vector<Result>& results) const {
  std::vector<std::filesystem::path> files;
  files.reserve(results.size());
  for (const Result& result : results) files.push_back(picture(result));
  return [made = std::make_shared<Zip>(std::move(files))] { return made->next(); };
}

}  // namespace burin::jobs
